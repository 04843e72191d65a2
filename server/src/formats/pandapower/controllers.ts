// pandapower's tap and shunt controllers, as run_control follows them.
import type { CapControl } from '../../network/devices/capcontrol.js';
import { BASE_VOLTS } from '../../network/devices/parts/control.js';
import type { RegControl } from '../../network/devices/regcontrol.js';
import { tapChangerOf, type Branch, type Capacitor } from '../../network/feeder.js';
import { reachBuses } from '../../network/topology.js';
import { isRecord } from './json.js';
import type { Reading } from './reading.js';
import type { Row } from './row.js';

type Attributes = Record<string, unknown>;

/** Each level of controllers acts after the one before, as a longer delay does. */
const SECONDS_PER_LEVEL = 15;
const DEFAULT_TOLERANCE_PU = 1e-3;

/** Call it once the feeder is complete. */
export function addControllers(reading: Reading): void {
  const { net, log, feeder } = reading;
  const rows = net.rows('controller');
  if (rows.length === 0) return;
  const controllers = new Controllers(reading);
  for (const row of rows) {
    if (!row.inService) log.leaveOut('element[s] out of service', row);
    else if (!controllers.add(row))
      log.warn('controller[s]', row, 'Left out. Taps and outputs are as they were saved, as in a plain runpp.');
  }
  if (controllers.regulators.size > 0) feeder.regControls = [...controllers.regulators.values()];
  if (controllers.capacitors.size > 0) feeder.capControls = [...controllers.capacitors.values()];
}

class Controllers {
  readonly regulators = new Map<string, RegControl>();
  readonly capacitors = new Map<string, CapControl>();
  private readonly branches: Map<string, Branch>;
  private readonly banks: Map<string, Capacitor>;
  private readonly liveBuses: Set<string>;

  constructor(private readonly reading: Reading) {
    const { feeder } = reading;
    this.branches = new Map(feeder.branches.map((branch) => [branch.name, branch]));
    this.banks = new Map(feeder.capacitors.map((bank) => [bank.name, bank]));
    this.liveBuses = new Set(reachBuses(feeder).map(({ name }) => name));
  }

  /** False unless all of it is followed. */
  add(row: Row): boolean {
    const stored = row.value('object');
    const attributes = isRecord(stored) ? unwrapped(stored) : undefined;
    if (!isRecord(stored) || !isRecord(attributes)) return false;
    if (stored._class === 'DiscreteShuntController') return this.addShunt(row, attributes);
    if (stored._class !== 'DiscreteTapControl' && stored._class !== 'ContinuousTapControl') return false;
    const indices = listOf(attributes.element_index ?? attributes.tid);
    const added = indices.map((index, i) =>
      this.addTap(row, attributes, index, i, stored._class === 'ContinuousTapControl'),
    );
    return added.length > 0 && added.every(Boolean);
  }

  private addTap(row: Row, attributes: Attributes, index: unknown, at: number, isContinuous: boolean): boolean {
    const own = (name: string): unknown => {
      const values = listOf(attributes[name]);
      return values[values.length > 1 ? at : 0];
    };
    const table = own('element') ?? own('trafotable') ?? 'trafo';
    const legs = this.reading.namesFrom(`${String(table)} ${String(index)}`).map((name) => this.branches.get(name));
    const branch = legs.find((leg) => leg && tapChangerOf(leg));
    const changer = branch && tapChangerOf(branch);
    const side = own('side');
    const end = side === 'hv' ? 'from' : 'to';
    const sensed = (table === 'trafo3w' ? legs[['hv', 'mv', 'lv'].indexOf(String(side))] : branch)?.[end];
    if (!branch || !changer || sensed === undefined || !this.liveBuses.has(sensed)) return false;
    const half = Math.abs(changer.step) / 2;
    const [low, high] = isContinuous
      ? [-half, half].map((offset) => numberOf(own('vm_set_pu')) + offset)
      : [numberOf(own('vm_lower_pu')), numberOf(own('vm_upper_pu'))];
    if (!(low > 0 && high > low)) return false;
    if (isContinuous)
      this.reading.log.warn('continuous tap controller[s]', row, 'Each moves by whole taps, to the nearest one.');
    this.regulators.set(branch.name, {
      device: branch.name,
      setpointVolts: volts((low + high) / 2),
      bandVolts: volts(high - low),
      ...(end === 'from' && { end }),
      ...(sensed !== branch[end] && { bus: sensed }),
      ...delayOf(row),
      ...(!isContinuous && { maxSteps: 1 }),
      place: row.place,
    });
    return true;
  }

  private addShunt(row: Row, attributes: Attributes): boolean {
    const [index, busIndex, target, tolerance = DEFAULT_TOLERANCE_PU] = [
      'shunt_index',
      'controlled_bus',
      'vm_set_pu',
      'tol',
    ].map((name) => listOf(attributes[name])[0]);
    const bank = this.banks.get(this.reading.namesFrom(`shunt ${String(index)}`)[0]);
    const bus = this.reading.buses.get(String(busIndex))?.name;
    const [on, off] = [-1, 1].map((sign) => volts(numberOf(target) + sign * numberOf(tolerance)));
    if (!bank || bus === undefined || !this.liveBuses.has(bus) || !(on > 0 && on < off)) return false;
    if (attributes.reset_at_init === true || (attributes.increment ?? 1) !== 1) {
      const why = 'Each starts from its saved step and moves one at a time, so it may come to another rest.';
      this.reading.log.warn('shunt controller[s] with a reset or a larger increment', row, why);
    }
    // A bank that a controller switches can be switched.
    delete bank.fixed;
    const { delaySeconds } = delayOf(row);
    this.capacitors.set(bank.name, {
      ...{ device: bank.name, mode: 'voltage', on, off, deadSeconds: 0, place: row.place },
      ...(bus !== bank.bus && { bus }),
      ...(delaySeconds !== undefined && { delaySeconds, offDelaySeconds: delaySeconds }),
    });
    return true;
  }
}

function delayOf(row: Row): { delaySeconds?: number } {
  const level = numberOf(listOf(row.value('level'))[0]);
  return level > 0 ? { delaySeconds: SECONDS_PER_LEVEL * (1 + level) } : {};
}

/** pandapower keeps an object, an array or a numpy number under `_object`, often as JSON in a text. */
function unwrapped(value: unknown): unknown {
  if (!isRecord(value) || !('_object' in value)) return value;
  try {
    return typeof value._object === 'string' ? JSON.parse(value._object) : value._object;
  } catch {
    return undefined;
  }
}

/** One controller may serve several elements, with a value for each. */
function listOf(value: unknown): unknown[] {
  return [unwrapped(value) ?? []].flat().map(unwrapped);
}

function numberOf(value: unknown): number {
  return typeof value === 'number' && Number.isFinite(value) ? value : NaN;
}

function volts(pu: number): number {
  return Number((pu * BASE_VOLTS).toPrecision(10));
}
