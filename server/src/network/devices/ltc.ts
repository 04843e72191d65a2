import type { Connection } from '../phases.js';
import { defineKind } from '../schema/kind.js';
import { choice, NOT_NEGATIVE, phases, quantity, UNBALANCED } from '../schema/values.js';
import { checkImpedance, LOOP, OPEN, type BranchEnds } from './parts/branch.js';
import { RATING } from './parts/rating.js';
import { tapChangerField, type TapChanger } from './parts/tap-changer.js';

/**
 * The ratio acts on the voltage of `from`; the impedance follows, toward `to`. One tap moves all its phases. For a tap
 * on each phase, put single-phase LTCs side by side.
 */
export interface Ltc extends BranchEnds {
  kind: 'ltc';
  /**
   * A `delta` unit has two phases. It regulates the voltage between them, and the second passes straight through.
   * Units on `ab` and `cb` make an open delta.
   */
  connection?: Connection;
  rOhm: number;
  xOhm: number;
  tapChanger: TapChanger;
}

export const LTC = defineKind<Ltc, 'branch'>({
  shape: 'branch',
  description:
    "A load tap changer or regulator: the ideal ratio 1 + step × (tap − neutral) on A's voltage, then the impedance toward B.",
  forms: ['ltc NAME A -> B taps=-16..16 step=0.625 %'],
  otherNames: ['regulator', 'reg', 'oltc'],
  snippets: {
    LTC: {
      prefix: 'ltc',
      description: 'A load tap changer or regulator',
      body: 'ltc ${1:T1} ${2:1} -> ${3:2} taps=${4:-16}..${5:16} step=${6:0.625} %',
    },
    'Regulator bank': {
      prefix: 'ltc-phases',
      description: 'A regulator on each phase of an unbalanced feeder',
      body: [
        'ltc ${1:R}a ${2:1} -> ${3:2} phases=a taps=-16..16 step=0.625 %',
        'ltc $1b $2 -> $3 phases=b taps=-16..16 step=0.625 %',
        'ltc $1c $2 -> $3 phases=c taps=-16..16 step=0.625 %',
      ],
    },
  },
  fields: {
    phases: phases('phases', 'The phases that its one tap moves.'),
    connection: choice(
      'connection',
      ['wye', 'delta'],
      'A `delta` unit regulates between two phases, and the second passes straight through.',
      { ...UNBALANCED, assumed: 'wye' },
    ),
    rOhm: quantity('r', 'impedance', 'The resistance.', { ...NOT_NEGATIVE, default: 0 }),
    xOhm: quantity('x', 'impedance', 'The reactance.', { default: 0 }),
    tapChanger: tapChangerField('required'),
    rating: RATING,
    open: OPEN,
    loop: LOOP,
  },
  checkMagnitudes: checkImpedance,
});
