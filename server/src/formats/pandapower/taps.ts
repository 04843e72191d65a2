// pandapower's tap changers. One that only scales a winding's voltage, in equal steps, stays controllable.
import { ratioAt, type TapChanger } from '../../network/feeder.js';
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
/** The types that move by `tap_step_percent` and `tap_step_degree`. */
const STEPPED_TYPES = ['Ratio', 'Symmetrical', 'Ideal'];
const FROZEN = "Each one's present ratio is written into its winding's voltage, and cannot be moved.";

/** The present position's row in the table of characteristics, for a transformer that uses one. */
export function characteristicOf(reading: Reading, row: Row): Row | undefined {
  if (!row.flag('tap_dependency_table')) return undefined;
  const step = row.number('tap_pos');
  const found = tableOf(reading, row).find((entry) => entry.optional('step') === step);
  if (!found) throw row.fault(`the table of characteristics has no row for tap ${step}`);
  return found;
}

function tableOf({ net }: Reading, row: Row): Row[] {
  const id = row.number('id_characteristic_table');
  return net.rows('trafo_characteristic_table').filter((entry) => entry.optional('id_characteristic') === id);
}

/** A table in which only the ratio changes, in equal steps and through 1, is an ordinary tap changer. */
function evenChangerOf(reading: Reading, row: Row, present: Row): TapChanger | undefined {
  const [low = NaN, high = NaN, tap = NaN] = ['min', 'max', 'pos'].map((column) => row.optional(`tap_${column}`));
  const steps = tableOf(reading, row).filter((entry) => entry.number('step') >= low && entry.number('step') <= high);
  const positions = new Set(steps.map((entry) => entry.number('step')).filter(Number.isInteger));
  const unity = steps.find((entry) => entry.optional('voltage_ratio') === 1);
  const other = steps.find((entry) => entry.optional('step') !== unity?.optional('step'));
  if (!unity || !other || positions.size !== high - low + 1 || !positions.has(tap) || row.flag('tap_at_star_point'))
    return undefined;
  const neutral = unity.number('step');
  const step = (other.number('voltage_ratio') - 1) / (other.number('step') - neutral);
  const constants = present.columnNames.filter((column) => /^vkr?_|^angle_deg$/.test(column));
  const isEven = (entry: Row): boolean =>
    Math.abs(ratioAt({ step, neutral }, entry.number('step')) - entry.number('voltage_ratio')) < 1e-9 &&
    constants.every((column) => entry.optional(column) === present.optional(column));
  return step !== 0 && steps.every(isEven) ? { low, high, step, neutral, tap } : undefined;
}

/** `prefix` is `tap`, or `tap2` for the second tap changer. */
export function tapOf(reading: Reading, row: Row, prefix: 'tap' | 'tap2'): Tap | undefined {
  const { log } = reading;
  const side = row.choice(`${prefix}_side`);
  const table = prefix === 'tap' ? characteristicOf(reading, row) : undefined;
  if (side && table) {
    const changer = evenChangerOf(reading, row, table);
    if (!changer) log.warn('tap changer[s] with a table of characteristics', row, FROZEN);
    return { side, ratio: table.positive('voltage_ratio'), degrees: table.optional('angle_deg') ?? 0, changer };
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
  const type = row.choice(`${prefix}_changer_type`);
  // Before version 3 there were no types. Nets converted since often lack the first tap changer's, but mean it to work.
  const isTypeless = !type && (row.hasColumn(`${prefix}_changer_type`) || !row.hasColumn(`${prefix}_phase_shifter`));
  if (type ? !STEPPED_TYPES.includes(type) : isTypeless && prefix === 'tap2') {
    const what =
      type === 'Tabular'
        ? 'of the type Tabular without a table'
        : type
          ? 'of an unknown type'
          : "without a type, beside a transformer's first";
    log.warn(`tap changer[s] ${what}`, row, 'Left out, as in pandapower.');
    return undefined;
  }
  if (row.flag('tap_at_star_point') && row.optional('tap_step_degree') === undefined && tap !== neutral) {
    log.warn(
      'tap changer[s] at a star point without an angle',
      row,
      'The position is applied, though pandapower ignores it until tap_step_degree is set.',
    );
  }
  if (type === 'Ideal' || (!type && row.flag(`${prefix}_phase_shifter`)) || !percent) {
    log.leaveOut('phase shifter[s]', row, 'It stays at its present position, where only angles depend on it.');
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
