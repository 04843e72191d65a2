import type { Field } from '../schema/field.js';
import { defineKind } from '../schema/kind.js';
import { choice, POSITIVE, quantity, UNBALANCED } from '../schema/values.js';
import { quote } from '../schema/wording.js';
import { number } from '../schema/words.js';
import { CONTROL_NAME, type DeviceControl } from './parts/control.js';

/** Points of a voltage in pu and a share of the curve's base, by rising voltage. It is level beyond its ends. */
export type Curve = [voltagePu: number, share: number][];

export interface InvControl extends DeviceControl {
  /** Positive gives vars. */
  voltVar?: Curve;
  /** The most active power that it gives. */
  voltWatt?: Curve;
  varBase?: 'size' | 'spare';
  wattBase?: 'p' | 'size' | 'available';
  priority?: 'vars' | 'watts';
  phase?: 'mean' | 'max' | 'min';
  /** Line to line. */
  ratedKv?: number;
}

/** The default settings of IEEE 1547-2018, for its categories A and B. */
export const VOLT_VAR: Record<string, Curve> = {
  ieee1547a: [
    [0.9, 0.25],
    [1.1, -0.25],
  ],
  ieee1547b: [
    [0.92, 0.44],
    [0.98, 0],
    [1.02, 0],
    [1.08, -0.44],
  ],
};
const VOLT_WATT: Record<string, Curve> = {
  ieee1547: [
    [1.06, 1],
    [1.1, 0.2],
  ],
};

export function shareOn(curve: Curve, voltagePu: number): number {
  if (voltagePu <= curve[0][0]) return curve[0][1];
  for (let i = 1; i < curve.length; i++) {
    const from = curve[i - 1];
    const to = curve[i];
    if (voltagePu <= to[0]) return from[1] + ((to[1] - from[1]) * (voltagePu - from[0])) / (to[0] - from[0]);
  }
  return curve[curve.length - 1][1];
}

/** The same curve, with a point wherever it crosses one of these shares, so that it can be cut or scaled there. */
export function withCrossings(curve: Curve, shares: readonly number[]): Curve {
  const crossings = curve.slice(1).flatMap(([pu, share], i) => {
    const [fromPu, fromShare] = curve[i];
    const crossed = [...new Set(shares)].filter((level) => (fromShare - level) * (share - level) < -1e-18);
    return crossed.map((level): Curve[number] => [
      fromPu + ((pu - fromPu) * (level - fromShare)) / (share - fromShare),
      level,
    ]);
  });
  return [...curve, ...crossings].sort(([a], [b]) => a - b);
}

/** A curve by its name under one key, or by its points under another. */
function curveField(
  key: string,
  named: Record<string, Curve>,
  help: string,
  pointsKey: string,
  pointsHelp: string,
): Field<Curve | undefined> {
  return {
    properties: {
      [key]: { type: 'choice', choices: Object.keys(named), description: help, excludes: [pointsKey] },
      [pointsKey]: { type: 'list', description: pointsHelp },
    },
    read(statement) {
      const name = statement.text(key);
      if (name !== undefined) return structuredClone(named[name]);
      const numbers = statement.list(pointsKey);
      if (!numbers) return undefined;
      const curve: Curve = [];
      for (let i = 0; i + 1 < numbers.length; i += 2) curve.push([numbers[i], numbers[i + 1]]);
      const refuse = (fault: string): void =>
        statement.report('value-invalid', pointsKey, `${quote(pointsKey)} ${fault}.`);
      if (numbers.length === 0 || numbers.length % 2 === 1)
        refuse('takes pairs of a voltage in pu and a share, such as [1.02 0, 1.08 -0.44]');
      else if (curve.some(([pu], i) => i > 0 && pu <= curve[i - 1][0])) refuse('needs its voltages in rising order');
      else if (curve[0][0] > 2) refuse('takes its voltages in pu');
      else if (curve.some(([, share]) => Math.abs(share) > 5)) refuse('takes shares such as 0.44, not percentages');
      return curve;
    },
    write(curve) {
      if (!curve) return false;
      const name = Object.keys(named).find((each) => String(named[each]) === String(curve));
      return name ? `${key}=${name}` : `${pointsKey}=[${curve.map((point) => point.map(number).join(' ')).join(', ')}]`;
    },
  };
}

export const INVCONTROL = defineKind<InvControl, 'control'>({
  shape: 'control',
  description: "The curves by which a PV's or a battery's inverter answers its own voltage today.",
  forms: ['invcontrol PV voltvar=ieee1547b voltwatt=ieee1547'],
  snippets: {
    'Inverter control': {
      prefix: 'invcontrol',
      description: "An inverter's volt-var curve",
      body: 'invcontrol ${1:PV1} voltvar=${2:ieee1547b}',
    },
  },
  fields: {
    voltVar: curveField(
      'voltvar',
      VOLT_VAR,
      "IEEE 1547's default volt-var curve for category A or B.",
      'varcurve',
      'A volt-var curve, as pairs of a voltage in pu and the share of `varbase` that it gives.',
    ),
    voltWatt: curveField(
      'voltwatt',
      VOLT_WATT,
      "IEEE 1547's default volt-watt curve.",
      'wattcurve',
      'A volt-watt curve, as pairs of a voltage in pu and the share of `wattbase` that it may give.',
    ),
    varBase: choice('varbase', ['size', 'spare'], "The inverter's size, or the vars that its active power leaves.", {
      assumed: 'size',
    }),
    wattBase: choice(
      'wattbase',
      ['p', 'size', 'available'],
      "The PV's `p`, the inverter's size, or what it would give without the curve.",
      {
        assumed: 'p',
      },
    ),
    priority: choice('priority', ['vars', 'watts'], 'Which it keeps where both do not fit its size.', {
      assumed: 'vars',
    }),
    phase: choice('phase', ['mean', 'max', 'min'], 'Which voltage of its phases it goes by.', {
      ...UNBALANCED,
      assumed: 'mean',
    }),
    ratedKv: quantity('rated', 'voltage', "The base voltage on which it reads 1 pu. Default its bus's.", POSITIVE),
    name: CONTROL_NAME,
  },
  check(_, statement) {
    if (!['voltvar', 'varcurve', 'voltwatt', 'wattcurve'].some((key) => statement.has(key))) {
      statement.report('property-missing', 'voltvar', 'This invcontrol needs a curve, such as voltvar=ieee1547b.');
    }
  },
});
