// How the windings of an unbalanced feeder's transformer are connected.
import { isSinglePhaseUnit, windingsOf } from '../../coils.js';
import type { Winding } from '../../phases.js';
import type { Field } from '../../schema/field.js';
import type { Statement } from '../../schema/statement.js';
import { NOT_NEGATIVE, numberSpec, UNBALANCED } from '../../schema/values.js';
import { quote } from '../../schema/wording.js';
import { listWord, numberWord, unlessZero } from '../../schema/words.js';
import type { Transformer } from '../transformer.js';

const SIDES = ['primary', 'secondary'];
const PRIMARIES = ['wye', 'delta', 'ungrounded'];
const PAIRS = PRIMARIES.flatMap((primary) => [...PRIMARIES, 'center-tap'].map((to) => `${primary}-${to}`));
const USUAL_PAIR = 'wye-wye';
const RESISTANCE = { ...NOT_NEGATIVE, ...UNBALANCED };

export const WINDINGS: Field<[Winding, Winding] | undefined> = {
  properties: {
    connection: {
      type: 'choice',
      choices: PAIRS,
      description: `The primary, then the secondary. \`wye\` is grounded. Default \`${USUAL_PAIR}\`.`,
      ...UNBALANCED,
    },
    rn1: numberSpec(['impedance'], "The resistance from the primary's neutral to ground.", RESISTANCE),
    xn1: numberSpec(['impedance'], "The reactance from the primary's neutral to ground.", UNBALANCED),
    rn2: numberSpec(['impedance'], "The resistance from the secondary's neutral to ground.", RESISTANCE),
    xn2: numberSpec(['impedance'], "The reactance from the secondary's neutral to ground.", UNBALANCED),
  },
  read(statement) {
    if (!Object.keys(WINDINGS.properties).some((key) => statement.has(key))) return undefined;
    const [primary, ...secondary] = (statement.text('connection') ?? USUAL_PAIR).split('-');
    return [windingOf(statement, primary, 1), windingOf(statement, secondary.join('-'), 2)];
  },
  write(windings) {
    if (!windings) return false;
    const pair = windings.map(({ connection }) => connection).join('-');
    const grounds = windings.flatMap(({ rGroundOhm, xGroundOhm }, side) => [
      unlessZero(`rn${side + 1}`, rGroundOhm, 'ohm'),
      unlessZero(`xn${side + 1}`, xGroundOhm, 'ohm'),
    ]);
    return [pair !== USUAL_PAIR && `connection=${pair}`, ...grounds];
  },
};

function windingOf(statement: Statement, connection: string, side: 1 | 2): Winding {
  const winding = { connection } as Winding;
  if (statement.has(`rn${side}`)) winding.rGroundOhm = statement.number(`rn${side}`);
  if (statement.has(`xn${side}`)) winding.xGroundOhm = statement.number(`xn${side}`);
  return winding;
}

/** A value for each leg of a center tap. One number serves both. */
export function perLeg(key: string, help: string, rule?: typeof NOT_NEGATIVE): Field<[number, number] | undefined> {
  return {
    properties: { [key]: numberSpec(['share'], help, { ...rule, ...UNBALANCED, orList: true }) },
    read(statement) {
      if (!statement.has(key)) return undefined;
      const legs = statement.list(key) ?? [statement.number(key), statement.number(key)];
      if (legs.length !== 2)
        statement.report('value-invalid', key, `${quote(key)} takes one number, or a list of two.`);
      else if (rule && Math.min(...legs) < 0)
        statement.report('value-out-of-range', key, `${quote(key)} may not be negative.`);
      return [legs[0], legs[1]];
    },
    write: (legs) => (legs && legs[0] === legs[1] ? numberWord(key, legs[0], '%', 100) : listWord(key, legs, '%', 100)),
  };
}

/** The default then stands in for what was meant, and must raise no second error. */
export function hasRefusedWiring(statement: Pick<Statement, 'has' | 'text'>): boolean {
  return ['phases', 'to', 'connection'].some((key) => statement.has(key) && statement.text(key) === undefined);
}

export function checkWindings(transformer: Transformer, statement: Statement): void {
  if (hasRefusedWiring(statement)) return;
  const refuse = (key: string, message: string): void => statement.report('connection-invalid', key, message);
  const connections = windingsOf(transformer).map(({ connection }) => connection);
  const isThreePhase = (transformer.phases ?? 'abc').length === 3;
  const deltas = connections.filter((connection) => connection === 'delta').length;
  for (const [side, connection] of connections.entries()) {
    const key = [`rn${side + 1}`, `xn${side + 1}`].find((key) => statement.has(key));
    if (key && connection !== 'wye')
      refuse(key, `${quote(key)} is for a wye winding, but the ${SIDES[side]} is ${connection}.`);
  }
  if (connections.includes('ungrounded') && !isThreePhase)
    refuse('connection', 'An ungrounded wye needs three phases.');
  if (transformer.leads && !(isThreePhase && deltas === 1)) {
    refuse('leads', "'leads' is for a three-phase transformer with one wye and one delta winding.");
  }
  for (const key of ['rleg', 'xleg']) {
    if (statement.has(key) && connections[1] !== 'center-tap') refuse(key, `${quote(key)} is for a center tap.`);
  }
  if (deltas > 0 && !isSinglePhaseUnit(transformer) && transformer.rPu === 0 && transformer.xPu === 0) {
    const message = 'A delta winding needs some impedance: without it the current round the delta has no one value.';
    statement.report('value-out-of-range', statement.has('x') ? 'x' : 'z', message);
  }
}
