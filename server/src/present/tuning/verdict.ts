// What a tuning's result means, in sentences.
import { signed } from '../../diagnostics/phrases.js';
import { obstacleText } from '../../diagnostics/tuning-unmet.js';
import { TUNE_DEFAULTS } from '../../engine/tune/result.js';
import type { Feeder } from '../../network/feeder.js';
import { hasControls } from '../../network/sensing.js';
import { scaleOf } from '../../network/voltage-scale.js';
import { formulaOf } from '../curtailment.js';
import { amount, counted, percentOf, someOf } from '../numbers.js';
import type { Circumstances } from '../report.js';
import { CANCELLED } from '../stop.js';
import { capitalized, changeText, droppedWarning, type Tone, type Verdict } from '../verdict.js';
import { energyUnit } from './comparison.js';
import { controlsShown, type TuneDigest } from './digest.js';

const STATUSES: Record<TuneDigest['status'], { tone: Tone; badge: string; headline: string }> = {
  optimal: { tone: 'good', badge: 'Optimal', headline: 'Proven optimal' },
  feasible: { tone: 'good', badge: 'Holds where tried', headline: 'Within the limits wherever tried' },
  infeasible: { tone: 'bad', badge: 'Infeasible', headline: 'Infeasible' },
  unknown: { tone: 'open', badge: 'Not decided', headline: 'Not decided' },
};

const PROVEN = { tone: 'good', badge: 'Proven to hold', headline: 'Proven within the limits' } as const;

const WITHOUT_AN_ANSWER: Partial<Record<TuneDigest['status'], string>> = {
  infeasible: 'it is proven that no positions of the taps and banks keep the limits, so no settings can.',
  unknown: 'no settings were found that keep the limits wherever the controls can rest, but some may exist.',
};

export function tuningVerdict(feeder: Feeder, result: TuneDigest, circumstances: Circumstances): Verdict {
  const { status, tuned, today } = result;
  const { cancelled, outOfTime, options = {} } = circumstances;
  const formula = formulaOf(feeder.objective);
  const isEnergy = formula === 'losses' || formula === 'demand';
  const format = (value: number): string => amount(value) + (isEnergy ? ` ${energyUnit(result)}` : '');
  const subject = `${result.levels && isEnergy ? 'mean ' : ''}${formula || 'the objective'} ${formula === 'losses' ? 'are' : 'is'}`;
  const stress = (tuned && today && changeText(today.objective, tuned.objective, format)) || undefined;
  const against = today ? `, ${stress ? `${stress} from ${format(today.objective)}` : 'as'} today` : '';
  const [answer, ...others] = [
    WITHOUT_AN_ANSWER[status] ?? [],
    tuned ? `${subject} ${format(tuned.objective)}${against}.` : [],
  ].flat();
  const details = [
    ...others.map(capitalized),
    today?.meetsLimits === false &&
      `Today${hasControls(feeder) ? "'s controls break" : ' the feeder breaks'} the limits.`,
    tuned && Object.keys(controlsShown(result)).length === 0 && NOTHING_TO_TUNE,
    rangeSentence(result, options),
    idealSentence(result, format),
  ];
  // A search that was cut short has tried fewer resting states than it would have.
  const isCutShort = (cancelled || outOfTime) && result.resting?.tried === 'worst';
  const { tone, badge, headline } =
    status === 'feasible' && result.resting?.tried === 'every' ? PROVEN : STATUSES[status];
  const dropped = droppedWarning(result);
  const qualified = (words: string): string => (dropped ? `${words}, with limits dropped` : words);
  return {
    tone: tone === 'good' && (isCutShort || dropped) ? 'open' : tone,
    ...{ badge: qualified(badge), headline: qualified(headline), dropped },
    ...{ answer, stress, details: details.filter((sentence) => typeof sentence === 'string') },
    warning: warningOf(feeder, result, options),
    proof: proofOf(feeder, result),
    stop: cancelled ? CANCELLED : outOfTime ? 'The time ran out. A longer time limit searches on.' : undefined,
  };
}

