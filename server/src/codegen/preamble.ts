// What a reader needs to know before the equations, in any format. The lines are not yet comments.
import type { HorizonModel } from '../engine/balanced/model/horizon.js';
import { OBJECTIVE_TERMS } from '../network/feeder.js';
import { baseOhms } from '../network/segments.js';
import { reachBuses } from '../network/topology.js';
import type { Tree } from '../engine/balanced/tree.js';
import { VARIABLES } from './glossary.js';
import { rounded, wrapped } from './layout.js';
import { quotedShort, safeSymbol, type Identifiers } from './names.js';

const UNITS = {
  losses: 'kWh',
  demand: 'kWh',
  deviation: 'pu^4 h',
  curtailment: 'kWh',
  moves: 'steps',
  switchings: 'steps',
  peak: 'kW',
};
/** Half of an editor's window. */
const PROSE_WIDTH = 72;
const MOST_PERIODS_LISTED = 10;

const KINDS = {
  exact: 'Taps and capacitor steps are exact, with one binary for each position.',
  relaxed: "Taps and capacitor steps lie in McCormick envelopes, as in the first iteration of the paper's algorithm.",
};
const PAPER =
  'The paper: S. R. Shukla, S. Paudyal and M. R. Almassalkhi, "Efficient Distribution System Optimal Power Flow ' +
  'with Discrete Control of Load Tap Changers" (2019).';
const BOUND =
  'The optimum is a lower bound on the optimum under AC power flow. Check its settings with "feeder flow", or get ' +
  'proven ones from "feeder solve".';

const paragraph = (text: string): string[] => [...wrapped(text.split(' '), '', '', PROSE_WIDTH)];

/** With `identifiers`, the legend explains those, and otherwise the subscripts of the text format. */
export function preamble(horizon: HorizonModel, identifiers?: Identifiers): string[] {
  const { tree, kind } = horizon;
  const { title } = tree.feeder;
  const note = infeasibilityNote(horizon);
  return [
    // Python would take "coding:" in the first two lines for an order, so users' text comes later.
    'Optimal power flow as a mixed-integer cone program, written by Feeder.',
    '',
    ...(title === undefined ? [] : [`Feeder: ${quotedShort(title)}`]),
    ...[KINDS[kind], BOUND, PAPER].flatMap(paragraph),
    ...(tree.feeder.droppedLimits ?? []).flatMap(({ what }) =>
      paragraph(`Warning: an import dropped ${quotedShort(what)}.`),
    ),
    ...(note ? ['', ...paragraph(`Warning: ${note}`)] : []),
    '',
    ...objectiveLines(tree),
    '',
    ...baseLines(tree),
    '',
    ...legendLines(horizon, identifiers),
  ];
}

export function infeasibilityNote({ infeasiblePeriods, periods }: HorizonModel): string | undefined {
  const { length } = infeasiblePeriods;
  if (length === 0) return undefined;
  const listed = infeasiblePeriods.slice(0, MOST_PERIODS_LISTED).map((period) => period + 1);
  const more = length > listed.length ? ` and ${length - listed.length} more` : '';
  const when = periods.length > 1 ? ` in period${length > 1 ? 's' : ''} ${listed.join(', ')}${more}` : '';
  return `No setting meets the limits${when}. If a solver finds this model feasible, its answer breaks the AC equations.`;
}

function objectiveLines({ feeder: { objective, horizon } }: Tree): string[] {
  const terms = OBJECTIVE_TERMS.flatMap((term) => {
    const weight = objective.weights[term];
    return weight ? `${weight === 1 ? '' : `${rounded(weight)} * `}${term} in ${UNITS[term]}` : [];
  });
  const span = `${horizon.periods} period${horizon.periods > 1 ? 's' : ''} of ${rounded(horizon.hours)} h`;
  return paragraph(`Objective: ${terms.join(' + ') || '0'}, over ${span}.`);
}

function baseLines({ feeder, baseKva }: Tree): string[] {
  const isBalanced = feeder.system === 'balanced';
  const firstBusAt = new Map<number, string>();
  for (const { baseKv, name } of reachBuses(feeder)) if (!firstBusAt.has(baseKv)) firstBusAt.set(baseKv, name);
  const levels = [...firstBusAt].map(([kv, bus]) => {
    const [ohms, amps] = [baseOhms(kv, baseKva), baseKva / kv / (isBalanced ? Math.sqrt(3) : 1)];
    return `  ${rounded(kv)} kV, ${rounded(ohms)} ohm and ${rounded(amps)} A at the level of bus ${quotedShort(bus)}`;
  });
  const system = isBalanced ? 'three-phase, line to line' : 'single-phase, line to neutral';
  return [`Bases of the per unit values (${system}):`, `  ${baseKva} kVA`, ...levels];
}

function legendLines({ model, periods }: HorizonModel, identifiers?: Identifiers): string[] {
  const used = new Set<string>();
  for (const { label } of model.variables) used.add(label.symbol);
  const symbols = [...VARIABLES]
    .filter(([symbol]) => used.has(symbol))
    .map(([symbol, meaning]) => `  ${(identifiers ? safeSymbol(symbol) : symbol).padEnd(9)} ${meaning}`);
  const period = periods.length === 1 ? '' : identifiers ? ', then _p and the period' : ', then @ and the period';
  if (!identifiers) return [`Variables, with their element in brackets${period}:`, ...symbols];
  const renamed = [...identifiers.renamed].map(([name, plain]) => `  ${plain} stands for ${quotedShort(name)}`);
  return [
    `Variables, named symbol_element${period}. A position m3 is -3.`,
    ...symbols,
    ...(renamed.length > 0 ? ['', 'Elements under other names:', ...renamed] : []),
  ];
}

export function commented(mark: string, lines: readonly string[]): string[] {
  return lines.map((line) => (line ? `${mark} ${line}` : mark));
}
