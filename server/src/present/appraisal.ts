// What an answer costs and how far it holds, in sentences and in the rows of a table.
import { marginText } from '../diagnostics/margin-unmet.js';
import { listed, signed } from '../diagnostics/phrases.js';
import type { Changed, Fewest, LoadRangeEnd, Worth } from '../engine/appraisal/types.js';
import type { Settings } from '../engine/core/result.js';
import type { Feeder } from '../network/feeder.js';
import { scaleOf } from '../network/voltage-scale.js';
import { baselineOf } from './baseline.js';
import { controlsOf, movesOf, positionOf } from './controls.js';
import { formulaOf } from './curtailment.js';
import type { Digest } from './digest.js';
import { amount, counted, decimal, energy, percent, percentOf } from './numbers.js';
import { pointText, type Naming } from './voltages.js';

const MOST_NAMED = 6;

export const WORTH_TITLE = 'What each change is worth';
export const WORTH_COLUMNS = { name: 'Device', change: 'Change', alone: 'Saves alone', undone: 'Lost if undone' };

/** Each cell of a row, and after a figure whether the limits then break. */
export interface WorthRow extends Changed, Record<keyof typeof WORTH_COLUMNS, string> {
  breaks: { alone: boolean; undone: boolean };
}

/** How a host calls the options. */
export interface AppraisalNames {
  full: string;
  /** Where it has no button for them. */
  fewest?: string;
}

export const APPRAISAL_FLAGS: AppraisalNames = { full: '--appraise full', fewest: '--fewest-changes' };

/** In kW or kWh, where the objective is only the losses or only the demand. */
export function objectiveText(feeder: Feeder, value: number): string {
  return ['losses', 'demand'].includes(formulaOf(feeder.objective)) ? energy(value, feeder) : amount(value);
}

function aimOf({ objective }: Feeder): string {
  const formula = formulaOf(objective);
  return /^\w+$/.test(formula) ? formula : 'the objective';
}

/** Such as "+7 → +3", or over a horizon "5 moves". Empty for a dispatch over a horizon, which no one figure sums up. */
function settingChange(feeder: Feeder, result: Digest, { kind, name }: Changed, periods: readonly Settings[]): string {
  const [now] = periods;
  if (kind === 'source') return periods.length > 1 ? '' : `to ${scaleOf(feeder).text(now.sources?.[name] ?? NaN)}`;
  if (kind === 'dispatch') {
    const { pKw = 0, qKvar = 0 } = now.dispatch?.[name] ?? {};
    return periods.length > 1 ? '' : `to ${decimal(pKw, 1)} kW, ${decimal(qKvar, 1)} kvar`;
  }
  const control = controlsOf(feeder).find((it) => it.name === name && (it.kind === 'taps') === (kind === 'tap'));
  if (!control) return '';
  if (periods.length > 1) return counted(movesOf(control, periods), kind === 'tap' ? 'move' : 'switching');
  const positions = [result.controlled?.periods[0], now].map((settings) => positionOf(control, settings));
  return positions.map(kind === 'tap' ? signed : String).join(' → ');
}

export function worthRows(feeder: Feeder, result: Digest): WorthRow[] {
  const figure = (worth: Worth | null): string => (worth ? objectiveText(feeder, worth.saving) : 'no power flow');
  return (result.appraisal?.changes ?? []).map(({ kind, name, alone, undone }) => ({
    ...{ kind, name, change: settingChange(feeder, result, { kind, name }, result.periods) },
    ...{ alone: figure(alone), undone: figure(undone) },
    breaks: { alone: alone?.meetsLimits === false, undone: undone?.meetsLimits === false },
  }));
}

/** Says how to read the table. */
export function worthLegend(feeder: Feeder): string {
  const { settings } = baselineOf(feeder);
  return `The figures are changes in ${aimOf(feeder)}. Alone: ${settings} with only that change. Undone: the answer without it.`;
}

export function marginSentence(feeder: Feeder, { margin }: Digest): string | undefined {
  if (margin?.outcome !== 'kept') return undefined;
  const { cost, objectiveWithout } = margin;
  const exception = feeder.allowExistingViolations ? `, except where it is nearer ${baselineOf(feeder).when},` : '';
  const subject = `A margin of ${marginText(feeder, margin)} inside each voltage limit${exception}`;
  const without = objectiveText(feeder, objectiveWithout);
  if (objectiveText(feeder, objectiveWithout + cost) === without) return `${subject} costs nothing.`;
  const share = percentOf(cost, Math.abs(objectiveWithout));
  return `${subject} costs ${objectiveText(feeder, cost)}${share ? ` (${share})` : ''}: ${aimOf(feeder)} would be ${without} without it.`;
}

