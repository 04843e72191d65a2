// How the windings of an unbalanced feeder's transformer are connected.
import { isSinglePhaseUnit, windingsOf } from '../../network/coils.js';
import type { Transformer } from '../../network/feeder.js';
import type { Winding } from '../../network/phases.js';
import { quote } from '../problems.js';
import type { Entry } from './entry.js';

const SIDES = ['primary', 'secondary'];

export function withWindings(entry: Entry, nameplate: Transformer): Transformer {
  const [primary, ...secondary] = (entry.text('connection') ?? 'wye-wye').split('-');
  const isStated = ['connection', 'rn1', 'xn1', 'rn2', 'xn2'].some((key) => entry.has(key));
  const transformer: Transformer = {
    ...nameplate,
    toPhases: entry.text('to'),
    windings: isStated ? [windingOf(entry, primary, 1), windingOf(entry, secondary.join('-'), 2)] : undefined,
    leads: entry.flag('leads'),
    coreAtSecondary: entry.text('core') === 'secondary' || undefined,
    legRPu: legsOf(entry, 'rleg'),
    legXPu: legsOf(entry, 'xleg'),
  };
  if (!hasRefusedWiring(entry)) checkWindings(entry, transformer);
  return transformer;
}

/** The default then stands in for what was meant, and must raise no second error. */
export function hasRefusedWiring(entry: Entry): boolean {
  return entry.values.some(({ key, text }) => text === undefined && ['phases', 'to', 'connection'].includes(key));
}

function windingOf(entry: Entry, connection: string, side: 1 | 2): Winding {
  const winding = { connection } as Winding;
  if (entry.has(`rn${side}`)) winding.rGroundOhm = entry.number(`rn${side}`);
  if (entry.has(`xn${side}`)) winding.xGroundOhm = entry.number(`xn${side}`);
  return winding;
}

function legsOf(entry: Entry, key: 'rleg' | 'xleg'): [number, number] | undefined {
  if (!entry.has(key)) return undefined;
  const legs = entry.value(key)?.list ?? [entry.number(key), entry.number(key)];
  if (legs.length !== 2) entry.report('value-invalid', key, `${quote(key)} takes one number, or a list of two.`);
  else if (key === 'rleg' && Math.min(...legs) < 0)
    entry.report('value-out-of-range', key, "'rleg' may not be negative.");
  return [legs[0], legs[1]];
}

function checkWindings(entry: Entry, transformer: Transformer): void {
  const refuse = (key: string, message: string): void => entry.report('connection-invalid', key, message);
  const connections = windingsOf(transformer).map(({ connection }) => connection);
  const isThreePhase = (transformer.phases ?? 'abc').length === 3;
  const deltas = connections.filter((connection) => connection === 'delta').length;
  for (const [side, connection] of connections.entries()) {
    const key = [`rn${side + 1}`, `xn${side + 1}`].find((key) => entry.has(key));
    if (key && connection !== 'wye')
      refuse(key, `${quote(key)} is for a wye winding, but the ${SIDES[side]} is ${connection}.`);
  }
  if (connections.includes('ungrounded') && !isThreePhase)
    refuse('connection', 'An ungrounded wye needs three phases.');
  if (transformer.leads && !(isThreePhase && deltas === 1)) {
    refuse('leads', "'leads' is for a three-phase transformer with one wye and one delta winding.");
  }
  for (const key of ['rleg', 'xleg']) {
    if (entry.has(key) && connections[1] !== 'center-tap') refuse(key, `${quote(key)} is for a center tap.`);
  }
  if (deltas > 0 && !isSinglePhaseUnit(transformer) && transformer.rPu === 0 && transformer.xPu === 0) {
    const message = 'A delta winding needs some impedance: without it the current round the delta has no one value.';
    entry.report('value-out-of-range', entry.has('x') ? 'x' : 'z', message);
  }
}
