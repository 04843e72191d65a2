// Between which terminals each part of a branch or device is connected.
import type { Branch, Transformer } from './feeder.js';
import type { Connection, Phases, Winding } from './phases.js';

/** Stands for ground, or a winding's neutral, beside the letters of the phases. */
export const NEUTRAL = 'n';

/** Two terminals, the positive one first: `an` is from phase a to neutral, and `ab` from a to b. */
export type Leg = string;

/** A conductor, or a pair of coils on one core: the voltage across `from` sets that across `to`. */
export interface Coil {
  from: Leg;
  to: Leg;
}

const WYE: Winding = { connection: 'wye' };

export function windingsOf({ windings }: Transformer): [Winding, Winding] {
  return windings ?? [WYE, WYE];
}

/** `turn` says to which neighbour each leg of a closed delta goes. */
export function legsOf(phases: Phases, connection: Connection = 'wye', turn: 1 | -1 = 1): Leg[] {
  if (connection === 'wye') return [...phases].map((phase) => phase + NEUTRAL);
  return phases.length < 3 ? [phases] : [...phases].map((phase, i) => phase + phases[(i + 3 + turn) % 3]);
}

/** The way round that a transformer's delta is wired, which decides its phase shift. */
export function deltaTurn(transformer: Transformer): 1 | -1 {
  const [primary, secondary] = windingsOf(transformer).map(({ connection }) => connection === 'delta');
  if (primary === secondary) return 1;
  const deltaIsHigher = transformer.primaryKv >= transformer.secondaryKv ? primary : secondary;
  return deltaIsHigher === Boolean(transformer.leads) ? 1 : -1;
}

/**
 * A transformer's `toPhases` default to `ab` for a center tap, to the first phase for a wye coil fed line to line, and
 * otherwise to its `phases`. A center tap is two coils that share their primary. A delta LTC's common phase is left out.
 * Undefined if the two ends do not fit each other.
 */
export function coilsOf(branch: Branch): Coil[] | undefined {
  const [from, to] = legsAtEnds(branch);
  const fits = from.length === to.length && [...from, ...to].every((leg) => leg.length === 2);
  return fits ? from.map((leg, i) => ({ from: leg, to: to[i] })) : undefined;
}

function legsAtEnds(branch: Branch): [Leg[], Leg[]] {
  const { phases = 'abc' } = branch;
  if (branch.kind === 'line') return [legsOf(phases), legsOf(branch.toPhases ?? phases)];
  if (branch.kind === 'ltc') {
    const legs = legsOf(phases, branch.connection);
    return [legs, branch.connection === 'delta' && phases.length !== 2 ? [] : legs];
  }
  const [primary, secondary] = windingsOf(branch).map(({ connection }) => connection);
  const turn = deltaTurn(branch);
  const from = primary === 'center-tap' ? [] : legsOf(phases, primary === 'delta' ? 'delta' : 'wye', turn);
  if (secondary === 'center-tap') {
    const { toPhases = 'ab' } = branch;
    return [[...from, ...from], toPhases.length === 2 ? [toPhases[0] + NEUTRAL, NEUTRAL + toPhases[1]] : ['']];
  }
  if (secondary === 'delta') return [from, legsOf(branch.toPhases ?? phases, 'delta', turn)];
  return [from, legsOf(branch.toPhases ?? phases.slice(0, from.length))];
}

/** The phases that some legs touch, in the order of the alphabet. */
export function phasesOfLegs(legs: readonly Leg[]): Phases {
  const letters = legs.join('');
  return (letters.includes('a') ? 'a' : '') + (letters.includes('b') ? 'b' : '') + (letters.includes('c') ? 'c' : '');
}

export function isSinglePhaseUnit(transformer: Transformer): boolean {
  const { phases = 'abc' } = transformer;
  return phases.length === (windingsOf(transformer)[0].connection === 'delta' ? 2 : 1);
}

/** The rated voltage across one coil of the primary (0) or the secondary (1). */
export function coilKv(transformer: Transformer, side: 0 | 1): number {
  const kv = side === 0 ? transformer.primaryKv : transformer.secondaryKv;
  const { connection } = windingsOf(transformer)[side];
  if (connection === 'center-tap') return kv / 2;
  return connection === 'delta' || isSinglePhaseUnit(transformer) ? kv : kv / Math.sqrt(3);
}
