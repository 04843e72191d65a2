// What the model's symbols mean, in the order in which a reader meets them.

export const VARIABLES = new Map([
  ['v', 'the squared voltage at a bus, or at a node inside a branch'],
  ['P', "the active power into a branch's or source's impedance"],
  ['Q', 'the reactive power, likewise'],
  ['l', 'the squared current in that impedance'],
  ['t', "a tap changer's position"],
  ['w', 'the squared voltage after its ratio, before its impedance'],
  ['k1', "the paper's k': a tap changer's ratio"],
  ['k2', `the paper's k'': 1 over the squared voltage that the ratio multiplies`],
  ['n', "a capacitor's steps that are in"],
  ['Qc', 'the reactive power that a capacitor gives'],
  ['z', '1 if a tap or capacitor is at this position, or else 0'],
  ['vz', "z times the squared voltage at the device's input"],
  ['V', 'the voltage at a constant-current load'],
  ['Pg', 'the active power that a PV, a battery or a generator gives'],
  ['Qg', 'the reactive power that it gives'],
  ['full', '1 if a generator that holds a voltage gives all its vars, and may fall short of it'],
  ['least', '1 if it gives its fewest, and may pass it'],
  ['vs', 'the squared voltage of a source that has a range, behind its impedance'],
  ['peak', 'the most active power that the sources give in any period'],
  ['d', "a bus's deviation, (v - 1)^2"],
  ['up', "a tap changer's or a capacitor's steps up since the period before"],
  ['down', 'its steps down'],
  ['charge', 'the power that a battery takes'],
  ['discharge', 'the power that it gives'],
  ['E', 'the energy that it holds at the end of the period, in per unit hours'],
  ['charging', '1 if it may charge, 0 if it may discharge'],
]);

const HEADINGS: [symbols: string[], heading: string][] = [
  [['active'], 'Active power: what arrives at a bus is what it draws and sends on'],
  [['reactive'], 'Reactive power, likewise'],
  [['drop'], 'The voltage drop over each branch'],
  [['current'], 'The current in each branch. AC power flow has equality here'],
  [['rating', 'rating_far'], 'Ratings, at both ends'],
  [['grid_import_P', 'grid_export_P', 'grid_import_Q', 'grid_export_Q'], 'Limits on the power exchanged with the grid'],
  [['one_position', 'position', 'shares', 'effect'], 'Each tap changer and capacitor is at one position'],
  [['share_low', 'share_high'], 'vz is the voltage at the chosen position, and 0 at the others'],
  [['ratio', 'output', 'input'], "Each tap changer's ratio, and the cones that stand for w = k1^2 v"],
  [['input_envelope', 'output_envelope', 'envelope'], 'McCormick envelopes'],
  [['root', 'secant'], 'Constant-current loads: V lies between the root of v and its secant'],
  [['size'], "Each inverter's kVA circle"],
  [['power_factor'], 'Least power factors, lagging and leading'],
  [['held_voltage', 'held_vars'], 'Each generator holds its voltage, or is at an end of its vars'],
  [['deviation'], 'The deviation of each voltage'],
  [['moves', 'budget'], 'Tap moves and capacitor switchings'],
  [['below_peak'], 'No period draws more than the peak'],
  [['net', 'store', 'only_charge', 'only_discharge'], 'Stored energy. No battery charges and discharges at once'],
];

export const SECTIONS = [...HEADINGS.map(([, heading]) => heading), 'Other constraints'];

const SECTION_OF = new Map(HEADINGS.flatMap(([symbols], index) => symbols.map((symbol) => [symbol, index])));

/** The index in SECTIONS of a row's or cone's symbol. */
export function sectionOf(symbol: string): number {
  return SECTION_OF.get(symbol) ?? HEADINGS.length;
}
