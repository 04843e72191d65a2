// Capacitors and reactors, to ground or in series.
import type { Shunt } from '../../network/feeder.js';
import { complex, over, plus, scaled, type Complex } from '../../engine/unbalanced/flow/complex.js';
import {
  isInDelta,
  lettersOf,
  neutralUnsupported,
  partlyOpen,
  phaseCountOf,
  subjectOf,
  terminalOf,
  Unsupported,
  type Draft,
  type Hookup,
  type Terminal,
} from './draft.js';
import type { Steps } from './capacitor-steps.js';
import type { Matrices } from './line-data.js';
import { addLine } from './lines.js';
import { flagOf, isEnabled, isSwitchedOut, last, valueOf, type DssObject } from './model.js';
import { complexOf, numbersOf, positiveOf, tidy, triangleOf } from './values.js';

const NONE = { positive: 0 };

export function terminalsOf(object: DssObject): [Terminal, Terminal] {
  const count = phaseCountOf(object);
  const conductors = count === 1 && isInDelta(object) ? 2 : count;
  const first = terminalOf(last(object, 'bus1'), `${object.name}_1`, count, conductors);
  const second = isInDelta(object) ? undefined : last(object, 'bus2');
  return [first, second ? terminalOf(second, '', count) : { bus: first.bus, nodes: first.nodes.map(() => 0) }];
}

function isInSeries(object: DssObject): boolean {
  const [first, second] = terminalsOf(object);
  return first.bus !== second.bus && second.nodes.some((node) => node !== 0);
}

/** `share` is 1/3 for a floating wye, which is a delta of a third of its admittance. */
function bankHookup(draft: Draft, object: DssObject): Hookup & { share: number } {
  const [{ bus, nodes }, { nodes: returns }] = terminalsOf(object);
  const count = phaseCountOf(object);
  if (count === 1) {
    const phases = lettersOf([...nodes, ...returns].filter((node) => node !== 0));
    if (phases === '') throw neutralUnsupported();
    return { bus, phases, share: 1, ...(phases.length === 2 && { connection: 'delta' }) };
  }
  const phases = lettersOf(nodes);
  if (!isInDelta(object) && returns.every((node) => node === 0)) return { bus, phases, share: 1 };
  if (count === 2) throw new Unsupported('two-phase bank[s] that are not grounded', 'Write single-phase ones.');
  if (isInDelta(object)) return { bus, phases, connection: 'delta', share: 1 };
  if (new Set(returns).size > 1 || draft.groundings.has(`${bus}.${returns[0]}`)) throw neutralUnsupported();
  draft.claimNeutral(bus, returns[0], object);
  return { bus, phases, connection: 'delta', share: 1 / 3 };
}

/** The square of the rated kV across one leg, times the legs, times 1000: the ohms of each in a bank of 1 kvar. */
function ohmsAtOneKvar(object: DssObject): number {
  const count = phaseCountOf(object);
  return (1000 * count * valueOf(object, 'kv', 12.47, positiveOf) ** 2) / (count === 1 || isInDelta(object) ? 1 : 3);
}

function addSeries(draft: Draft, object: DssObject, values: Omit<Matrices, 'c'>): void {
  const amps = valueOf(object, 'normamps', 0);
  addLine(draft, object, { ...values, c: NONE, conductors: phaseCountOf(object), length: 1, amps });
}

export function addCapacitor(draft: Draft, object: DssObject, bank: Readonly<Steps>): void {
  const hasFilter = ['r', 'xl', 'harm'].some((name) =>
    valueOf(object, name, 0, (word) => Number(numbersOf(word).some(Boolean))),
  );
  if (bank.given === 'cmatrix' || hasFilter) {
    throw new Unsupported('capacitor[s] with a matrix, a resistor or a reactor', 'Give only kvar and kV.');
  }
  const { steps, given, states } = bank;
  const sizes = given === 'cuf' ? bank.microfarads : bank.kvars;
  if (sizes.some((other) => other !== sizes[0])) {
    throw new Unsupported('capacitor[s] with unequal steps', 'Write one for each step.');
  }
  if (states.length < steps) {
    throw new Unsupported('capacitor[s] that gained steps without a state', "Give 'states' after 'numsteps'.");
  }
  const kvarPerUnit = given === 'cuf' ? 2e-6 * Math.PI * draft.script.options.frequency * ohmsAtOneKvar(object) : 1;
  const qKvar = tidy(sizes[0] * kvarPerUnit * steps);
  const off = steps - states.filter(Boolean).length;
  if (isInSeries(object)) {
    addSeries(draft, object, { r: NONE, x: { positive: (-ohmsAtOneKvar(object) * steps) / (qKvar * (steps - off)) } });
  } else if (qKvar === 0 || !isEnabled(object)) draft.log.leaveOut('disabled or empty element[s]', subjectOf(object));
  else {
    if (object.opened.size > 0 && !isSwitchedOut(object)) throw partlyOpen();
    const { share: _, ...hookup } = bankHookup(draft, object);
    const ratedKv = valueOf(object, 'kv', 12.47, positiveOf);
    if (steps > 1 && isInDelta(object)) {
      draft.log.warn(
        'delta capacitor[s] with several steps',
        subjectOf(object),
        'OpenDSS may give them more vars than they are rated for.',
      );
    }
    const on = object.opened.size > 0 ? 0 : steps - off;
    draft.feeder.capacitors.push({ ...draft.element(object), ...hookup, qKvar, ratedKv, steps, on });
  }
}

