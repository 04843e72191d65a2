// A solve's settings as a script to run after the model that the feeder came from, or after its export.
import {
  ratioAt,
  type Battery,
  type Capacitor,
  type Device,
  type Element,
  type Feeder,
  type Generator as Plant,
  type Load,
} from '../../../network/feeder.js';
import { busOf, traceSupply } from '../../../network/supply.js';
import type { Dispatch, Period, SolveResult } from '../../../engine/core/result.js';
import { paragraph, SOLVER_OPTIONS } from './circuit.js';
import { ANY_VOLTAGE, capacitorState, idlingLoads, isTakenAsDelta, storageKw } from './devices.js';
import { vsourceName, vsourcesOf } from './lines.js';
import { command, comment, define, ElementNames, quoted, type Properties } from './syntax.js';
import { tappedWinding } from './transformers.js';

type Chosen = Pick<Period, 'taps' | 'capacitors' | 'dispatch' | 'sources' | 'lossesKw'>;

interface Solved {
  /** The feeder's file. */
  name: string;
  feeder: Feeder;
  result: Pick<SolveResult, 'status'> & { periods: readonly Chosen[]; nearest?: { periods: readonly Chosen[] } };
}

/** The curve and the shape that are 1 throughout. */
const FLAT = 'feeder_flat';

export const HEADING = "Feeder's settings for";

export function isSettingsScript(text: string): boolean {
  return text.startsWith(comment(HEADING));
}

