// Every tolerance and default of the engine. Squared voltages are v = |V|², in pu².

/** How far outside a limit a value may be and still meet it, as a share of the limit's square. */
export const LIMIT_TOLERANCE = 1e-9;

/** How far outside its range a battery's stored energy may be, in per unit hours. */
export const STORE_TOLERANCE = 1e-8;

/** The voltages, in pu, within which a bus without a limit is sought. The proofs hold within them. */
export const FREE_VOLTAGE = { low: 0.5, high: 1.5 };
/** However wide its limit, a voltage is sought only within these. The model divides by both ends. */
export const ANY_VOLTAGE = { low: 0.05, high: 5 };

/** Newton's method converges quadratically, so a last step this small leaves an error near rounding. */
export const FLOW_LAST_STEP = 1e-7;
export const FLOW_MAX_STEPS = 60;

/** Added outward to each voltage range that a sweep derives, to cover rounding. */
export const SWEEP_PADDING = 1e-13;
/** Sweeps end once no squared voltage's range narrows by more than this. */
export const SWEEP_SETTLED = 2e-4;
export const SWEEP_MAX_PASSES = 30;

export const DEFAULT_GAP = 1e-4;
/** Unless a gap is asked for, coupled periods settle for these once a short attempt at the default gap has failed. */
export const GOOD_ENOUGH = { moves: 1e-3, battery: 5e-3 };
/** Objectives closer than this, in per unit and hour, count as equal. It decides where the optimum is zero. */
export const OBJECTIVE_RESOLUTION = 1e-9;
/** A point this little outside a cone is not cut off, since the linear program could not tell. */
export const CONE_RESOLUTION = 3e-9;

export const DEFAULT_EPSILON = 1e-3;
export const PUBLISHED_EPSILON = 0.0102;
export const DEFAULT_ZETA = 0.03;