/** The impedance of each leg, where the legs are not coupled. */
export function reactorOhms(draft: Draft, object: DssObject): Complex {
  const given = last(object, 'kvar', 'x', 'z', 'lmh')?.name;
  const resistor = last(object, 'r', 'z');
  const pair = valueOf(object, 'z', 0, (word) => complexOf(word).im);
  const r = resistor?.name === 'z' ? complexOf(resistor).re : valueOf(object, 'r', 0);
  let x = ohmsAtOneKvar(object) / valueOf(object, 'kvar', 100);
  if (given === 'x') x = valueOf(object, 'x', 0);
  else if (given === 'z') x = pair;
  else if (given === 'lmh') x = 2e-3 * Math.PI * draft.script.options.frequency * valueOf(object, 'lmh', 0);
  const parallel = valueOf(object, 'rp', 0);
  return parallel ? over(complex(1), plus(over(complex(1), complex(r, x)), complex(1 / parallel))) : complex(r, x);
}

/** True if it runs from a neutral to ground. The transformer that has the neutral takes it up. */
export function addGrounding(draft: Draft, object: DssObject): boolean {
  if (draft.idleGroundings.has(object)) return true;
  const [{ bus, nodes }, second] = terminalsOf(object);
  if (nodes.length !== 1 || nodes[0] <= 3 || second.nodes[0] !== 0) return false;
  if (draft.groundings.has(`${bus}.${nodes[0]}`)) throw neutralUnsupported();
  if (!isSwitchedOut(object)) draft.groundings.set(`${bus}.${nodes[0]}`, reactorOhms(draft, object));
  return true;
}

export function addReactor(draft: Draft, object: DssObject): void {
  const coupling = last(object, 'kvar', 'x', 'z', 'lmh', 'rmatrix', 'xmatrix', 'z1')?.name ?? '';
  const isCoupled = coupling === 'z1' || coupling.endsWith('matrix');
  if (coupling === 'z1' && phaseCountOf(object) === 2) {
    throw new Unsupported('two-phase reactor[s] with Z1', 'Give RMatrix and XMatrix.');
  }
  if (isCoupled && (!isInSeries(object) || flagOf(object, 'parallel') || last(object, 'z2'))) {
    throw new Unsupported('coupled reactor[s] to ground, in parallel or with Z2', 'Give R and X for each phase.');
  }
  if (coupling === 'z1') {
    const [z1, z0 = z1] = ['z1', 'z0'].flatMap((name) => last(object, name) ?? []).map(complexOf);
    const zero = phaseCountOf(object) === 1 ? z1 : z0;
    return addSeries(draft, object, { r: { positive: z1.re, zero: zero.re }, x: { positive: z1.im, zero: zero.im } });
  }
  if (isCoupled) {
    const [r, x] = ['rmatrix', 'xmatrix']
      .map((name) => last(object, name))
      .map((word) => (word ? triangleOf(word, phaseCountOf(object)) : NONE));
    return addSeries(draft, object, { r, x });
  }
  const ohms = reactorOhms(draft, object);
  if (isInSeries(object)) return addSeries(draft, object, { r: { positive: ohms.re }, x: { positive: ohms.im } });
  if (isSwitchedOut(object)) return draft.log.leaveOut('disabled or empty element[s]', subjectOf(object));
  if (object.opened.size > 0) throw partlyOpen();
  const { share, ...hookup } = bankHookup(draft, object);
  const shunt: Shunt = { ...draft.element(object), ...hookup, pKw: 0, qKvar: 0 };
  const legs = phaseCountOf(object) * share;
  draft.shuntsAtOneKv.set(shunt, scaled(over(complex(1), complex(ohms.re, -ohms.im)), 1000 * legs));
  draft.feeder.shunts.push(shunt);
}