/** `notes` become comments under the title. */
export function* settingsScript({ name, feeder, result }: Solved, notes: readonly string[] = []): Generator<string> {
  const { status, nearest } = result;
  const { periods } = nearest ?? result;
  const verdict = status === 'violated' ? 'they break its limits' : status;
  const title = comment(
    `${HEADING} ${name} (${verdict}${nearest ? ': these are the nearest, and they break its limits' : ''}).`,
  );
  if (periods.length === 0) {
    yield paragraph([title, comment('There are none, so this changes nothing.')], 0);
    return;
  }
  const devices = new Devices(feeder);
  const clock = { Hour: 0, Sec: 0, StepSize: 3600 * feeder.horizon.hours, Number: 1 };
  const head = [
    title,
    ...(feeder.droppedLimits ?? []).map(({ what }) =>
      comment(`They may break a limit that the import dropped: ${what}.`),
    ),
    ...notes.map(comment),
    comment('Redirect to this file after the model.'),
    command('Set', SOLVER_OPTIONS),
    ...(periods.length > 1 ? [command('Set', clock)] : []),
  ];
  yield paragraph([...head, ...devices.handOver()], 0);
  let before = new Set<string>();
  for (const [t, period] of periods.entries()) {
    const edits = devices.edits(period, periods[t - 1]);
    const label = periods.length > 1 ? `Period ${t + 1}: losses` : 'Losses';
    const changes = edits.filter((edit) => !before.has(edit));
    yield paragraph([comment(`${label} of ${period.lossesKw.toFixed(3)} kW`), ...changes, 'Solve'], 1);
    // OpenDSS itself changes a Storage's state, so that is set again in each period.
    before = new Set(edits.filter((edit) => !/^Edit "?Storage\./.test(edit)));
  }
}

function eachSet<Part extends Element, Value>(
  parts: readonly Part[],
  values: Record<string, Value>,
  write: (part: Part, value: Value) => string | string[],
): string[] {
  return parts.flatMap((part) => (Object.hasOwn(values, part.name) ? write(part, values[part.name]) : []));
}

/** A new kW resets a Generator's range of vars, so that is stated again. */
function generatorState({ holdsPu, adjustable, varRange }: Plant, { pKw, qKvar }: Dispatch): Properties {
  const range = { minkvar: varRange?.lowKvar, maxkvar: varRange?.highKvar };
  return { kw: pKw, ...((holdsPu === undefined || adjustable) && { kvar: qKvar, model: 1 }), ...range };
}

class Devices {
  private readonly names: ElementNames;
  private readonly idling: Map<Battery, Load>;

  constructor(private readonly feeder: Feeder) {
    this.names = new ElementNames(feeder);
    this.idling = idlingLoads(feeder);
  }

  /** Hands the inverters' output to the script. Their limits on kVA, kW and vars stay as the model states them. */
  handOver(): string[] {
    const { pvs, batteries, generators = [], horizon } = this.feeder;
    const supply =
      this.feeder.system === 'unbalanced' &&
      pvs.length + batteries.length + generators.length > 0 &&
      traceSupply(this.feeder);
    // OpenDSS does not converge with set power in wye where nothing else holds the voltage to ground.
    const wiring = (device: Device): Properties => {
      const bus = supply && busOf(supply, device.bus);
      return bus && isTakenAsDelta(device, bus) ? { conn: 'delta' } : {};
    };
    const flat = [
      define('XYCurve', FLAT, { npts: 2, xarray: [0, 1], yarray: [1, 1] }),
      define('LoadShape', FLAT, { npts: 1, interval: 1, mult: [1] }),
    ];
    // The script curtails by lowering the sun, which must not trip the cut-out.
    const steadySun = { '%cutin': 0, '%cutout': 0, irradiance: 1, '%pmpp': 100, effcurve: FLAT, 'p-tcurve': FLAT };
    return [
      ...(pvs.length + generators.length > 0 ? flat : []),
      ...pvs.map((pv) =>
        this.edit('PVSystem', pv, {
          ...{ ...steadySun, daily: FLAT, yearly: FLAT, duty: FLAT },
          ...ANY_VOLTAGE,
          ...wiring(pv),
        }),
      ),
      ...batteries.map((battery) =>
        this.edit('Storage', battery, {
          ...{ dispmode: 'external', '%idlingkw': this.idling.has(battery) ? undefined : 0 },
          ...(horizon.periods > 1 && { kwhrated: battery.energyKwh, '%reserve': 0 }),
          ...ANY_VOLTAGE,
          ...wiring(battery),
        }),
      ),
      ...generators.map((generator) =>
        this.edit('Generator', generator, {
          daily: FLAT,
          yearly: FLAT,
          duty: FLAT,
          ...ANY_VOLTAGE,
          ...wiring(generator),
        }),
      ),
    ];
  }

  edits({ taps, capacitors, dispatch, sources = {} }: Chosen, previous?: Chosen): string[] {
    const { feeder } = this;
    return [
      ...eachSet(feeder.branches, taps, (branch, position) =>
        branch.kind !== 'line' && branch.tapChanger
          ? this.edit('Transformer', branch, { wdg: tappedWinding(branch), tap: ratioAt(branch.tapChanger, position) })
          : [],
      ),
      ...eachSet(feeder.capacitors, capacitors, (capacitor, on) => this.switched(capacitor, on)),
      ...eachSet(feeder.pvs, dispatch, (pv, { pKw, qKvar }) => this.edit('PVSystem', pv, { pmpp: pKw, kvar: qKvar })),
      ...eachSet(feeder.batteries, dispatch, (battery, output) =>
        this.edit('Storage', battery, this.storageState(battery, output, previous?.dispatch[battery.name])),
      ),
      ...eachSet(feeder.generators ?? [], dispatch, (generator, output) =>
        this.edit('Generator', generator, generatorState(generator, output)),
      ),
      ...vsourcesOf(feeder).flatMap(({ bus, ratios }, i) =>
        Object.hasOwn(sources, bus)
          ? command(`Edit Vsource.${vsourceName(i)}`, { pu: sources[bus] * (ratios?.[0] ?? 1) })
          : [],
      ),
    ];
  }

  /** A CapControl may have opened the bank. A delta may be the model's floating wye, which with no step in is singular. */
  private switched(capacitor: Capacitor, on: number): string[] {
    const object = this.object('Capacitor', capacitor);
    if (on === 0 && capacitor.connection === 'delta') return [`Open ${object} 1`];
    return [`Close ${object} 1`, this.edit('Capacitor', capacitor, capacitorState(capacitor, on))];
  }

  private storageState(battery: Battery, { pKw, qKvar }: Dispatch, previous?: Dispatch): Properties {
    const stored = Math.max(0, previous?.storedKwh ?? battery.soc * battery.energyKwh);
    const kwhstored = this.feeder.horizon.periods > 1 ? stored : undefined;
    return { kwhstored, kw: storageKw(pKw, this.idling.get(battery)), kvar: qKvar };
  }

  private edit(kind: string, element: Element, properties: Properties): string {
    return command(`Edit ${this.object(kind, element)}`, properties);
  }

  private object(kind: string, element: Element): string {
    return quoted(`${kind}.${this.names.of(kind, element)}`);
  }
}
