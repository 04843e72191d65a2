import { deltaTurn } from '../../network/coils.js';
import type { Transformer } from '../../network/feeder.js';
import type { Phases, Winding } from '../../network/phases.js';
import { complex, over, plus } from '../../engine/unbalanced/flow/complex.js';
import { lettersOf, subjectOf, terminalOf, Unsupported, type Draft, type Terminal } from './draft.js';
import { isSwitchedOut, type DssObject } from './model.js';
import type { Regulation } from './regulators.js';
import { withLooseEnd } from './switches.js';
import type { TransformerData, WindingData } from './transformer-data.js';
import { tidy } from './values.js';

/** OpenDSS's default is 1. */
const SMALL_PPM = 100;

/** One winding, ready to be an end of a transformer. */
interface Side {
  bus: string;
  phases: Phases;
  winding: Winding;
  kv: number;
  /** The fixed tap, which goes into the rated voltage. */
  tap: number;
  /** A coil from ground to its phase. */
  isReversed?: boolean;
}

interface Parts {
  draft: Draft;
  object: DssObject;
  data: TransformerData;
}

export function addTransformer(draft: Draft, written: DssObject, data: TransformerData, regulation?: Regulation): void {
  const { phases, windings, buses } = data;
  if (windings.length > 3) throw new Unsupported('transformer[s] of more than three windings', '');
  const terminals = windings.map((_, i) => terminalOf(buses[i], `${written.name}_${i + 1}`, phases, phases + 1));
  const object = drawsWhenOpen(data) ? withLooseEnd(draft, written, terminals) : written;
  if (Math.abs(data.antifloatPpm) > SMALL_PPM) {
    draft.log.warn('transformer[s] with a large ppm_antifloat', subjectOf(object), 'Here it draws nothing.');
  }
  if (data.reactances[0] === 0) {
    const why = "DSS C-API gives an XfmrCode no reactance by default, and EPRI's OpenDSS 7 %. Give XHL.";
    draft.log.warn('transformer[s] without a reactance', subjectOf(object), why);
  }
  if (data.isRerated) {
    const why = "As in OpenDSS, the rating is then 110 % of the new kVA. Give 'normhkva' after the kVA.";
    draft.log.warn("transformer[s] with a kVA after their 'normhkva'", subjectOf(object), why);
  }
  if (object.opened.size > 0 && phases > 1 && !isSwitchedOut(object)) {
    throw new Unsupported('transformer[s] with only some phases open', 'Write each as single-phase units.');
  }
  if (phases !== 2 || !windings.some(({ isDelta }) => isDelta)) {
    addUnit({ draft, object, data }, terminals, regulation);
    return;
  }
  if (regulation || windings.length > 2) {
    const what = 'two-phase delta transformer[s] with a regulator or a third winding';
    throw new Unsupported(what, 'Write two single-phase units.');
  }
  addTwoPhaseDelta({ draft, object, data }, terminals);
}

/** OpenDSS gives such a winding two coils on three conductors, of which the third is ground unless the bus names it. */
function addTwoPhaseDelta({ draft, object, data }: Parts, terminals: Terminal[]): void {
  const how =
    'Each is two single-phase units of half the size, NAME and NAME.2. A third node that is not given is ground.';
  draft.log.change('two-phase delta transformer[s]', subjectOf(object), how);
  const windings = data.windings.map((winding) => ({
    ...winding,
    kva: winding.kva / 2,
    kv: winding.isDelta ? winding.kv : winding.kv / Math.sqrt(3),
  }));
  const half = { ...data, phases: 1, windings, normalKva: data.normalKva && data.normalKva / 2 };
  for (const coil of [0, 1]) {
    const ends = terminals.map(({ bus, nodes }, i) => ({
      bus,
      nodes: [nodes[coil], nodes[windings[i].isDelta ? (coil + 3 + turnOf(data)) % 3 : 2]],
    }));
    addUnit({ draft, object: coil === 0 ? object : { ...object, name: `${object.name}.2` }, data: half }, ends);
  }
}

