// What a solve's result means, in sentences. The command and the page only lay them out.
import { listed } from '../diagnostics/phrases.js';
import type { Status } from '../engine/core/result.js';
import { DEFAULT_GAP } from '../engine/core/tolerances.js';
import type { Feeder } from '../network/feeder.js';
import { marginText } from '../diagnostics/margin-unmet.js';
import { marginSentence, objectiveText } from './appraisal.js';
import { baselineOf, operationSentences, type Baseline } from './baseline.js';
import { causeSummary, valueOf } from './cause-words.js';
import type { Cause } from './causes.js';
import { marginCaution, nightVarsCaution, unlimitedCaution } from './cautions.js';
import { controlsOf, hasAnythingToSet, positionOf } from './controls.js';
import { curtailmentWords, formulaOf, type CurtailmentWords } from './curtailment.js';
import { periodsShown, type Digest } from './digest.js';
import { amount, CLOSED_GAP, energy, gapText, percentOf, statedGap, totalKwh } from './numbers.js';
import type { Circumstances } from './report.js';
import { whyItStopped, type OptionNames } from './stop.js';
import { voltageSentence, type Naming } from './voltages.js';

/** Voltages and loadings that differ by less read the same. */
const SAME_VALUE = 5e-5;

export type Tone = 'good' | 'open' | 'bad';

/** `badge` is a status in a word or two. `headline` stands for it where it must explain itself. */
export const STATUSES: Record<Status, { tone: Tone; badge: string; headline?: string }> = {
  optimal: { tone: 'good', badge: 'Optimal', headline: 'Proven optimal' },
  feasible: { tone: 'open', badge: 'Feasible', headline: 'Within the limits, but not proven optimal' },
  infeasible: { tone: 'bad', badge: 'Infeasible' },
  unknown: { tone: 'open', badge: 'Not decided' },
  violated: { tone: 'bad', badge: 'Limits broken' },
};

export interface Verdict {
  tone: Tone;
  badge: string;
  headline: string;
  /** One sentence, which begins in lower case so that it can follow the headline. */
  answer: string;
  /** The change against the baseline, as it stands in `answer` or in `details`. */
  stress?: string;
  /** That the settings shown are only the nearest, and what they break; or which existing violations they leave. */
  warning?: string;
  /** The limits of the user's model that the status does not speak for. */
  dropped?: string;
  /** What the settings do, within the limits, that an engineer would want to be told of. */
  cautions?: string[];
  curtailment?: CurtailmentWords;
  details: string[];
  /** What the status rests on, or what is left open. */
  proof?: string;
  stop?: string;
}

export interface Wording {
  optionNames: OptionNames;
  name?: Naming;
}

/** What a column or a chart calls the settings that a result gives. */
export function answerName({ status, nearest }: Pick<Digest, 'status'> & { nearest?: object }): string {
  return nearest ? 'Nearest' : status === 'optimal' ? 'Optimal' : 'Found';
}

export function capitalized(sentence: string): string {
  return sentence.charAt(0).toUpperCase() + sentence.slice(1);
}

/** Such as "down 34.94 kW (15.5 %)". Undefined where the two read the same. */
export function changeText(before: number, after: number, format: (value: number) => string): string | undefined {
  if (format(after) === format(before)) return undefined;
  const size = Math.abs(after - before);
  const share = percentOf(size, before);
  return `${after < before ? 'down' : 'up'} ${format(size)}${share ? ` (${share})` : ''}`;
}

