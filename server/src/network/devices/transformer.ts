import type { Phases, Winding } from '../phases.js';
import { givenWith } from '../schema/field.js';
import { defineKind } from '../schema/kind.js';
import type { Statement } from '../schema/statement.js';
import {
  choice,
  flag,
  NOT_NEGATIVE,
  numberSpec,
  phases,
  POSITIVE,
  quantity,
  REQUIRED,
  UNBALANCED,
} from '../schema/values.js';
import { figure } from '../schema/wording.js';
import { number, numberWord, type Word } from '../schema/words.js';
import { LOOP, OPEN, type BranchEnds } from './parts/branch.js';
import { ratingIn } from './parts/rating.js';
import { tapChangerField, type TapChanger } from './parts/tap-changer.js';
import { checkWindings, perLeg, WINDINGS } from './parts/windings.js';

/**
 * The primary is at `from`. The impedance stands on the side without the tap changer.
 *
 * A transformer with one coil on each side is a single-phase unit, and its `primaryKv` and `secondaryKv` are across the
 * coils (240 V for a center tap). Otherwise they are line to line. Units side by side make a bank: `a` to `ab` and
 * `b` to `bc` are an open wye–open delta.
 */
export interface Transformer extends BranchEnds {
  kind: 'transformer';
  /** Its phases at `to`. For the default, see `coilsOf`. */
  toPhases?: Phases;
  /** The primary and the secondary. Default wye and wye. */
  windings?: [Winding, Winding];
  sizeKva: number;
  primaryKv: number;
  secondaryKv: number;
  /** Per unit on the transformer's own size. */
  rPu: number;
  xPu: number;
  /** Drawn at rated voltage, in the middle of the impedance. */
  ironKw?: number;
  magnetizingKvar?: number;
  /**
   * A center tap's `rPu` and `xPu` are with the whole secondary loaded. These are with each leg loaded alone, per unit on
   * the whole size. The defaults are those of an interlaced winding: 1.5 × `rPu` and 1.2 × `xPu`.
   */
  legRPu?: [number, number];
  legXPu?: [number, number];
  /** Puts the core's draw across the secondary, or the first leg of a center tap, as OpenDSS does. */
  coreAtSecondary?: boolean;
  /** Between wye and delta, the lower voltage leads the higher by 30° (Dy11). By default it lags (Dy1, as in ANSI). */
  leads?: boolean;
  /** Its ratio scales the rated voltage of the winding on `tapSide`. */
  tapChanger?: TapChanger;
  tapSide?: 'primary' | 'secondary';
}

const RATED = { ...REQUIRED, ...POSITIVE };