/** Whether they are another answer than the result's own. */
export function isAlternative({ changes, best, isAnswer }: Fewest): boolean {
  return !isAnswer && changes.length < best.changes;
}

export function fewestSentence(
  feeder: Feeder,
  result: Digest,
  names: AppraisalNames,
  name: Naming = String,
): string | undefined {
  const fewest = result.appraisal?.fewest;
  if (!fewest || fewest.best.changes === 0) return undefined;
  const { within, changes, objective, best, voltagesPu, unlimited, isAnswer, isCutShort } = fewest;
  const near = `within ${percent(within)} of the best`;
  const further = isCutShort && changes.length > 1 ? ` ${names.full} searches further.` : '';
  if (changes.length === best.changes)
    return best.changes === 1 ? undefined : `No answer with fewer changes was found ${near}.${further}`;
  const scale = scaleOf(feeder);
  const shown = changes.slice(0, MOST_NAMED).map((change) => {
    const setting = fewest.periods.length === 1 ? settingChange(feeder, result, change, fewest.periods) : '';
    return `${name(change.name)} ${setting}`.trimEnd();
  });
  const rest = changes.length > MOST_NAMED ? [`${decimal(changes.length - MOST_NAMED)} more`] : [];
  const count = `${counted(changes.length, 'change')} in place of ${decimal(best.changes)}`;
  const opening =
    changes.length === 0
      ? `With no change at all, the feeder meets the limits and comes ${near}.`
      : `${count} ${changes.length === 1 ? 'comes' : 'come'} ${near}: ${listed([...shown, ...rest])}.`;
  const loss = objectiveText(feeder, Math.abs(objective - best.objective));
  const voltages = voltagesPu
    ? `, with the limited buses from ${scale.figure(voltagesPu[0])} to ${scale.text(voltagesPu[1])}`
    : '';
  return [
    opening,
    `That gives ${objectiveText(feeder, objective)}, which is ${loss} ${objective < best.objective ? 'less' : 'more'}${voltages}.`,
    !isAnswer &&
      unlimited &&
      `It leaves ${pointText(feeder, unlimited.worst, name)}, which has no limit, at ${scale.text(unlimited.worst.voltagePu)}.`,
    !isAnswer && names.fewest && `${names.fewest} makes it the answer.`,
    further.trim(),
  ]
    .filter(Boolean)
    .join(' ');
}

function failureText(feeder: Feeder, { percent: last, beyond }: LoadRangeEnd, way: number, name: Naming): string[] {
  if (!beyond) return [];
  const { violation, period } = beyond;
  const at = (what: string): string[] => [
    `At ${last + way} %, ${what}${feeder.horizon.periods > 1 ? ` in period ${period}` : ''}.`,
  ];
  if (!violation) return at('the power flow has no solution');
  if (violation.kind === 'rating') return at(`${name(violation.branch)} is overloaded`);
  if (violation.kind === 'exchange')
    return at(`source ${name(violation.bus)} passes its limit on ${violation.direction}`);
  const scale = scaleOf(feeder);
  const side = violation.voltagePu < violation.limitPu ? 'falls below' : 'rises above';
  return at(`${pointText(feeder, violation, name)} ${side} ${Number(scale.figure(violation.limitPu))} ${scale.unit}`);
}

export function loadRangeSentence(feeder: Feeder, { appraisal }: Digest, name: Naming = String): string | undefined {
  if (!appraisal?.loadRange || feeder.loads.length === 0) return undefined;
  const { low, high } = appraisal.loadRange;
  const range =
    low.percent === high.percent
      ? 'only at the stated load'
      : `from ${low.percent} % to ${high.beyond ? '' : 'at least '}${high.percent} % of the stated load`;
  const limits = feeder.allowExistingViolations ? 'keep to what the study allows' : 'keep the limits';
  const failures = [...failureText(feeder, low, -1, name), ...failureText(feeder, high, 1, name)];
  return [`Left as they are, these settings ${limits} ${range}.`, ...failures].join(' ');
}

/** `wasStopped` is for a solve that was cancelled, or reached its time limit. */
export function omissionSentence(
  { appraisal }: Digest,
  wasStopped: boolean,
  names: AppraisalNames,
): string | undefined {
  if (!appraisal) return undefined;
  const parts = { changes: 'the worth of each change', fewest: 'the fewest changes', loadRange: 'the range of load' };
  const omitted = Object.entries(parts).flatMap(([part, words]) => (part in appraisal ? [] : [words]));
  if (omitted.length === 0) return undefined;
  return wasStopped
    ? `There was no time left for ${listed(omitted)}.`
    : `Left out, as too much work for a study of this size: ${listed(omitted)}. ${names.full} allows more.`;
}
