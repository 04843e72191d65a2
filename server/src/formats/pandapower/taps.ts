// pandapower's tap changers. One that only scales a winding's voltage, in equal steps, stays controllable.
import type { TapChanger } from '../../network/feeder.js';
import type { Reading } from './reading.js';
import type { Row } from './row.js';

export interface Tap {
  /** `hv`, `mv` or `lv`. */
  side: string;
  /** The ratio at the present position. */
  ratio: number;
  degrees: number;
  changer?: TapChanger;
}

const RADIANS = Math.PI / 180;
const FROZEN = "Each one's present ratio is written into its winding's voltage, and cannot be moved.";

/** The present position's row in the table of characteristics, for a transformer that uses one. */
export function characteristicOf({ net }: Reading, row: Row): Row | undefined {
  if (!row.flag('tap_dependency_table')) return undefined;
  const [id, step] = [row.number('id_characteristic_table'), row.number('tap_pos')];
  const found = net
    .rows('trafo_characteristic_table')
    .find((entry) => entry.optional('id_characteristic') === id && entry.optional('step') === step);
  if (!found) throw row.fault(`the table of characteristics has no row for tap ${step}`);
  return found;
}

/** `prefix` is `tap`, or `tap2` for the second tap changer. */
export function tapOf(reading: Reading, row: Row, prefix: 'tap' | 'tap2'): Tap | undefined {
  const { log } = reading;
  const side = row.text(`${prefix}_side`);
  const table = prefix === 'tap' ? characteristicOf(reading, row) : undefined;
  if (side && table) {
    log.warn('tap changer[s] with a table of characteristics', row, FROZEN);
    return { side, ratio: table.positive('voltage_ratio'), degrees: table.optional('angle_deg') ?? 0 };
  }
  const [percent = 0, degrees = 0, neutral, low, high, position] = [
    'step_percent',
    'step_degree',
    'neutral',
    'min',
    'max',
    'pos',
  ].map((column) => row.optional(`${prefix}_${column}`));
  if (!percent && !degrees) return undefined;
  if (!side || neutral === undefined) {
    log.warn('tap changer[s] without a side or a neutral position', row, 'Left out, as in pandapower.');
    return undefined;
  }
  const tap = position ?? neutral;
  const type = row.text(`${prefix}_changer_type`);
  if (type === 'Ideal' || (!type && row.flag(`${prefix}_phase_shifter`)) || !percent) {
    log.leaveOut('phase shifter[s]', row, 'In a radial network, only angles depend on this.');
    return { side, ratio: 1, degrees: (tap - neutral) * (degrees || percent) };
  }
  if (!type && row.hasColumn(`${prefix}_changer_type`) && tap !== neutral) {
    const why = `The position is applied, though pandapower 3 ignores it until ${prefix}_changer_type is set.`;
    log.warn('tap changer[s] off neutral without a type', row, why);
  }
  const [along, across] = [Math.cos, Math.sin].map((part) => (part(degrees * RADIANS) * percent) / 100);
  const [real, imaginary] = [1 + along * (tap - neutral), across * (tap - neutral)];
  const present = { side, ratio: Math.hypot(real, imaginary), degrees: Math.atan2(imaginary, real) / RADIANS };
  const obstacle = [
    degrees % 180 !== 0 && 'with a phase shift',
    (low === undefined || high === undefined) && 'without a range',
    ![low, high, neutral, tap].every(Number.isInteger) && 'between positions',
    row.flag('tap_at_star_point') && 'at a star point',
    prefix === 'tap2' && "beside a transformer's first",
  ].find(Boolean);
  if (obstacle || low === undefined || high === undefined) {
    log.warn(`tap changer[s] ${obstacle}`, row, FROZEN);
    return present;
  }
  const [least, most] = [Math.min(low, high), Math.max(low, high)];
  if (tap < least || tap > most) log.warn('tap changer[s] past the end of the range', row, 'The range is widened.');
  const changer = { low: Math.min(least, tap), high: Math.max(most, tap), step: along, neutral, tap };
  return { ...present, degrees: 0, changer };
}
