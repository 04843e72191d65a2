// Works out what to write into the text for a feeder's controls to have a tuning's settings.
import type { ControlSettings } from '../../../server/src/engine/tune/result.js';
import { tunedControls, type TunedControl } from '../../../server/src/engine/tune/tuned-controls.js';
import { scan } from '../../../server/src/language/syntax/scanner.js';
import { writeName } from '../../../server/src/language/syntax/text.js';
import { CAPCONTROL, CAPCONTROL_DEFAULTS } from '../../../server/src/network/devices/capcontrol.js';
import { REGCONTROL, REGCONTROL_DEFAULTS } from '../../../server/src/network/devices/regcontrol.js';
import type { Feeder } from '../../../server/src/network/feeder.js';
import type { TextChanges } from './setting-edits.js';

const ZERO = '0 V';

/**
 * A control keeps its statement, with only the values that differ replaced. One from another tool's model is stated anew,
 * which overrides it and leaves the model as it is.
 */
export function controlChanges(feeder: Feeder, controls: Record<string, ControlSettings>): Required<TextChanges> {
  const all: Required<TextChanges> = { changes: [], additions: [] };
  for (const each of tunedControls(feeder, controls)) {
    const { name } = each.device;
    const [before, after] = propertiesOf(feeder, each);
    const file = each.today?.place?.file;
    if (!each.today || (file !== undefined && !/\.feeder$/i.test(file))) {
      all.additions.push(`${each.kind === 'regulator' ? 'regcontrol' : 'capcontrol'} ${writeName(name)} ${after}`);
      continue;
    }
    const [was, wanted] = [valuesIn(before), valuesIn(after)];
    // Only compensation of 0 V is left unwritten.
    const values = [...new Set([...wanted.keys(), ...was.keys()])]
      .map((key) => [key, wanted.get(key) ?? ZERO])
      .filter(([key, value]) => value !== (was.get(key) ?? ZERO));
    if (values.length > 0) {
      all.changes.push({ element: { name, place: each.today.place }, values: Object.fromEntries(values) });
    }
  }
  return all;
}

/** Today's and the tuned, as they are written. A default delay counts as stated. */
function propertiesOf({ system }: Feeder, each: TunedControl): [before: string, after: string] {
  const writer = { system, conductors: new Map(), name: writeName, unitsOf: () => undefined };
  if (each.kind === 'regulator') {
    const { delaySeconds } = REGCONTROL_DEFAULTS;
    const before =
      each.today && REGCONTROL.write({ ...each.today, delaySeconds: each.today.delaySeconds ?? delaySeconds }, writer);
    return [before ?? '', REGCONTROL.write(each.tuned, writer)];
  }
  const { delaySeconds = CAPCONTROL_DEFAULTS.delaySeconds, offDelaySeconds = CAPCONTROL_DEFAULTS.offDelaySeconds } =
    each.today ?? {};
  const before = each.today && CAPCONTROL.write({ ...each.today, delaySeconds, offDelaySeconds }, writer);
  return [before ?? '', CAPCONTROL.write(each.tuned, writer)];
}

function valuesIn(properties: string): Map<string, string> {
  const statement = `control _ ${properties}`;
  const starts: number[] = [];
  scan(statement, (kind, _, start) => {
    if (kind === 'KEY') starts.push(start);
  });
  return new Map(
    starts.map((start, k) => {
      const [key, value] = statement.slice(start, starts[k + 1]).split(/=(.*)/s);
      // A flag may follow the value and its unit.
      return [key, /^[-\d.e]+ \w+/.exec(value)?.[0] ?? value.trim()];
    }),
  );
}
