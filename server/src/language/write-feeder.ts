// A feeder as text: one function for each statement. What has its default value is not written.
import type { LineUnits } from '../formats/import/importer.js';
import type { Place } from '../network/place.js';
import type * as network from '../network/feeder.js';
import type { Conductor } from '../network/phases.js';
import { writeName } from './syntax/text.js';
import { conductor, conductorsOf, lineValues } from './writing/lines.js';
import { branchWiring, deviceWiring, loadBehaviour, windingDetails } from './writing/phases.js';
import { DIGITS, list, number, quantity, unlessZero, type Word } from './writing/words.js';

export interface Remarks {
  /** Comments for the top of the file. */
  heading?: readonly string[];
  /** A comment for each bus's statement, by the bus's name. */
  buses?: ReadonlyMap<string, string>;
  /** The units in which to write a line, by its name. */
  lineUnits?: ReadonlyMap<string, LineUnits>;
}

export interface WrittenLine {
  text: string;
  /** That of the element which the line states. */
  place?: Place;
}

const LOAD_MODELS = ['impedance', 'current', 'power'];

export function writeFeeder(feeder: network.Feeder, remarks?: Remarks): string {
  return textOf(writeLines(feeder, remarks));
}

export function textOf(lines: readonly WrittenLine[]): string {
  return lines.map(({ text }) => `${text}\n`).join('');
}

export function writeLines(feeder: network.Feeder, { heading = [], buses, lineUnits }: Remarks = {}): WrittenLine[] {
  const each = <Item extends network.Located>(items: readonly Item[], write: (item: Item) => Word[]): WrittenLine[] =>
    items
      .map((item) => ({ text: write(item).filter(Boolean).join(' '), place: item.place }))
      .filter(({ text }) => text);
  const conductors = conductorsOf(feeder);
  const paragraphs = [
    heading.map((text) => ({ text: comment(text) })),
    each([{}], () => header(feeder)),
    each(feeder.sources, source),
    each([...conductors.values()], conductor),
    each(feeder.branches, (item) => branch(item, feeder.system, conductors, lineUnits?.get(item.name))),
    each(feeder.loads, load),
    each(feeder.shunts, shunt),
    each(feeder.capacitors, capacitor),
    each(feeder.pvs, pv),
    each(feeder.batteries, battery),
    [...each(feeder.profiles, profile), ...each([feeder.horizon], horizon)],
    [
      ...each(feeder.voltageLimits, voltageLimit),
      ...each(feeder.moveLimits, moveLimit),
      ...each([feeder.objective], objective),
    ],
    each(feeder.buses, (item) => bus(item, buses?.get(item.name))),
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index > 0 ? [{ text: '' }, ...lines] : lines));
}

function comment(text: string): string {
  return `// ${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ')}`.trimEnd();
}

function names(items: readonly string[]): string {
  return items.map(writeName).join(', ');
}

function header({ title, system }: network.Feeder): Word[] {
  if (title === undefined && system === 'balanced') return [];
  return ['feeder', JSON.stringify(title ?? ''), system !== 'balanced' && `system=${system}`];
}

function source({ bus, baseKv, voltagePu, rOhm = 0, xOhm = 0, phases = 'abc', r0Ohm, x0Ohm }: network.Source): Word[] {
  return [
    `source ${writeName(bus)}`,
    phases !== 'abc' && `phases=${phases}`,
    quantity('base', baseKv, 'kV'),
    voltagePu !== 1 && quantity('voltage', voltagePu, 'pu'),
    unlessZero('r', rOhm, 'ohm'),
    unlessZero('x', xOhm, 'ohm'),
    r0Ohm !== rOhm && quantity('r0', r0Ohm, 'ohm'),
    x0Ohm !== xOhm && quantity('x0', x0Ohm, 'ohm'),
  ];
}

function bus({ name, x, y, baseKv }: network.Bus, remark: string | undefined): Word[] {
  const properties = [quantity('x', x), quantity('y', y), quantity('base', baseKv, 'kV')];
  return [`bus ${writeName(name)}`, ...properties, remark && comment(remark)];
}

function branch(
  item: network.Branch,
  system: network.Feeder['system'],
  conductors: ReadonlyMap<string, Conductor>,
  units?: LineUnits,
): Word[] {
  const { kind, name, from, to, rating, open } = item;
  const inherited = item.kind === 'line' ? conductors.get(item.conductor ?? '')?.rating : undefined;
  const isInherited = inherited?.value === rating?.value && inherited?.unit === rating?.unit;
  return [
    `${kind} ${writeName(name)} ${writeName(from)} -> ${writeName(to)}`,
    ...branchWiring(item),
    ...(item.kind === 'line' ? lineValues(item, system, units) : item.kind === 'ltc' ? ltc(item) : transformer(item)),
    !isInherited && quantity('rating', rating?.value, rating?.unit),
    open && 'open',
  ];
}

