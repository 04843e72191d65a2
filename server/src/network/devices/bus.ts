import type { Element } from '../element.js';
import { defineKind } from '../schema/kind.js';
import { NOT_NEGATIVE, plain, POSITIVE, quantity, UNBALANCED } from '../schema/values.js';

export interface Bus extends Element {
  x?: number;
  y?: number;
  /** Behind a transformer, where the bus's nominal voltage is not the winding's. */
  baseKv?: number;
  /** Between its neutral and ground. With neither, a neutral wire is not grounded here. */
  rGroundOhm?: number;
  xGroundOhm?: number;
}

export const BUS = defineKind<Bus, 'declaration'>({
  shape: 'declaration',
  description: 'More about a bus. A bus exists, without this, once a source or a branch names it.',
  forms: ['bus NAME x=… y=…'],
  otherNames: ['node'],
  snippets: {
    Bus: { prefix: 'bus', description: 'Where the diagram draws a bus', body: 'bus ${1:1} x=${2:0} y=${3:0}' },
  },
  fields: {
    x: plain('x', 'Where the diagram draws it, from left to right.', { needs: ['y'] }),
    y: plain('y', 'Where the diagram draws it, from bottom to top.', { needs: ['x'] }),
    baseKv: quantity(
      'base',
      'voltage',
      "Behind a transformer, the nominal voltage where it is not the winding's.",
      POSITIVE,
    ),
    rGroundOhm: quantity('rn', 'impedance', 'The resistance from its neutral to ground. 0 is solid.', {
      ...NOT_NEGATIVE,
      ...UNBALANCED,
    }),
    xGroundOhm: quantity('xn', 'impedance', 'The reactance from its neutral to ground.', UNBALANCED),
  },
});
