import { ratioAt, type Branch, type Feeder, type TapChanger, type Transformer } from '../../network/feeder.js';
import { baseOhms } from '../../network/segments.js';
import { ImportError, type ImportLog } from '../import/log.js';
import type { Names } from '../import/names.js';
import { lineOf, transformerOf, type Ends, type PerUnit } from '../import/per-unit.js';
import type { CaseFile, Row } from './case-file.js';
import { BRANCH, BUS, BUS_TYPE, CHANGER, LEAST_REACTANCE, NAMEPLATE } from './columns.js';

export type CaseBus = Row<typeof BUS> & { name: string; label?: string };

export interface Reading {
  file: CaseFile;
  feeder: Feeder;
  log: ImportLog;
  buses: Map<number, CaseBus>;
  baseKva: number;
  names: Names;
}

type BranchRow = Row<typeof BRANCH>;
type Nameplate = Row<typeof NAMEPLATE>;

/** Old cases write this for no limit. */
const UNLIMITED_MVA = 9900;

/** Gives the phase shift of each branch that has one. */
export function addBranches(reading: Reading): Map<Branch, number> {
  const { file, feeder, log } = reading;
  const rows = file.rows('branch', BRANCH);
  const written = file.texts('feeder.branch_name', rows.length);
  // Once rows are added or removed, what an export noted by their numbers no longer holds.
  const isExported = written.length > 0;
  const nameplates = new Map(isExported ? file.rows('feeder.transformer', NAMEPLATE).map((it) => [it.branch, it]) : []);
  const folded = new Set<BranchRow>();
  const shifts = new Map<Branch, number>();
  for (const [index, stated] of rows.entries()) {
    if (folded.has(stated)) continue;
    const row = isExported && stated.r === 0 && stated.x === LEAST_REACTANCE ? { ...stated, x: 0 } : stated;
    const nameplate = nameplates.get(index + 1);
    const half = nameplate?.secondHalf === index + 2 ? rows.at(index + 1) : undefined;
    const core = half && coreBetween(reading, rows, index);
    if (half && core) {
      folded.add(half);
      reading.buses.delete(core.number);
    }
    const whole = half && core ? { ...row, to: half.to, r: 2 * row.r, x: 2 * row.x } : row;
    const branch = branchOf(reading, whole, written.at(index), index + 1, nameplate, core);
    feeder.branches.push(branch);
    if (row.shift === 0) continue;
    shifts.set(branch, row.shift);
    log.leaveOut('phase shift[s]', branch, 'Only angles depend on this, unless it drives a current around a loop.');
  }
  return shifts;
}

/** The bus that an export put between the halves of a transformer, if it is still no more than that. */
function coreBetween({ buses }: Reading, rows: readonly BranchRow[], index: number): CaseBus | undefined {
  const [first, second] = [rows[index], rows[index + 1]];
  const core = buses.get(first.to);
  const isHalf = (['r', 'x', 'status'] as const).every((key) => first[key] === second[key]) && !second.ratio;
  return isHalf && second.from === first.to && !second.b && !core?.pd && !core?.qd ? core : undefined;
}

function branchOf(
  reading: Reading,
  row: BranchRow,
  written: string | undefined,
  number: number,
  nameplate?: Nameplate,
  core?: CaseBus,
): Branch {
  const { buses, baseKva, names } = reading;
  const { r, x, b, rate, place } = row;
  const [from, to] = [row.from, row.to].map((end) => {
    const bus = buses.get(end);
    if (!bus) throw new ImportError(`This branch ends at bus ${end}, which is not listed.`, place);
    return bus;
  });
  // An export writes a ratio for every transformer, but may have an open line between two levels.
  const isLine = row.ratio === 0 && (from.baseKv === to.baseKv || (written !== undefined && row.status === 0));
  const ends: Ends = {
    name: names.claim(written ?? `${isLine ? 'L' : 'T'}${number}`),
    from: from.name,
    to: to.name,
    open: row.status === 0 || from.type === BUS_TYPE.isolated || to.type === BUS_TYPE.isolated,
    rating: rate > 0 && rate < UNLIMITED_MVA ? { value: 1000 * rate, unit: 'kVA' } : undefined,
    place,
  };
  const ratio = row.ratio || 1;
  const values = { r, x, baseKva, fromKv: from.baseKv, toKv: to.baseKv, ratio };
  if (isLine) return Object.assign(lineOf(ends, values), { bSiemens: b / baseOhms(from.baseKv, baseKva) });
  if (b !== 0 && !ends.open) {
    from.bs += (b * baseKva) / 2000 / ratio ** 2;
    to.bs += (b * baseKva) / 2000;
    reading.log.change('transformer[s] with charging', ends, 'It is added to the shunts at both ends.');
  }
  return nameplate ? restored(ends, values, nameplate, core) : transformerOf(ends, values);
}

/** The LTC or transformer that an export wrote. Whatever was edited since, the case's own columns hold. */
function restored(ends: Ends, values: Required<PerUnit>, nameplate: Nameplate, core?: CaseBus): Branch {
  const { changer, low, high, step, neutral, tap, fixed, sizeMva } = nameplate;
  const tapChanger: TapChanger = { low, high, step, neutral, tap, fixed: fixed !== 0 };
  const tapped = changer === CHANGER.none ? 1 : ratioAt(tapChanger, tap);
  if (changer === CHANGER.ltc && values.fromKv === values.toKv && Math.abs(tapped * values.ratio - 1) < 1e-9) {
    return { ...lineOf(ends, values), kind: 'ltc', tapChanger };
  }
  const isSecondary = changer === CHANGER.secondary;
  const isTapped = isSecondary || changer === CHANGER.primary;
  const scale = isSecondary ? tapped ** 2 : 1;
  const ratio = values.ratio * (isSecondary ? tapped : isTapped ? 1 / tapped : 1);
  const atNeutral = { ...values, r: values.r / scale, x: values.x / scale, ratio };
  const transformer: Transformer = transformerOf(ends, atNeutral, 1000 * sizeMva || undefined);
  return {
    ...transformer,
    ...(core && { ironKw: 1000 * core.gs * scale, magnetizingKvar: -1000 * core.bs * scale }),
    ...(isTapped && { tapChanger, tapSide: isSecondary ? 'secondary' : 'primary' }),
  };
}