function addUnit(parts: Parts, terminals: Terminal[], regulation?: Regulation): void {
  const { windings, reactances } = parts.data;
  const sides = windings.map((winding, i) => sideOf(parts, winding, terminals[i], regulation?.winding === i));
  const [r1, r2, r3] = windings.map((winding) => winding['%r']);
  const [x12, x13, x23] = reactances;
  if (sides.length === 2) {
    addCore(parts, regulate(join(parts, sides[0], sides[1], r1 + r2, x12), regulation));
    return;
  }
  const x1 = (x12 + x13 - x23) / 2;
  const centerTap = regulation?.winding === 1 ? undefined : centerTapOf(sides[1], sides[2]);
  if (centerTap) {
    const transformer = join(parts, sides[0], centerTap, r1 + (r2 + r3) / 4, x1 + x23 / 4);
    const unusual = (legs: [number, number], usual: number): [number, number] | undefined =>
      legs.every((leg) => Math.abs(leg / 100 - usual) < 1e-11) ? undefined : [tidy(legs[0] / 100), tidy(legs[1] / 100)];
    const [legRPu, legXPu] = [
      unusual([r1 + r2, r1 + r3], 1.5 * transformer.rPu),
      unusual([x12, x13], 1.2 * transformer.xPu),
    ];
    Object.assign(transformer, legRPu && { legRPu }, legXPu && { legXPu });
    addCore(parts, regulate(transformer, regulation));
    return;
  }
  addStar(parts, sides, [r1, r2, r3], [x1, x12 - x1, x13 - x1], regulation);
}

/** By its core, through a third winding, or as a grounding bank. */
function drawsWhenOpen({ phases, windings, noLoadLoss, magnetizing }: TransformerData): boolean {
  const mayGround = phases === 3 && windings[0].isDelta !== windings[1].isDelta;
  return noLoadLoss !== 0 || magnetizing !== 0 || windings.length > 2 || mayGround;
}

/** Three windings are exactly three transformers that meet at the core, which becomes a grounded bus. */
function addStar(parts: Parts, sides: Side[], r: number[], x: number[], regulation?: Regulation): void {
  const { draft, object, data } = parts;
  draft.log.change('three-winding transformer[s]', subjectOf(object), 'Each is three that meet at a bus NAME.core.');
  const phases = sides[0].phases.slice(0, data.phases);
  const core: Side = { bus: `${object.name}.core`, phases, winding: { connection: 'wye' }, kv: sides[0].kv, tap: 1 };
  sides.forEach((side, i) => {
    const suffix = i === (regulation?.winding ?? 0) ? '' : `.${i + 1}`;
    const leg = i === 0 ? join(parts, side, core, r[i], x[i], suffix) : join(parts, core, side, r[i], x[i], suffix);
    if (regulation?.winding === i) regulate(leg, regulation);
    if (i === 1) addCore(parts, leg);
    if (i > 0) delete leg.rating;
  });
}

function sideOf({ draft, object, data }: Parts, winding: WindingData, terminal: Terminal, isRegulated: boolean): Side {
  const { bus, nodes } = terminal;
  const { kv, rneut, xneut, isDelta } = winding;
  const side = { bus, kv, tap: isRegulated ? 1 : winding.tap };
  const neutral = nodes[data.phases];
  if (data.phases === 1 && neutral <= 3) {
    const phases = lettersOf(nodes[0] === nodes[1] ? nodes : nodes.filter((node) => node !== 0));
    return {
      ...side,
      phases,
      winding: { connection: phases.length === 2 ? 'delta' : 'wye' },
      isReversed: nodes[0] === 0,
    };
  }
  const phases = lettersOf(nodes.slice(0, data.phases));
  if (isDelta && data.phases === 3) return { ...side, phases, winding: { connection: 'delta' } };
  if (neutral === 0) return { ...side, phases, winding: { connection: 'wye' } };

  const paths = [rneut >= 0 ? complex(rneut, xneut) : undefined, draft.groundings.get(`${bus}.${neutral}`)].filter(
    (path) => path !== undefined,
  );
  // A closed delta holds a floating neutral at the mean of the phases, so no current passes between two that are joined.
  const isCentered = paths.length === 0 && data.phases === 3 && data.windings.some((other) => other.isDelta);
  draft.claimNeutral(bus, neutral, isCentered && data.windings.length === 2 ? 'center' : object);
  if (paths.length === 0 && data.phases < 3)
    throw new Unsupported(
      'single-phase winding[s] with a floating neutral',
      'Write the bank as one three-phase transformer.',
    );
  if (paths.length === 0) return { ...side, phases, winding: { connection: 'ungrounded' } };
  if (paths.some(({ re, im }) => re === 0 && im === 0)) return { ...side, phases, winding: { connection: 'wye' } };
  const { re, im } = over(complex(1), paths.map((path) => over(complex(1), path)).reduce(plus));
  return { ...side, phases, winding: { connection: 'wye', rGroundOhm: tidy(re), xGroundOhm: tidy(im) } };
}

