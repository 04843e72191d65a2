// Whether any taps and capacitors keep the limits at one size. This is the optimizer's question, so its proofs carry over.
import type { Feeder } from '../../network/feeder.js';
import { countSettings } from '../core/controls.js';
import { Job } from '../core/job.js';
import type { Proof } from '../core/result.js';
import { evaluatorOf } from '../evaluator-of.js';
import { planFor, quickestMethod, refutationFor } from '../plan-for.js';
import type { Site } from './question.js';
import { Stopped, type Rig } from './rig.js';
import { periodOf, withNewcomer } from './with-newcomer.js';

/** For one size, in the units of `Effort`: about a second's work. */
export const USUAL_WORK = 2e6;
/** Every setting is tried where that works out at most so many voltages. */
const ENUMERATION_WORK = 3e6;
/** What a trial costs besides its voltages, in voltages. */
const TRIAL_OVERHEAD = 20;

/** Positions for each period that have passed a trial, or what proves that there are none. Empty if neither was found. */
export interface Decision {
  schedule?: Float64Array[];
  proof?: Proof;
}

/** `periods` is one period, or the whole horizon. */
export async function decideSize(
  rig: Rig,
  site: Site,
  periods: readonly number[],
  kw: number,
  work = USUAL_WORK,
): Promise<Decision> {
  // The optimizer knows no curves. It knows no voltage step either, but what fails without that limit fails with it.
  const { schedule, proof } = rig.newcomer.hasCurves
    ? ({} as Decision)
    : await askOptimizer(rig, site, periods, kw, work);
  if (proof) return { proof };
  if (schedule && periods.every((t, n) => !rig.tryAt(rig.todayIn(t), kw, schedule[n]).limit)) return { schedule };
  const voltages = countSettings(rig.evaluator.devices) * (rig.evaluator.flow.points.length + TRIAL_OVERHEAD);
  return periods.length === 1 && voltages <= ENUMERATION_WORK ? tryEverySetting(rig, periods[0], kw) : {};
}

async function askOptimizer(
  rig: Rig,
  site: Site,
  periods: readonly number[],
  kw: number,
  work: number,
): Promise<Decision> {
  const outputs = periods.map((t) => rig.newcomer.outputOf(t, kw));
  const span = periods.length === 1 ? periodOf(rig.feeder, periods[0]) : rig.feeder;
  const feeder = withNewcomer(onlyTapsAndCapacitors(span), site, outputs);
  const evaluator = evaluatorOf(feeder).under({ feeder, limits: periods.map((t) => rig.todayIn(t).limits) });
  // In one period the descents have already looked for an answer. They know nothing of limits on moves.
  const plan = periods.length === 1 ? refutationFor : planFor;
  const request = { method: quickestMethod(feeder), gap: Infinity, work, anyWillDo: true };
  const { schedule, bound, proof = 'bound' } = await plan(evaluator, new Job({ shouldStop: rig.shouldStop }), request);
  if (rig.shouldStop()) throw new Stopped();
  return bound === Infinity ? { proof } : { schedule: schedule?.map(({ positions }) => positions) };
}

/** The plants and batteries that are there already run as they do today. Only the limits matter, so no price ties periods. */
function onlyTapsAndCapacitors(feeder: Feeder): Feeder {
  const fixed = <Device>(devices: readonly Device[]): Device[] => devices.map((each) => ({ ...each, fixed: true }));
  return {
    ...feeder,
    pvs: fixed(feeder.pvs),
    batteries: fixed(feeder.batteries),
    generators: fixed(feeder.generators ?? []),
    sources: feeder.sources.map((source) => ({ ...source, voltageRange: undefined })),
    regControls: undefined,
    capControls: undefined,
    objective: { weights: { losses: 1 } },
  };
}

/** A setting whose power flow was not found may still have one, so it leaves the question open. */
function tryEverySetting(rig: Rig, period: number, kw: number): Decision {
  const { controls } = rig.evaluator.devices;
  const today = rig.todayIn(period);
  const positions = Float64Array.from(controls, ({ low }) => low);
  for (let isProven = true; ;) {
    const { limit, gauges } = rig.tryAt(today, kw, positions);
    if (!limit) return { schedule: [positions] };
    isProven &&= gauges.length > 0 && limit.kind !== 'hunting';
    const c = controls.findIndex(({ high }, each) => positions[each] < high);
    if (c < 0) return isProven ? { proof: 'enumeration' } : {};
    positions[c]++;
    for (let before = 0; before < c; before++) positions[before] = controls[before].low;
  }
}
