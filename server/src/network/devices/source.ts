import type { Located } from '../element.js';
import type { Phases } from '../phases.js';
import { givenWith, group, type Field } from '../schema/field.js';
import { defineKind } from '../schema/kind.js';
import { NOT_NEGATIVE, phases, POSITIVE, quantity, range, REQUIRED, UNBALANCED } from '../schema/values.js';
import { figure } from '../schema/wording.js';
import { listWord } from '../schema/words.js';

export interface Source extends Located {
  bus: string;
  /** Default `abc`. */
  phases?: Phases;
  baseKv: number;
  /** Behind the impedance, if there is one. */
  voltagePu: number;
  /** Within which a study may choose that voltage, in each period. */
  voltageRange?: VoltageRange;
  /** For each of its phases: its voltage over `voltagePu`, and the degrees by which it leads its balanced angle. */
  ratios?: number[];
  shiftsDegrees?: number[];
  rOhm?: number;
  xOhm?: number;
  /** The zero-sequence impedance. Each defaults to the positive-sequence value. */
  r0Ohm?: number;
  x0Ohm?: number;
}

export interface VoltageRange {
  lowPu: number;
  highPu: number;
}

const VOLTAGE_RANGE = group<VoltageRange>({
  fields: range(
    'range',
    ['lowPu', 'highPu'],
    'The voltages among which a study may choose. Without it, `voltage` stays.',
    {
      dimension: 'perUnit',
      ...POSITIVE,
    },
  ),
});

export function isUsualLevel(kv: number): boolean {
  return kv >= 0.1 && kv <= 800;
}

function perPhase(key: string, description: string): Field<number[] | undefined> {
  return {
    properties: { [key]: { type: 'list', description, ...UNBALANCED } },
    read: (statement) => statement.list(key),
    write: (list) => listWord(key, list),
  };
}

/** The voltage behind the impedance on one of its phases, with phase a of a balanced source at 0°. */
export function phasorOf(source: Source, phase: string): { pu: number; degrees: number } {
  const index = (source.phases ?? 'abc').indexOf(phase);
  const degrees = -120 * 'abc'.indexOf(phase) + (source.shiftsDegrees?.[index] ?? 0);
  return { pu: source.voltagePu * (source.ratios?.[index] ?? 1), degrees };
}

export const SOURCE = defineKind<Source, 'declaration'>({
  shape: 'declaration',
  knownBy: 'bus',
  description: 'The root of a tree. A file may have several, which a branch marked `loop` may join.',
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
    voltageRange: givenWith('range', VOLTAGE_RANGE),
    ratios: perPhase('ratios', "Each phase's voltage over `voltage`, in the order of `phases`. Default 1 for each."),
    shiftsDegrees: perPhase('shifts', 'The degrees by which each phase leads its balanced angle. Default 0 for each.'),
    rOhm: quantity('r', 'impedance', 'The resistance of the grid behind it.', { ...NOT_NEGATIVE, assumed: 0 }),
    xOhm: quantity('x', 'impedance', 'The reactance of the grid behind it.', { assumed: 0 }),
    r0Ohm: quantity('r0', 'impedance', 'The zero-sequence resistance. Default `r`.', {
      ...UNBALANCED,
      assumed: ({ rOhm = 0 }) => rOhm,
    }),
    x0Ohm: quantity('x0', 'impedance', 'The zero-sequence reactance. Default `x`.', {
      ...UNBALANCED,
      assumed: ({ xOhm = 0 }) => xOhm,
    }),
  },
  check({ phases = 'abc', ratios, shiftsDegrees }, statement) {
    for (const [key, list] of Object.entries({ ratios, shifts: shiftsDegrees })) {
      if (!list || list.length === phases.length) continue;
      statement.report('value-invalid', key, `'${key}' needs a number for each of the phases ${phases}.`);
    }
    if (ratios?.some((ratio) => ratio <= 0)) {
      statement.report('value-out-of-range', 'ratios', 'Each ratio must be greater than 0.');
    }
  },
  checkMagnitudes({ baseKv, voltagePu, r0Ohm = 0 }, site) {
    // Fault levels that do not fit each other give one, and OpenDSS solves with it.
    if (r0Ohm < 0) site.doubt('r0', 'No real grid has a negative resistance.');
    if (baseKv > 0 && !isUsualLevel(baseKv)) site.doubt('base', `${figure(baseKv)} kV is no usual voltage level.`);
    if (voltagePu < 0.7 || voltagePu > 1.3) site.doubt('voltage', `${figure(voltagePu)} pu is far from 1 pu.`);
  },
});