function centerTapOf(first: Side, second: Side): Side | undefined {
  const isLeg = ({ phases, winding }: Side): boolean => phases.length === 1 && winding.rGroundOhm === undefined;
  const areAlike = first.bus === second.bus && first.kv * first.tap === second.kv * second.tap;
  if (!areAlike || !isLeg(first) || !isLeg(second)) return undefined;
  if (first.phases === second.phases || first.isReversed === second.isReversed) return undefined;
  return { ...first, phases: first.phases + second.phases, winding: { connection: 'center-tap' }, kv: 2 * first.kv };
}

function join(parts: Parts, from: Side, to: Side, rPercent: number, xPercent: number, suffix = ''): Transformer {
  const { draft, object, data } = parts;
  const [phases, toPhases] = inPolarity(from, to);
  const transformer: Transformer = {
    kind: 'transformer',
    ...draft.element(object, suffix),
    from: from.bus,
    to: to.bus,
    sizeKva: data.windings[0].kva,
    primaryKv: tidy(from.kv * from.tap),
    secondaryKv: tidy(to.kv * to.tap),
    rPu: tidy(rPercent / 100),
    xPu: tidy(xPercent / 100),
  };
  if (phases !== 'abc') transformer.phases = phases;
  const isCenterTap = to.winding.connection === 'center-tap';
  if (
    toPhases !== (isCenterTap ? 'ab' : phases) ||
    (!isCenterTap && from.winding.connection !== to.winding.connection && phases.length < 3)
  ) {
    transformer.toPhases = toPhases;
  }
  if ([from, to].some(({ winding }) => winding.connection !== 'wye' || winding.rGroundOhm !== undefined)) {
    transformer.windings = [from.winding, to.winding];
  }
  const isShifting = data.phases === 3 && (from.winding.connection === 'delta') !== (to.winding.connection === 'delta');
  if (isShifting && deltaTurn(transformer) !== turnOf(data)) transformer.leads = true;
  if (isSwitchedOut(object) || object.opened.size > 0) transformer.open = true;
  if (data.normalKva && data.normalKva > 0) transformer.rating = { unit: 'kVA', value: tidy(data.normalKva) };
  draft.foldedTaps.set(transformer, [from.tap, to.tap]);
  draft.feeder.branches.push(transformer);
  return transformer;
}

/** A reversed coil is the same as the other coil the other way round. On a center tap that only swaps the legs' signs. */
function inPolarity(from: Side, to: Side): [Phases, Phases] {
  const turned = (phases: Phases): Phases => [...phases].reverse().join('');
  if (Boolean(from.isReversed) === Boolean(to.isReversed)) return [from.phases, to.phases];
  if (from.winding.connection === 'delta') return [turned(from.phases), to.phases];
  if (to.phases.length === 2) return [from.phases, turned(to.phases)];
  throw new Unsupported('transformer[s] with one reversed coil', 'Put the phase before the 0 in both buses.');
}

/** OpenDSS wires every delta of a transformer one way round, which its first two windings decide. */
function turnOf({ windings: [first, second], leads }: TransformerData): 1 | -1 {
  if (first.isDelta === second.isDelta) return 1;
  return (first.kv >= second.kv ? first : second).isDelta === leads ? 1 : -1;
}

function regulate(transformer: Transformer, regulation?: Regulation): Transformer {
  if (!regulation) return transformer;
  transformer.tapChanger = regulation.tapChanger;
  transformer.tapSide = regulation.winding === 0 ? 'primary' : 'secondary';
  return transformer;
}

function addCore({ data: { noLoadLoss, magnetizing } }: Parts, transformer: Transformer): void {
  if (noLoadLoss) transformer.ironKw = tidy((transformer.sizeKva * noLoadLoss) / 100);
  if (magnetizing) transformer.magnetizingKvar = tidy((transformer.sizeKva * magnetizing) / 100);
  if (noLoadLoss || magnetizing) transformer.coreAtSecondary = true;
}
