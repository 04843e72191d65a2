import type { Located } from '../element.js';
import type { Phases } from '../phases.js';
import { defineKind } from '../schema/kind.js';
import { NOT_NEGATIVE, phases, POSITIVE, quantity, REQUIRED, UNBALANCED } from '../schema/values.js';
import { figure } from '../schema/wording.js';

export interface Source extends Located {
  bus: string;
  /** Default `abc`. */
  phases?: Phases;
  baseKv: number;
  /** Behind the impedance, if there is one. */
  voltagePu: number;
  rOhm?: number;
  xOhm?: number;
  /** The zero-sequence impedance. Each defaults to the positive-sequence value. */
  r0Ohm?: number;
  x0Ohm?: number;
}

export function isUsualLevel(kv: number): boolean {
  return kv >= 0.1 && kv <= 800;
}

export const SOURCE = defineKind<Source, 'declaration'>({
  shape: 'declaration',
  knownBy: 'bus',
  description: 'The root of a tree. A file may have several.',
  forms: ['source BUS base=… kV'],
  otherNames: ['substation', 'slack'],
  snippets: {
    Source: {
      prefix: 'source',
      description: 'The root of a tree',
      body: 'source ${1:1} base=${2:12.47} kV voltage=${3:1.0} pu',
    },
  },
  fields: {
    phases: phases('phases', 'The phases that it supplies.'),
    baseKv: quantity('base', 'voltage', 'The nominal voltage.', { ...REQUIRED, ...POSITIVE }),
    voltagePu: quantity('voltage', 'perUnit', 'The voltage held behind the impedance.', {
      ...POSITIVE,
      default: 1,
      alsoIn: ['voltage', (kv, _, { baseKv }) => kv / baseKv],
    }),
    rOhm: quantity('r', 'impedance', 'The resistance of the grid behind it.', { ...NOT_NEGATIVE, assumed: 0 }),
    xOhm: quantity('x', 'impedance', 'The reactance of the grid behind it.', { assumed: 0 }),
    r0Ohm: quantity('r0', 'impedance', 'The zero-sequence resistance. Default `r`.', {
      ...NOT_NEGATIVE,
      ...UNBALANCED,
      assumed: ({ rOhm = 0 }) => rOhm,
    }),
    x0Ohm: quantity('x0', 'impedance', 'The zero-sequence reactance. Default `x`.', {
      ...UNBALANCED,
      assumed: ({ xOhm = 0 }) => xOhm,
    }),
  },
  checkMagnitudes({ baseKv, voltagePu }, site) {
    if (baseKv > 0 && !isUsualLevel(baseKv)) site.doubt('base', `${figure(baseKv)} kV is no usual voltage level.`);
    if (voltagePu < 0.7 || voltagePu > 1.3) site.doubt('voltage', `${figure(voltagePu)} pu is far from 1 pu.`);
  },
});
