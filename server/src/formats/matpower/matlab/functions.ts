// The functions and constants that a case file may use.
import { build, inOrder, positionsOf, scalar, transpose, type Matrix } from './matrix.js';

/** Undefined where it does not take these arguments. It may give several values. */
type Builtin = (args: Matrix[], outputs: number) => Matrix[] | undefined;

/** MATPOWER's names for columns, in the order in which its functions give them. `=` restarts the count. */
const INDEXES = {
  idx_bus: `PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN`,
  idx_brch: `F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF MU_ST
    ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX`,
  idx_gen: `GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN
    PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF`,
  idx_cost: `PW_LINEAR POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST`,
};

function numbered(list: string): [name: string, value: number][] {
  let value = 0;
  return list.split(/\s+/).map((entry) => {
    const [name, restart] = entry.split('=');
    value = restart ? Number(restart) : value + 1;
    return [name, value];
  });
}

/** What `define_constants` defines. */
export const COLUMN_NAMES = Object.values(INDEXES).flatMap(numbered);

const CONSTANTS = {
  pi: Math.PI,
  Inf: Infinity,
  inf: Infinity,
  NaN: NaN,
  nan: NaN,
  eps: Number.EPSILON,
  true: 1,
  false: 0,
};
const DEGREE = Math.PI / 180;
const ELEMENTWISE: Record<string, (value: number) => number> = {
  ...Object.fromEntries(
    (['sqrt', 'abs', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'exp', 'log', 'log10', 'floor', 'ceil'] as const).map(
      (name) => [name, Math[name]],
    ),
  ),
  round: (value) => Math.sign(value) * Math.round(Math.abs(value)),
  sind: (value) => Math.sin(value * DEGREE),
  cosd: (value) => Math.cos(value * DEGREE),
  tand: (value) => Math.tan(value * DEGREE),
  acosd: (value) => Math.acos(value) / DEGREE,
};

function ofOne(apply: (matrix: Matrix) => Matrix | undefined): Builtin {
  return (args) => {
    const result = args.length === 1 ? apply(args[0]) : undefined;
    return result && [result];
  };
}

function overVector(apply: (a: number, b: number) => number): Builtin {
  return ofOne(({ rows, columns, values }) =>
    Math.min(rows, columns) === 1 ? scalar(values.reduce((a, b) => apply(a, b))) : undefined,
  );
}

function filledWith(value: number): Builtin {
  return (args) => {
    const sizes = args.flatMap(({ values }) => Array.from(values.subarray(0, 3)));
    const [rows = 1, columns = rows] = sizes;
    const isShape = sizes.length <= 2 && sizes.every((size) => Number.isInteger(size) && size >= 0);
    return isShape ? [build(rows, columns, () => value)] : undefined;
  };
}

const size: Builtin = (args, outputs) => {
  if (args.length === 0 || args.length > 2) return undefined;
  const sides = [args[0].rows, args[0].columns];
  if (args.length === 2) return [scalar(sides[positionsOf(args[1])[0]] ?? 1)];
  return outputs > 1 ? sides.map(scalar) : [build(1, 2, (_, side) => sides[side])];
};

const find = ofOne((matrix) => {
  const found = positionsOf({ ...matrix, isLogical: true });
  const column = build(found.length, 1, (row) => found[row] + 1);
  return matrix.rows === 1 ? transpose(column) : column;
});

function named<Value>(table: Record<string, Value>, builtinOf: (value: Value) => Builtin): [string, Builtin][] {
  return Object.entries(table).map(([name, value]) => [name, builtinOf(value)]);
}

export const FUNCTIONS = new Map<string, Builtin>([
  ...named(INDEXES, (list) => () => numbered(list).map(([, value]) => scalar(value))),
  ...named(CONSTANTS, (value) => (args) => (args.length === 0 ? [scalar(value)] : undefined)),
  ...named(ELEMENTWISE, (apply) =>
    ofOne(({ rows, columns, values }) => ({ rows, columns, values: values.map((value) => apply(value)) })),
  ),
  ['size', size],
  ['find', find],
  ['length', ofOne(({ rows, columns }) => scalar(rows && columns && Math.max(rows, columns)))],
  ['numel', ofOne((matrix) => scalar(inOrder(matrix).length))],
  ['sum', overVector((a, b) => a + b)],
  ['max', overVector(Math.max)],
  ['min', overVector(Math.min)],
  ['zeros', filledWith(0)],
  ['ones', filledWith(1)],
  ['struct', (args) => (args.length === 0 ? [build(0, 0, () => 0)] : undefined)],
]);
