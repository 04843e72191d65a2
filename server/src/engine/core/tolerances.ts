// Every tolerance that a proof or a verdict rests on, and the defaults of a solve. Squared voltages are v = |V|², in pu².
// A constant that stands beside a method decides only how soon that method ends, never what it may claim.

// What it means to meet a limit

/** How far outside a limit a value may be and still meet it, as a share of the limit's square. */
export const LIMIT_TOLERANCE = 1e-9;
/** How far outside its range an answer's inverter may be, as a share of its size, or its source's voltage, in pu. */
export const RANGE_TOLERANCE = 1e-7;
/** How far outside its range the stored energy of an answer's battery may be, in per unit hours. */
export const STORE_TOLERANCE = 1e-8;
/** How far settings that a person has rounded may pass an inverter's size, its sun or its store, as a share of the size. */
export const TYPED_SETTING_TOLERANCE = 1e-4;
/** The voltages, in pu, within which a balanced bus without a limit is sought. The proofs hold within them. */
export const FREE_VOLTAGE = { low: 0.5, high: 1.5 };
/** A series capacitor lifts that range where it could move a voltage by more than this, in pu, at the feeder's own power. */
export const STRONG_SERIES_CAPACITOR = 0.1;
/** However wide its limit, a voltage is sought only within these. The model divides by both ends. */
export const ANY_VOLTAGE = { low: 0.05, high: 5 };
/**
 * The solutions that a proof on an unbalanced feeder speaks of. No load or inverter has more than `most` pu across it.
 * One whose current would grow without end as its voltage falls has at least `least` of its rated voltage, unless a
 * limit says otherwise. At a tap changer or a capacitor, no voltage or current is above `atControls` pu.
 */
export const ENCLOSED = { least: FREE_VOLTAGE.low, most: ANY_VOLTAGE.high, atControls: 1e4 };

// The power flows

/** Newton's method converges quadratically, so a last step this small leaves an error near rounding. */
export const FLOW_LAST_STEP = 1e-7;
export const FLOW_MAX_STEPS = 60;
/** A generator holds its voltage to within this share of its square. The bounds allow it `LIMIT_TOLERANCE`. */
export const HELD_VOLTAGE_TOLERANCE = 1e-12;
/**
 * The three-phase iteration ends when no load's voltage is off by more than `tight`, in pu. Rounding in a floating
 * section can keep it from that, so below `loose` it also ends once it stops gaining.
 */
export const PHASE_FLOW_TOLERANCE = { tight: 1e-11, loose: 1e-8 };
/**
 * A hosting study ends the three-phase iteration at `rough`, in pu, or at `fine` where a reading is within `close` of its
 * limit. A violation that has grown by less than the share `unchanged` counts as no worse.
 */
export const HOSTING_TOLERANCE = { rough: 3e-6, fine: 3e-8, close: 3e-5, unchanged: 1e-6 };

// What the bounds give away, so that rounding cannot make them false

/** Added outward to each range that a sweep derives. */
export const SWEEP_PADDING = 1e-13;
/** Taken off the Lagrangian bound, as a share of the sum of its terms' sizes: for the terms, and for each node in their sum. */
export const LAGRANGIAN_PADDING = { terms: 1e-13, perNode: 2 * Number.EPSILON };
/** Covers the error of the power flows behind a lateral's tables: in pu² for a voltage, and as a share of any other value. */
export const LATERAL_PADDING = 1e-10;
/** Added to the error of each voltage and current of an enclosure, in pu. It covers the power flow's own error too. */
export const ENCLOSURE_PADDING = 10 * PHASE_FLOW_TOLERANCE.loose;
/** An enclosure of one solved setting must give the power flow's readings and totals this closely, or it is not used. */
export const ENCLOSURE_AGREEMENT = 1e-6;
/** Taken off the Lagrangian bound of an unbalanced feeder, as a share of the sizes of its two parts and of the losses' cost. */
export const PHASE_LAGRANGIAN_PADDING = 1e-6;
/** Taken off the bound of a dense linear program, as a share of the sum of its terms' sizes. */
export const DENSE_PROGRAM_PADDING = 1e-12;
/** A linear program's reduced cost below this, on a variable without a bound, is rounding. */
export const REDUCED_COST_ROUNDING = 1e-9;
/** A dual ray, scaled to a largest entry of 1, proves a linear program infeasible only if it gains more than this. */
export const FARKAS_MARGIN = 1e-11;
/** Coupled periods are infeasible only if the proven mismatch of their links is more than this, in steps or per unit. */
export const LINK_MISMATCH_MARGIN = 1e-6;
/** A proven bound on a position is lowered by this before it is rounded to a whole step. */
export const POSITION_ROUNDING = 1e-6;

// When a gap is closed

export const DEFAULT_GAP = 1e-4;
/** Unless a gap is asked for, coupled periods settle for these once a short attempt at the default gap has failed. */
export const GOOD_ENOUGH = { moves: 1e-3, battery: 5e-3 };
/** Objectives closer than this, in per unit and hour, count as equal. It decides where the optimum is zero. */
export const OBJECTIVE_RESOLUTION = 1e-9;
/** A search stops one resolution short of its incumbent, and the verdict allows as much again. */
export const CLOSED_GAP_RESOLUTIONS = 2;
/** A point this little outside a cone is not cut off, since the linear program could not tell. */
export const CONE_RESOLUTION = 3e-9;
/** Objectives that differ by less than this share are a tie, which lower losses and then fewer changes decide. */
export const TIE = 1e-9;

// SBTA

export const DEFAULT_EPSILON = 1e-3;
export const PUBLISHED_EPSILON = 0.0102;
export const DEFAULT_ZETA = 0.03;