function ltc({ rOhm, xOhm, tapChanger }: network.Ltc): Word[] {
  return [unlessZero('r', rOhm, 'ohm'), unlessZero('x', xOhm, 'ohm'), ...taps(tapChanger)];
}

function transformer(item: network.Transformer): Word[] {
  const z = Math.hypot(item.rPu, item.xPu);
  // A nameplate gives z, which is then the round number.
  const isNameplate = item.xPu > item.rPu && number(100 * z).length < number(100 * item.xPu).length - 3;
  return [
    quantity('size', item.sizeKva, 'kVA'),
    quantity('primary', item.primaryKv, 'kV'),
    quantity('secondary', item.secondaryKv, 'kV'),
    quantity('r', item.rPu, '%', 100),
    isNameplate ? quantity('z', z, '%', 100) : quantity('x', item.xPu, '%', 100),
    unlessZero('iron', item.ironKw, 'kW'),
    unlessZero('magnetizing', item.magnetizingKvar, 'kvar'),
    ...windingDetails(item),
    ...(item.tapChanger ? [...taps(item.tapChanger), item.tapSide === 'secondary' && 'side=secondary'] : []),
  ];
}

function taps({ low, high, step, neutral, tap, fixed }: network.TapChanger): Word[] {
  return [
    `taps=${low}..${high}`,
    quantity('step', step, '%', 100),
    (neutral !== 0 || low > 0) && `neutral=${neutral}`,
    unlessZero('tap', tap),
    fixed && 'fixed',
  ];
}

function device(keyword: string, item: network.Device): string {
  return [`${keyword} ${writeName(item.name)} at ${writeName(item.bus)}`, ...deviceWiring(item)]
    .filter(Boolean)
    .join(' ');
}

function profileOf({ profile }: network.Load | network.Pv): Word {
  return profile !== undefined && `profile=${writeName(profile)}`;
}

function load(item: network.Load): Word[] {
  const model = item.zip.filter(Boolean).length === 1 ? LOAD_MODELS[item.zip.findIndex(Boolean)] : undefined;
  return [
    device('load', item),
    quantity('p', item.pKw, 'kW'),
    !item.holds && quantity('q', item.qKvar, 'kvar'),
    model ? model !== 'power' && `model=${model}` : list('zip', item.zip),
    ...loadBehaviour(item),
    profileOf(item),
  ];
}

function shunt(item: network.Shunt): Word[] {
  return [device('shunt', item), unlessZero('p', item.pKw, 'kW'), quantity('q', item.qKvar, 'kvar')];
}

function capacitor(item: network.Capacitor): Word[] {
  return [
    device('capacitor', item),
    quantity('q', item.qKvar, 'kvar'),
    quantity('rated', item.ratedKv, 'kV'),
    item.steps !== 1 && `steps=${item.steps}`,
    item.on !== item.steps && `on=${item.on}`,
    item.fixed && 'fixed',
  ];
}

function inverter(keyword: string, item: network.Pv | network.Battery, own: Word[]): Word[] {
  // Rounding must not take a setting on the inverter's limit past it.
  const [kw, kvar, kva] = [item.outputKw ?? 0, item.outputKvar ?? 0, item.sizeKva].map((n) => Number(number(n)));
  const margin = Math.hypot(kw, kvar) > kva ? 1 + 10 ** (2 - DIGITS) : 1;
  return [
    device(keyword, item),
    quantity('size', item.sizeKva, 'kVA', margin),
    ...own,
    quantity('output', item.outputKw, 'kW'),
    unlessZero('q', item.outputKvar, 'kvar'),
    item.fixed && 'fixed',
  ];
}

function pv(item: network.Pv): Word[] {
  return inverter('pv', item, [quantity('p', item.pKw, 'kW'), profileOf(item)]);
}

function battery(item: network.Battery): Word[] {
  return inverter('battery', item, [
    quantity('energy', item.energyKwh, 'kWh'),
    quantity('soc', item.soc, '%', 100),
    quantity('efficiency', item.efficiency, '%', 100),
  ]);
}

function profile({ name, values }: network.Profile): Word[] {
  return [`profile ${writeName(name)} = [${values.map(number).join(', ')}]`];
}

function horizon({ periods, hours }: network.Horizon): Word[] {
  return periods === 1 && hours === 1 ? [] : [`horizon periods=${periods}`, quantity('step', hours, 'h')];
}

function voltageLimit({ lowPu, highPu, at }: network.VoltageLimit): Word[] {
  const where = at !== 'all' && `at ${at === 'loads' ? at : names(at)}`;
  return [`limit voltage ${number(lowPu)}..${number(highPu)} pu`, where];
}

function moveLimit({ moves, on }: network.MoveLimit): Word[] {
  return [`limit moves ${moves}`, on && `on ${names(on)}`];
}

function objective({ weights }: network.Objective): Word[] {
  const terms = Object.entries(weights).map(([term, weight]) => (weight === 1 ? term : `${number(weight)} * ${term}`));
  return ['minimize', terms.join(' + ')];
}
