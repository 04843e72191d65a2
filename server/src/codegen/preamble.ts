// What a reader needs to know before the equations, in any format. The lines are not yet comments.
import type { Devices } from '../engine/core/controls.js';
import type { HorizonModel } from '../engine/lp/horizon-model.js';
import { OBJECTIVE_TERMS } from '../network/feeder.js';
import { baseOhms } from '../network/segments.js';
import { reachBuses } from '../network/topology.js';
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
const CIRCUIT =
  'These are the AC equations, phase by phase, in rectangular voltages and currents. They are not convex, so a proof ' +
  'takes a global solver. A voltage without a limit is sought between 0.5 and 1.5 pu.';
const SYSTEMS = {
  balanced: 'three-phase, line to line',
  'single-phase': 'single-phase, line to neutral',
  unbalanced: 'for each phase, line to neutral',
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
  const { devices, kind } = horizon;
  const { title } = devices.feeder;
  const note = warningOf(horizon);
  return [
    // Python would take "coding:" in the first two lines for an order, so users' text comes later.
    `Optimal power flow as a mixed-integer ${kind === 'circuit' ? 'quadratic' : 'cone'} program, written by Feeder.`,
    '',
    ...(title === undefined ? [] : [`Feeder: ${quotedShort(title)}`]),
    ...(kind === 'circuit' ? [CIRCUIT] : [KINDS[kind], BOUND, PAPER]).flatMap(paragraph),
    ...(devices.feeder.droppedLimits ?? []).flatMap(({ what }) =>
      paragraph(`Warning: an import dropped ${quotedShort(what)}.`),
    ),
    ...(note ? ['', ...paragraph(`Warning: ${note}`)] : []),
    '',
    ...objectiveLines(devices),
    '',
    ...baseLines(devices),
    '',
    ...legendLines(horizon, identifiers),
  ];
}

export function warningOf(horizon: HorizonModel): string | undefined {
  if (!horizon.lawError) return infeasibilityNote(horizon);
  const percent = Number((100 * horizon.lawError).toPrecision(2));
  return `Some loads follow a power of the voltage that is not quadratic. Each is written as the nearest parabola, which is off by at most ${percent} % of its power.`;
}

function infeasibilityNote({ infeasiblePeriods, periods }: HorizonModel): string | undefined {
  const { length } = infeasiblePeriods;
  if (length === 0) return undefined;
  const listed = infeasiblePeriods.slice(0, MOST_PERIODS_LISTED).map((period) => period + 1);
  const more = length > listed.length ? ` and ${length - listed.length} more` : '';
  const when = periods.length > 1 ? ` in period${length > 1 ? 's' : ''} ${listed.join(', ')}${more}` : '';
  return `No setting meets the limits${when}. If a solver finds this model feasible, its answer breaks the AC equations.`;
}

function objectiveLines({ feeder: { objective, horizon } }: Devices): string[] {
  const terms = OBJECTIVE_TERMS.flatMap((term) => {
    const weight = objective.weights[term];
    return weight ? `${weight === 1 ? '' : `${rounded(weight)} * `}${term} in ${UNITS[term]}` : [];
  });
  const span = `${horizon.periods} period${horizon.periods > 1 ? 's' : ''} of ${rounded(horizon.hours)} h`;
  return paragraph(`Objective: ${terms.join(' + ') || '0'}, over ${span}.`);
}

function baseLines({ feeder, baseKva }: Devices): string[] {
  const isBalanced = feeder.system === 'balanced';
  const toNeutral = feeder.system === 'unbalanced' ? Math.sqrt(3) : 1;
  const firstBusAt = new Map<number, string>();
  for (const { baseKv, name } of reachBuses(feeder)) if (!firstBusAt.has(baseKv)) firstBusAt.set(baseKv, name);
  const levels = [...firstBusAt].map(([baseKv, bus]) => {
    const kv = baseKv / toNeutral;
    const [ohms, amps] = [baseOhms(kv, baseKva), baseKva / kv / (isBalanced ? Math.sqrt(3) : 1)];
    return `  ${rounded(kv)} kV, ${rounded(ohms)} ohm and ${rounded(amps)} A at the level of bus ${quotedShort(bus)}`;
  });
  const system = SYSTEMS[feeder.system];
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