export const TRANSFORMER = defineKind<Transformer, 'branch'>({
  shape: 'branch',
  description: 'Joins two voltage levels, from nameplate data. The primary is at A. A tap changer is optional.',
  forms: ['transformer NAME A -> B size=… kVA primary=… kV secondary=… kV r=… % x=… %'],
  otherNames: ['xfmr', 'trafo'],
  snippets: {
    Transformer: {
      prefix: 'transformer',
      description: 'A transformer by its nameplate',
      body: 'transformer ${1:T1} ${2:1} -> ${3:2} size=${4:500} kVA primary=${5:12.47} kV secondary=${6:0.48} kV r=${7:1} % x=${8:5} %',
    },
  },
  fields: {
    phases: phases(
      'phases',
      'The phases at A. Default `abc`. A unit with one coil a side is rated by the voltage across its coils.',
    ),
    toPhases: phases('to', 'The phases at B. Default those at A, or `ab` for a center tap.', (unit) =>
      unit.windings?.[1].connection === 'center-tap' ? 'ab' : (unit.phases ?? 'abc'),
    ),
    windings: WINDINGS,
    sizeKva: quantity('size', 'apparentPower', 'The rated power, on which the percentages are based.', RATED),
    primaryKv: quantity('primary', 'voltage', 'The rated voltage of the winding at A.', RATED),
    secondaryKv: quantity('secondary', 'voltage', 'The rated voltage of the winding at B.', RATED),
    rPu: quantity('r', 'share', 'The resistance. On an unbalanced feeder it may be negative, as in a star.', {
      or: ['copper'],
      instead: { copper: numberSpec(['activePower'], 'The loss in the windings at rated power.', NOT_NEGATIVE) },
      otherwise: (statement, { sizeKva }) => statement.number('copper') / sizeKva,
    }),
    xPu: quantity('x', 'share', 'The reactance.', {
      or: ['z'],
      instead: { z: numberSpec(['share'], 'The impedance, or short-circuit voltage.', NOT_NEGATIVE) },
      otherwise: (statement, { rPu }) => Math.sqrt(statement.number('z') ** 2 - rPu ** 2),
      write: reactanceWord,
    }),
    ironKw: quantity('iron', 'activePower', 'The loss in the core at rated voltage.', { ...NOT_NEGATIVE, assumed: 0 }),
    magnetizingKvar: quantity(
      'magnetizing',
      'reactivePower',
      'What the core draws at rated voltage. A percentage is the no-load current, iron loss included.',
      { ...NOT_NEGATIVE, assumed: 0, alsoIn: ['share', varsOfNoLoadCurrent] },
    ),
    legRPu: perLeg(
      'rleg',
      'The resistance with one leg of a center tap loaded, or a list for the two. Default 1.5 × `r`.',
      NOT_NEGATIVE,
    ),
    legXPu: perLeg(
      'xleg',
      'The reactance with one leg of a center tap loaded, or a list for the two. Default 1.2 × `x`.',
    ),
    coreAtSecondary: {
      ...choice(
        'core',
        ['middle', 'secondary'],
        'Where the core draws: in the middle of the impedance, the default, or across the secondary.',
        UNBALANCED,
      ),
      read: (statement) => statement.text('core') === 'secondary' || undefined,
      write: (isAtSecondary) => isAtSecondary && 'core=secondary',
    },
    leads: flag(
      'leads',
      'Between wye and delta, the lower voltage leads the higher by 30°. By default it lags.',
      UNBALANCED,
    ),
    tapChanger: givenWith('taps', tapChangerField('optional')),
    tapSide: {
      ...givenWith(
        'taps',
        choice('side', ['primary', 'secondary'], 'The winding whose rated voltage the taps scale.', {
          default: 'primary',
          needs: ['taps'],
        }),
      ),
      write: (side, { tapChanger }) => tapChanger && side === 'secondary' && 'side=secondary',
    },
    rating: ratingIn(['apparentPower'], 'The most that it may carry. Without it there is no limit.'),
    open: OPEN,
    loop: LOOP,
  },
  listed: ['leads', 'rn1', 'xn1', 'rn2', 'xn2', 'core', 'rleg', 'xleg'],
  check(transformer, statement) {
    // The balanced bounds hold only where no branch has a negative loss.
    if (statement.number('r') < 0 && statement.surroundings.system !== 'unbalanced') {
      statement.report('value-out-of-range', 'r', "'r' may not be negative.");
    }
    if (statement.number('z') < transformer.rPu) {
      const message = `The impedance cannot be less than the resistance, ${figure(transformer.rPu * 100)} %.`;
      statement.report('value-out-of-range', 'z', message);
    }
    checkWindings(transformer, statement);
  },
  checkMagnitudes({ rPu, xPu }, site) {
    const zPu = Math.hypot(rPu, xPu);
    const key = (rPu > Math.abs(xPu) ? ['r', 'copper'] : ['x', 'z']).find((given) => site.has(given)) ?? '';
    if (rPu < 0 && site.system === 'unbalanced')
      site.doubt('r', 'Only one leg in the star of three windings has a negative resistance.');
    if (zPu > 0.5) site.doubt(key, `An impedance of ${figure(100 * zPu)} % is very high.`);
  },
});

/** A nameplate gives z, which is then the round number. */
function reactanceWord(xPu: number, { rPu }: Transformer): Word {
  const zPu = Math.hypot(rPu, xPu);
  const isNameplate = xPu > Math.abs(rPu) && number(100 * zPu).length < number(100 * xPu).length - 3;
  return isNameplate ? numberWord('z', zPu, '%', 100) : numberWord('x', xPu, '%', 100);
}

function varsOfNoLoadCurrent(currentPu: number, statement: Statement, { sizeKva, ironKw = 0 }: Transformer): number {
  const noLoadKva = currentPu * sizeKva;
  // Nameplates round the current, so that it may fall a little short of the iron loss.
  if (noLoadKva < 0.9 * ironKw) {
    const message = `The iron loss alone draws ${figure((100 * ironKw) / sizeKva)} %, more than this no-load current. The core is taken to draw no vars.`;
    statement.report('value-suspicious', 'magnetizing', message);
  }
  return Math.sqrt(Math.max(0, noLoadKva ** 2 - ironKw ** 2));
}
