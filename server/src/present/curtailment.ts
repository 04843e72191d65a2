// Giving up solar power can cut the losses, so a saving must not be stated without it.
import { availableKw, invertersOf } from '../engine/core/inverters.js';
import { OBJECTIVE_TERMS, type Feeder, type Objective } from '../network/feeder.js';
import type { Period } from '../engine/core/result.js';
import { energy, percentOf } from './numbers.js';

type Dispatched = Pick<Period, 'dispatch'>;

export interface Curtailment {
  curtailedKwh: number;
  /** What the sun offers, up to each inverter's limits. One that cannot be curtailed offers just what it gives. */
  availableKwh: number;
}

/** Less than this share of what is available, or than this mean power, is not worth a sentence. */
const TRIFLE = { share: 1e-3, kw: 0.005 };

/** Undefined where it is a trifle. */
export function curtailmentOf(feeder: Feeder, periods: readonly Dispatched[]): Curtailment | undefined {
  const { horizon } = feeder;
  let [curtailed, available] = [0, 0];
  for (const pv of invertersOf(feeder, 1).filter((each) => each.kind === 'pv')) {
    const { name, sizeKva, fixed, mode, powerRange } = pv.element;
    for (const [t, { dispatch }] of periods.entries()) {
      if (!Object.hasOwn(dispatch, name)) continue;
      const given = dispatch[name].pKw;
      const offered =
        fixed || mode === 'vars' ? given : Math.min(sizeKva, powerRange?.highKw ?? Infinity, availableKw(pv, t));
      available += offered;
      curtailed += offered - given;
    }
  }
  if (curtailed <= Math.max(TRIFLE.share * available, TRIFLE.kw * periods.length)) return undefined;
  return { curtailedKwh: curtailed * horizon.hours, availableKwh: available * horizon.hours };
}

/** The objective as it is written after `minimize`. */
export function formulaOf({ weights }: Objective): string {
  return OBJECTIVE_TERMS.filter((term) => weights[term])
    .map((term) => (weights[term] === 1 ? term : `${weights[term]} * ${term}`))
    .join(' + ');
}

/** Undefined where the objective already has the term. */
function curtailmentAdvice(objective: Objective): string | undefined {
  if (objective.weights.curtailment !== undefined) return undefined;
  const terms = [formulaOf(objective), 'curtailment'].filter(Boolean).join(' + ');
  return `The objective does not count curtailment. To keep the PV where the limits allow, write 'minimize ${terms}'.`;
}

export interface CurtailmentWords {
  sentence: string;
  /** The part of the sentence that matters most. */
  stress: string;
  advice?: string;
}

export function curtailmentWords(feeder: Feeder, periods: readonly Dispatched[]): CurtailmentWords | undefined {
  const found = curtailmentOf(feeder, periods);
  if (!found) return undefined;
  const { curtailedKwh, availableKwh } = found;
  const share = percentOf(curtailedKwh, availableKwh);
  const stress = `curtail ${energy(curtailedKwh, feeder)}${share ? ` (${share})` : ''}`;
  const sentence = `These settings ${stress} of the ${energy(availableKwh, feeder)} of PV that is available.`;
  return { sentence, stress, advice: curtailmentAdvice(feeder.objective) };
}
