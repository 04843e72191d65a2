// Limits that a file sets on a source. A feeder's source holds one voltage and gives whatever power is drawn.
import type { Feeder, Load } from '../../network/feeder.js';
import { reachBuses } from '../../network/topology.js';
import type { ImportLog, Subject } from './log.js';

/** The powers are those taken from the grid. */
export interface GridLimits extends Subject {
  leastKw?: number;
  mostKw?: number;
  leastKvar?: number;
  mostKvar?: number;
  /** Whether the file lets a study choose its voltage. */
  hasFreeVoltage?: boolean;
}

/** Short of voltage collapse, a network takes up less power than its devices do. */
const WITH_LOSSES = 2;

/** Call it once the feeder is complete. Files often write a large number for no limit, so only those within reach count. */
export function addGridLimits(feeder: Feeder, sources: readonly GridLimits[], log: ImportLog): void {
  const { mostKva, generatedKw } = reachOf(feeder);
  for (const source of sources) {
    const { leastKw = -Infinity, mostKw = Infinity, leastKvar = -Infinity, mostKvar = Infinity } = source;
    if (leastKw > -generatedKw || Math.min(mostKw, mostKvar, -leastKvar) < mostKva) {
      log.dropLimit(
        'source[s] with limits on P or Q',
        source,
        'A source gives and takes any power, so an answer may break them.',
      );
    }
    if (source.hasFreeVoltage) {
      const why = 'Each is held at its present voltage, so an answer that needs another is not found.';
      log.dropLimit('source[s] with a range of voltages', source, why);
    }
  }
}

function reachOf(feeder: Feeder): { mostKva: number; generatedKw: number } {
  const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
  const extremes = new Map(
    feeder.profiles.map(({ name, values }) => [
      name,
      [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b))),
    ]),
  );
  const powers = [...feeder.loads, ...feeder.shunts].map(
    ({ pKw, qKvar, profile }: Pick<Load, 'pKw' | 'qKvar' | 'profile'>) => {
      const scales = extremes.get(profile ?? '') ?? [1];
      return {
        kva: Math.hypot(pKw, qKvar) * Math.max(...scales.map(Math.abs)),
        givenKw: Math.max(0, ...scales.map((scale) => -scale * pKw)),
      };
    },
  );
  const invertersKva = sum([...feeder.pvs, ...feeder.batteries].map(({ sizeKva }) => sizeKva));
  const idleKva = reachBuses(feeder).map(({ branch, baseKv }) => {
    if (branch?.kind === 'line') return 1000 * baseKv ** 2 * Math.hypot(branch.bSiemens ?? 0, branch.gSiemens ?? 0);
    return branch?.kind === 'transformer' ? Math.hypot(branch.ironKw ?? 0, branch.magnetizingKvar ?? 0) : 0;
  });
  const devicesKva = sum([
    ...powers.map(({ kva }) => kva),
    ...feeder.capacitors.map(({ qKvar }) => Math.abs(qKvar)),
    ...idleKva,
  ]);
  return {
    mostKva: WITH_LOSSES * (devicesKva + invertersKva),
    generatedKw: sum(powers.map(({ givenKw }) => givenKw)) + invertersKva,
  };
}
