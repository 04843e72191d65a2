// The columns of a MATPOWER case, counted from 0, as CASEFORMAT lists them.

export const BUS = {
  number: 0,
  type: 1,
  pd: 2,
  qd: 3,
  gs: 4,
  bs: 5,
  vm: 7,
  va: 8,
  baseKv: 9,
  vMax: 11,
  vMin: 12,
} as const;
export const GEN = { bus: 0, pg: 1, qg: 2, vg: 5, status: 7 } as const;
export const BRANCH = { from: 0, to: 1, r: 2, x: 3, b: 4, rate: 5, ratio: 8, shift: 9, status: 10 } as const;
export const BUS_TYPE = { pq: 1, pv: 2, reference: 3, isolated: 4 } as const;

/** `mpc.feeder.transformer`, which holds what MATPOWER has no column for. Branches are given by their rows. */
export const NAMEPLATE = {
  branch: 0,
  sizeMva: 1,
  /** The branch beyond the bus that stands for the core, or 0. */
  secondHalf: 2,
  changer: 3,
  low: 4,
  high: 5,
  step: 6,
  neutral: 7,
  tap: 8,
  fixed: 9,
} as const;
export const CHANGER = { none: 0, primary: 1, secondary: 2, ltc: 3 } as const;

/** MATPOWER divides by each impedance, so a branch that has none is written with this reactance, in pu. */
export const LEAST_REACTANCE = 1e-7;

/** The columns that only an optimal power flow reads. A case need not have them. */
export const GEN_LIMITS = { qMax: 3, qMin: 4, pMax: 8, pMin: 9, pc1: 10, pc2: 11 } as const;
export const BRANCH_LIMITS = { angMin: 11, angMax: 12 } as const;