/** The objective, and the losses and the demand if they are not the objective, each against the baseline. */
function savings(feeder: Feeder, result: Digest, baseline: Baseline): { sentences: string[]; stress?: string } {
  const totals = baseline.totalsIn(result);
  const against = (
    subject: string,
    value: number,
    before: number | undefined,
    format: (value: number) => string,
  ): [string, string?] => {
    if (before === undefined) return [`${subject} ${format(value)}.`];
    const change = changeText(before, value, format);
    return [
      `${subject} ${format(value)}, ${change ? `${change} from ${format(before)}` : 'as'} ${baseline.when}.`,
      change,
    ];
  };
  const inEnergy = (kwh: number): string => energy(kwh, feeder);
  const all = [against('losses are', totalKwh(periodsShown(result), 'lossesKw', feeder), totals?.lossesKwh, inEnergy)];
  const formula = formulaOf(feeder.objective);
  if (formula !== 'demand')
    all.push(against('demand is', totalKwh(periodsShown(result), 'demandKw', feeder), totals?.demandKwh, inEnergy));
  const objective = result.nearest?.objective ?? result.objective;
  if (formula !== 'losses' && objective !== null) {
    all.unshift(
      against(
        `${formula || 'the objective'} is`,
        objective,
        totals?.objective,
        formula === 'demand' ? inEnergy : amount,
      ),
    );
  }
  return { sentences: all.map(([sentence]) => sentence), stress: all[0][1] };
}

function nearestWarning(feeder: Feeder, result: Digest, baseline: Baseline): string | undefined {
  const { nearest } = result;
  if (!nearest) return undefined;
  const broken = nearest.causes.length > 0 ? `: ${causeSummary(nearest.causes)}` : '';
  if (!hasAnythingToSet(feeder)) return `As it stands, the feeder breaks limits${broken}.`;
  const totals = baseline.totalsIn(result);
  const isUnmoved = controlsOf(feeder).every((control) =>
    nearest.periods.every(
      (period, t) => positionOf(control, period) === positionOf(control, result.controlled?.periods[t]),
    ),
  );
  if (totals && isUnmoved && amount(totals.objective) === amount(nearest.objective)) {
    return `Nothing nearer was found than ${baseline.settings}, which break limits${broken}.`;
  }
  const isNoWorse = ({ kind, worst, baseline: before = NaN }: Cause): boolean =>
    (kind === 'low' ? -1 : 1) * (valueOf(worst) - before) < SAME_VALUE;
  const comfort = totals && nearest.causes.every(isNoWorse) ? ` None is broken further than ${baseline.when}.` : '';
  return `The nearest settings still break limits${broken}.${comfort}`;
}

function allowedWarning({ allowed }: Digest, baseline: Baseline): string | undefined {
  if (!allowed) return undefined;
  return `Existing violations remain, as the study allows: ${causeSummary(allowed)}. None is worse than ${baseline.when}.`;
}

/** It rests on `proof` alone: any kind of feeder may have any kind of proof. */
function proofSentence(feeder: Feeder, result: Digest): string | undefined {
  const { status, proof } = result;
  const gap = statedGap(result);
  const written = result.allowed ? 'what the study allows' : 'the limits';
  const limits = result.margin?.outcome === 'kept' ? `${written} and the margin` : written;
  const fewest = result.appraisal?.fewest;
  if (fewest?.isAnswer && status === 'feasible') {
    const best = objectiveText(feeder, fewest.best.objective);
    return `These settings keep to ${limits} under AC power flow. With more changes, the best that was found gives ${best}.`;
  }
  const byEnumeration = proof === 'enumeration' ? 'Proven: every setting was tried by AC power flow.' : undefined;
  switch (status) {
    case 'optimal': {
      const within = gap !== null && gap >= CLOSED_GAP ? ` by more than ${gapText(gap)}` : '';
      return byEnumeration ?? `Proven: no setting within ${limits} is better${within}.`;
    }
    case 'feasible':
      return proof === 'bound' && gap !== null
        ? `The search is not complete: a setting up to ${gapText(gap)} better may exist.`
        : `These settings ${result.allowed ? `keep to ${limits}` : 'meet the limits'} under AC power flow. Better ones are not ruled out.`;
    case 'infeasible':
      return byEnumeration;
    case 'violated':
      return 'Do not use these settings as they are.';
    case 'unknown':
      return undefined;
  }
}