const NOTHING_TO_TUNE = 'There is nothing to tune: that takes a tap changer or a capacitor that is not fixed.';

function rangeSentence(
  { levels }: TuneDigest,
  { load = TUNE_DEFAULTS.load }: { load?: readonly number[] },
): string | undefined {
  const isOwn = load.some((end, k) => end !== TUNE_DEFAULTS.load[k]);
  if (!levels) return isOwn ? 'The range of load is not used, since the feeder has a horizon.' : undefined;
  const percents = [...new Set(levels.map(({ percent }) => percent))];
  const range =
    percents.length > 1
      ? `runs from ${percents[0]} to ${percents.at(-1)} % in ${counted(percents.length, 'level')}`
      : `is ${percents[0]} %`;
  return `The load ${range}${percents.length < levels.length ? ', with generation and without' : ''}.`;
}

function idealSentence({ ideal, tuned, nearest }: TuneDigest, format: (value: number) => string): string | undefined {
  if (!ideal || !tuned) return undefined;
  if (nearest) return 'Remote control of every device could keep the limits: see the ideal schedule.';
  if (format(ideal.objective) === format(tuned.objective)) return 'Remote control was not found to do better.';
  const saving = tuned.objective - ideal.objective;
  const share = percentOf(saving, tuned.objective);
  return `Remote control of every device would save ${format(saving)}${share ? ` (${share})` : ''} more.`;
}

function warningOf(feeder: Feeder, result: TuneDigest, options: { wholeBand?: boolean }): string | undefined {
  const { nearest, resting, levels, diagnostics } = result;
  if (nearest) {
    const [worst] = nearest.obstacles;
    if (worst) return `With the nearest settings, ${obstacleText(feeder, worst, levels)}.`;
    const hunts = diagnostics.some(({ code }) => code === 'controls-hunt');
    return `With the nearest settings, the controls ${hunts ? 'can hunt' : 'move more often than is allowed'}.`;
  }
  if (!resting || resting.wholeBand || !(levels || options.wholeBand)) return undefined;
  const between = levels ? 'two levels of load' : 'two periods';
  return `No settings were found that keep the limits at the very edges of the bands. Between ${between}, a limit may be passed by up to a tap.`;
}

function proofOf(feeder: Feeder, { resting, levels, nearest, status }: TuneDigest): string | undefined {
  if (!resting) return undefined;
  const { tried, count, wholeBand, lowestPu, highestPu } = resting;
  const states = counted(count, 'resting state');
  const each = levels ? 'at each level of load' : 'in each period';
  const span =
    lowestPu === null || highestPu === null
      ? []
      : `In them the limited voltages run from ${scaleOf(feeder).text(lowestPu)} to ${scaleOf(feeder).text(highestPu)}.`;
  if (nearest) return [`The AC power flow was run for ${states}.`, span].flat().join(' ');
  const basis = {
    every: `Proven: every combination of positions was tried by AC power flow ${each}, and all ${states} keep the limits.`,
    located: `Tried, not proven: all ${states} that linear models locate keep the limits under AC power flow.`,
    worst: `Tried, not proven: ${states} keep the limits under AC power flow, among them the worst that linear models locate.`,
  }[tried];
  const margin = wholeBand ? 'By linear models, the limits also hold at the very edges of the bands.' : [];
  const best = status === 'optimal' ? 'No schedule within the limits is better.' : 'Better settings are not ruled out.';
  return [basis, span, margin, best].flat().join(' ');
}

/** Worst first, each with the positions at which it comes about. */
export function obstacleLines(feeder: Feeder, { nearest, levels }: TuneDigest): string[] {
  return (nearest?.obstacles ?? []).map((obstacle) => {
    const positions = [
      ...Object.entries(obstacle.taps).map(([name, tap]) => `${name} ${signed(tap)}`),
      ...Object.entries(obstacle.capacitors).map(([name, steps]) => `${name} ${steps > 0 ? `${steps} in` : 'out'}`),
    ];
    return `${capitalized(obstacleText(feeder, obstacle, levels))}${positions.length > 0 ? ` (${someOf(positions)})` : ''}.`;
  });
}
