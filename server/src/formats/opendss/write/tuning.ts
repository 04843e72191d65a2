// Tuned controls as a script to run after the model that the feeder came from, or after its export.
import type { ControlSettings } from '../../../engine/tune/result.js';
import { withTunedControls } from '../../../engine/tune/tuned-controls.js';
import type { Feeder } from '../../../network/feeder.js';
import { CONTROL_OPTIONS, filledSheet, paragraph } from './circuit.js';
import { controlLines, type ControlWriter } from './controls.js';
import { HEADING } from './settings.js';
import { command, comment, define, quoted, type Properties } from './syntax.js';

/** What a tuning may change. An export leaves out compensation that is 0, but an edit must say so. */
const EDITED = ['vreg', 'band', 'ctprim', 'r', 'x', 'ldc_z', 'revvreg', 'revr', 'revx'].concat([
  'onsetting',
  'offsetting',
  'ctratio',
  'delay',
  'delayoff',
]);
const ZERO_UNLESS_GIVEN = ['r', 'x', 'revr', 'revx'];

/** `notes` become comments under the title. */
export function tuningScript(
  title: string,
  feeder: Feeder,
  controls: Record<string, ControlSettings>,
  notes: readonly string[],
): string[] {
  const head = [`${HEADING} the controls of ${title}.`, ...notes].map(comment);
  const byName = new Map(Object.entries(controls));
  if (byName.size === 0) return [paragraph([...head, comment('There are none, so this changes nothing.')], 0)];
  const line: ControlWriter = (kind, name, properties, device) => {
    const settings = byName.get(device);
    if (!settings) return '';
    if (settings.proposed) return define(kind, name, properties);
    return command(`Edit ${quoted(`${kind}.${name}`)}`, editsOf(properties));
  };
  const sheet = filledSheet({ ...withTunedControls(feeder, controls), invControls: [] });
  sheet.warnings.clear();
  const lines = controlLines(sheet, line).filter(Boolean);
  const isTimed = [...byName.values()].some((settings) => settings.kind === 'capacitor' && settings.mode === 'time');
  const advice = [
    ...sheet.warnings,
    ...(isTimed ? ["Times of day count from the start of the study's horizon."] : []),
    'Redirect to this file after the model. The next Solve lets the controls act.',
  ];
  return [
    [...head, ...advice.map(comment)],
    [...lines, command('Set', CONTROL_OPTIONS)],
  ].map(paragraph);
}

function editsOf(properties: Properties): Properties {
  const keys = EDITED.filter((key) => key in properties);
  return Object.fromEntries(
    keys.map((key) => [key, properties[key] ?? (ZERO_UNLESS_GIVEN.includes(key) ? 0 : undefined)]),
  );
}