const WITHOUT_AN_ANSWER: Partial<Record<Status, string>> = {
  infeasible: 'it is proven that no setting meets the limits.',
  unknown: 'no setting that meets the limits was found, but one may exist.',
  violated: 'these settings break a limit under AC power flow.',
};

export function droppedWarning(
  { droppedLimits = [] }: Pick<Digest, 'droppedLimits'>,
  name: Naming = String,
): string | undefined {
  if (droppedLimits.length === 0) return undefined;
  const what = listed(
    droppedLimits.map((each) =>
      each
        .split(' ')
        .map((word) => name(word))
        .join(' '),
    ),
  );
  return `The import dropped limits of the model, so this verdict may not hold for it: ${what}.`;
}

export function verdictOf(feeder: Feeder, result: Digest, circumstances: Circumstances, wording: Wording): Verdict {
  const { status, nearest } = result;
  const { tone, badge, headline: usual = badge } = STATUSES[status];
  const headline = result.allowed && status === 'feasible' ? 'Within what is allowed, but not proven optimal' : usual;
  const baseline = baselineOf(feeder);
  const periods = periodsShown(result);
  const { sentences, stress } = periods.length > 0 ? savings(feeder, result, baseline) : { sentences: [] };
  const [answer, ...others] = [WITHOUT_AN_ANSWER[status] ?? [], sentences].flat();
  const details = others.map(capitalized);
  if (periods.length > 0) {
    const totals = baseline.totalsIn(result);
    if (!totals) details.push(`The power flow has no solution at ${baseline.settings}.`);
    else if (!totals.meetsLimits && !nearest) details.push(`${capitalized(baseline.settings)} break the limits.`);
    const margin = marginSentence(feeder, result);
    if (margin) details.push(margin);
    details.push(voltageSentence(feeder, periods, wording.name));
    if (result.controlled)
      details.push(...operationSentences(feeder, periods, result.controlled.periods, wording.name));
    if (baseline.explanation) details.push(baseline.explanation);
  }
  if (!hasAnythingToSet(feeder)) details.push('There is nothing to set.');
  // A wide gap lets a rough answer count as optimal, and the headline must not hide that.
  const gap = statedGap(result) ?? 0;
  const stated = status === 'optimal' && gap > DEFAULT_GAP ? `${headline} to within ${gapText(gap)}` : headline;
  const dropped = droppedWarning(result, wording.name);
  const cautions = [
    marginCaution(feeder, result),
    unlimitedCaution(feeder, result, wording.name),
    nightVarsCaution(feeder, periods, wording.name),
  ].filter((caution) => caution !== undefined);
  const doubts = [
    dropped ? 'limits dropped' : [],
    ...cautions.map(({ qualifier }) => (nearest ? [] : (qualifier ?? []))),
  ].flat();
  const isFewest = result.appraisal?.fewest?.isAnswer;
  const qualifiers = [
    ...(result.margin?.outcome === 'kept' ? [`a margin of ${marginText(feeder, result.margin)}`] : []),
    ...(isFewest ? ['the fewest changes found'] : []),
    ...doubts,
  ];
  const qualified = (words: string): string => (qualifiers.length > 0 ? `${words}, with ${listed(qualifiers)}` : words);
  return {
    ...{
      tone: doubts.length > 0 && tone === 'good' ? 'open' : tone,
      badge: qualified(badge),
      headline: qualified(
        isFewest && status === 'feasible'
          ? capitalized(`within ${result.allowed ? 'what is allowed' : 'the limits'}`)
          : stated,
      ),
      dropped,
    },
    ...{ answer, stress, details },
    warning:
      [nearestWarning(feeder, result, baseline), allowedWarning(result, baseline)].filter(Boolean).join(' ') ||
      undefined,
    cautions: cautions.map(({ sentence }) => sentence),
    curtailment: curtailmentWords(feeder, periods),
    proof: proofSentence(feeder, result),
    stop:
      isFewest && !circumstances.cancelled
        ? undefined
        : whyItStopped(feeder, result, circumstances, wording.optionNames),
  };
}
