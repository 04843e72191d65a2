// The vars of generators that hold a voltage, by Newton's method around the power flow.
// Each either holds its voltage, or gives all that it can and stays below it, or takes all that it can and stays above it.
import type { HeldVoltage } from '../../core/inverters.js';
import { clamp } from '../../core/numbers.js';
import { HELD_VOLTAGE_TOLERANCE } from '../../core/tolerances.js';

export interface Holder extends HeldVoltage {
  inverter: number;
  node: number;
}

interface Flow {
  /** Squared voltages, and the vars of each inverter, which the next solve takes. */
  v: Float64Array;
  vars: Float64Array;
}

/** Solves at the flow's vars, from the latest solution if `isWarm`. */
type Solve = (isWarm: boolean) => boolean;

const MOST_STEPS = 40;
const MOST_HALVINGS = 20;
/** In per unit: the change of vars that measures their effect. */
const NUDGE = 1e-5;
/** Added to each holder's effect on its own voltage. Holders on one bus then share, and one at an ideal source saturates. */
const LEAST_EFFECT = 1e-9;
/** Where the load collapses without them, the holders start at these shares of all that they can give. */
const STARTS = [0, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1];

/** Leaves the solution in the flow. False if it finds none. */
export function holdVoltages(flow: Flow, holders: readonly Holder[], solve: Solve): boolean {
  const solveAt = (vars: readonly number[], isWarm = true): boolean => {
    holders.forEach(({ inverter }, h) => (flow.vars[inverter] = vars[h]));
    return solve(isWarm);
  };
  const starts = STARTS.map((share) => holders.map(({ qLow, qHigh }) => clamp(share * qHigh, qLow, qHigh)));
  let vars = starts.find((start) => solveAt(start, false));
  for (let step = 0; vars && step < MOST_STEPS; step++) {
    const now: number[] = vars;
    const lacks = holders.map(({ node, voltagePu }) => voltagePu ** 2 - flow.v[node]);
    if (holders.every((holder, h) => isAtRest(holder, now[h], lacks[h]))) return true;
    const effects = effectsAt(flow, holders, now, solveAt);
    if (!effects) return false;
    const aim = linearRest(holders, now, lacks, effects);
    vars = undefined;
    for (let share = 1; !vars && share > 2 ** -MOST_HALVINGS; share /= 2) {
      const tried = share === 1 ? aim : aim.map((q, h) => now[h] + share * (q - now[h]));
      if (solveAt(tried)) vars = tried;
    }
  }
  return false;
}

function isAtRest({ voltagePu, qLow, qHigh }: Holder, q: number, lack: number): boolean {
  return Math.abs(lack) <= HELD_VOLTAGE_TOLERANCE * voltagePu ** 2 || q === (lack > 0 ? qHigh : qLow);
}

/** By holder, what a unit of its vars adds to each holder's squared voltage. */
function effectsAt(
  { v }: Flow,
  holders: readonly Holder[],
  vars: readonly number[],
  solveAt: (vars: readonly number[]) => boolean,
): number[][] | undefined {
  const before = holders.map(({ node }) => v[node]);
  const effects: number[][] = [];
  for (const h of holders.keys()) {
    if (!solveAt(vars.with(h, vars[h] + NUDGE))) return undefined;
    effects.push(holders.map(({ node }, k) => (v[node] - before[k]) / NUDGE + (k === h ? LEAST_EFFECT : 0)));
  }
  return effects;
}

/** Where the holders come to rest in the linear model. It changes the first that is in the wrong state (Murty's rule). */
function linearRest(holders: readonly Holder[], vars: number[], lacks: number[], effects: number[][]): number[] {
  const ends = holders.map(({ qLow, qHigh }, h): number | undefined => [qLow, qHigh].find((end) => end === vars[h]));
  let aim = vars;
  for (let pivots = 0; pivots < 10 * holders.length ** 2; pivots++) {
    const rows = holders.map((_, k) => {
      const end = ends[k];
      if (end === undefined) return [...effects.map((ofHolder) => ofHolder[k]), lacks[k]];
      return [...holders.map((__, h) => Number(h === k)), end - vars[k]];
    });
    const changes = solveLinear(rows);
    aim = changes.map((change, h) => ends[h] ?? vars[h] + change);
    const wrong = holders.findIndex((holder, k) => {
      if (ends[k] === undefined) return aim[k] < holder.qLow || aim[k] > holder.qHigh;
      const lack = changes.reduce((rest, change, h) => rest - effects[h][k] * change, lacks[k]);
      return !isAtRest(holder, aim[k], lack);
    });
    if (wrong < 0) break;
    ends[wrong] = ends[wrong] === undefined ? clamp(aim[wrong], holders[wrong].qLow, holders[wrong].qHigh) : undefined;
  }
  return aim.map((q, h) => clamp(q, holders[h].qLow, holders[h].qHigh));
}

/** Gauss-Jordan elimination with partial pivoting. Each row ends with its right-hand side. */
function solveLinear(rows: number[][]): number[] {
  const size = rows.length;
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    for (let i = 0; i < size; i++) {
      const factor = i === k ? 0 : rows[i][k] / rows[k][k];
      for (let j = k; factor !== 0 && j <= size; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, k) => row[size] / row[k]);
}
