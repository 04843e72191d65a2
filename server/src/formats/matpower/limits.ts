// The limits of a case that its optimal power flow keeps.
import type { Generator as Plant } from '../../network/feeder.js';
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
  // An export writes the feeder's band at every bus, and lists the sources at which that is a range.
  const listed = file.rows('feeder.adjustable_source', { bus: 0 }).some((row) => row.bus === bus.number);
  const isAdjustable = file.has('feeder.branch_name') ? listed : bus.vMax > 0;
  return {
    name: `at bus ${bus.name}`,
    place: (gens.at(0) ?? bus).place,
    bus: bus.name,
    kw: [total('pMin', -Infinity), total('pMax', Infinity)],
    kvar: [total('qMin', -Infinity), total('qMax', Infinity)],
    voltages: isAdjustable ? [bus.vMin, bus.vMax] : undefined,
  };
}

/** A range that is only the present output is none. A generator that holds a voltage always has one for its vars. */
export function rangesOf(gen: Generator, holds: boolean): Pick<Plant, 'powerRange' | 'varRange'> {
  const { pg, qg, pMin = pg, pMax = pg, qMin = holds ? -Infinity : qg, qMax = holds ? Infinity : qg } = gen;
  return {
    ...((pMin !== pg || pMax !== pg) && { powerRange: { lowKw: 1000 * pMin, highKw: 1000 * pMax } }),
    ...((holds || qMin !== qg || qMax !== qg) && { varRange: { lowKvar: 1000 * qMin, highKvar: 1000 * qMax } }),
  };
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
