// The limits of a case that its optimal power flow keeps, and that a feeder has no place for.
import type { GridLimits } from '../import/grid-limits.js';
import type { ImportLog } from '../import/log.js';
import type { CaseBus, Reading } from './branches.js';
import type { Row } from './case-file.js';
import { BRANCH, BRANCH_LIMITS, type GEN, type GEN_LIMITS } from './columns.js';

export type Generator = Row<typeof GEN> & Partial<Record<keyof typeof GEN_LIMITS, number>>;

const FULL_TURN = 360;

/** The generators at a reference bus share its power. */
export function gridLimitsOf({ file }: Reading, bus: CaseBus, gens: readonly Generator[]): GridLimits {
  const total = (key: keyof typeof GEN_LIMITS, none: number): number =>
    gens.length === 0 ? none : 1000 * gens.reduce((sum, gen) => sum + (gen[key] ?? none), 0);
  // An export writes the feeder's band at every bus.
  const isExported = file.has('feeder.branch_name');
  const voltagePu = gens.at(-1)?.vg ?? bus.vm;
  return {
    name: `at bus ${bus.name}`,
    place: (gens.at(0) ?? bus).place,
    leastKw: total('pMin', -Infinity),
    mostKw: total('pMax', Infinity),
    leastKvar: total('qMin', -Infinity),
    mostKvar: total('qMax', Infinity),
    hasFreeVoltage: !isExported && bus.vMax > 0 && (bus.vMin !== voltagePu || bus.vMax !== voltagePu),
  };
}

/** For a generator that is written at its present output. */
export function noteRange(gen: Generator, name: string, log: ImportLog): void {
  const { pg, qg, pMin = pg, pMax = pg, qMin = qg, qMax = qg, place } = gen;
  if (pMin === pg && pMax === pg && qMin === qg && qMax === qg) return;
  log.dropLimit(
    'generator[s] with a range of P or Q',
    { name, place },
    'Each is fixed at Pg and Qg, so an answer that needs another output is not found.',
  );
}

/** MATPOWER draws the curve only between two different outputs. */
export function noteCapability({ pc1 = 0, pc2 = 0, bus, place }: Generator, log: ImportLog): void {
  if (pc1 !== pc2)
    log.dropLimit('generator[s] with a capability curve', { name: `at bus ${bus}`, place }, 'The curve is left out.');
}

export function noteAngleLimits({ file, log }: Reading): void {
  const limited = file
    .optionalRows('branch', { ...BRANCH_LIMITS, status: BRANCH.status })
    .flatMap(({ angMin = 0, angMax = 0, status }, index) => {
      // Two zeros mean no limit.
      const isSet = (angMin !== 0 || angMax !== 0) && (angMin > -FULL_TURN || angMax < FULL_TURN);
      return isSet && status ? [`row ${index + 1}`] : [];
    });
  const place = file.placeOf('branch');
  for (const name of limited)
    log.dropLimit(
      'branch[es] with limits on the angle',
      { name, place },
      'These are left out, so an answer may break them.',
    );
}
