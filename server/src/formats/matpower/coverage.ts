// What becomes of each column and field of a case, under the names of MATPOWER's idx_bus, idx_gen and idx_brch.
import { coverage, type Coverage } from '../import/coverage.js';

export const COLUMNS: Record<'bus' | 'gen' | 'branch', Coverage> = {
  bus: coverage({
    read: 'BUS_I BUS_TYPE PD QD GS BS VM VA BASE_KV VMAX VMIN',
    // Labels and results.
    inert: 'BUS_AREA ZONE LAM_P LAM_Q MU_VMAX MU_VMIN',
  }),
  gen: coverage({
    read: 'GEN_BUS PG QG VG GEN_STATUS QMAX QMIN PMAX PMIN',
    warned: 'PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX',
    // A case has one period, so no ramp binds.
    inert: 'MBASE RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF MU_PMAX MU_PMIN MU_QMAX MU_QMIN',
  }),
  branch: coverage({
    read: 'F_BUS T_BUS BR_R BR_X BR_B RATE_A TAP SHIFT BR_STATUS',
    warned: 'ANGMIN ANGMAX',
    // The ratings B and C hold only after a contingency.
    inert: 'RATE_B RATE_C PF QF PT QT MU_SF MU_ST MU_ANGMIN MU_ANGMAX',
  }),
};

/** MATPOWER itself ignores any other field. */
export const FIELDS = coverage({
  read: 'version baseMVA bus gen branch bus_name',
  refused: 'dcline bus3p line3p load3p gen3p xfmr3p shunt3p buslink',
  // The user's own constraints, interface limits, reserves, soft limits, and callbacks, which may add any.
  warned: 'A l u zl zu if reserves softlims userfcn',
  // Costs, labels, and line codes, which only three-phase lines use.
  inert: 'gencost dclinecost N H Cw fparm z0 areas gentype genfuel lc freq basekVA',
});
