import { mapDevices } from '../../network/devices/list.js';
import type { Branch, Feeder } from '../../network/feeder.js';
import { voltageLimitsByBus } from '../../network/limits-by-bus.js';
import { isBalancedTree } from '../../network/loops.js';
import { baseOhms, partsOf } from '../../network/segments.js';
import { reachBuses, type ReachedBus } from '../../network/topology.js';
import { amountOf, readingOf, type Exchange } from '../core/exchanges.js';
import { invertersOf } from '../core/inverters.js';
import { ANY_VOLTAGE, FREE_VOLTAGE, STRONG_SERIES_CAPACITOR } from '../core/tolerances.js';
import { placeDevices, type TappedEdge } from './controls.js';
import { NO_SECTION, ratingsOf, type EdgeRating, type Section } from './ratings.js';
import { nodeAt, subtreeEnds, type NodeExchange, type Span, type Tree } from './tree.js';

interface Node {
  name: string;
  parent: number;
  branch?: Branch;
  isBus: boolean;
  ratio: number;
  r: number;
  x: number;
  g: number;
  b: number;
}

interface Draft {
  baseKva: number;
  nodes: Node[];
  spans: Span[];
  ratings: EdgeRating[];
  tapped: TappedEdge[];
}

export function buildTree(feeder: Feeder): Tree {
  if (!isBalancedTree(feeder)) throw new Error('The per-phase model is for balanced, radial feeders only.');
  const buses = reachBuses(feeder);
  const draft: Draft = { baseKva: choosePowerBase(feeder), nodes: [], spans: [], ratings: [], tapped: [] };
  const { baseKva, nodes } = draft;
  const sourceAt = new Map(feeder.sources.map((source) => [source.bus, source]));
  const nodeOf = new Map<string, number>();
  const baseKvOf = new Map<string, number>();
  for (const bus of buses) {
    const source = sourceAt.get(bus.name);
    if (source) {
      const ohms = baseOhms(bus.baseKv, baseKva);
      const root = nodes[addNode(draft, bus.name, -1)];
      root.ratio = source.voltagePu ** 2;
      root.r = (source.rOhm ?? 0) / ohms;
      root.x = (source.xOhm ?? 0) / ohms;
    } else if (bus.branch) {
      const near = buses[bus.parent];
      const baseAmps = baseKva / near.baseKv / (feeder.system === 'balanced' ? Math.sqrt(3) : 1);
      addBranch(draft, bus.branch, near, bus, nodeAt(nodeOf, near.name), baseAmps);
    }
    const last = nodes[nodes.length - 1];
    last.name = bus.name;
    last.isBus = true;
    nodeOf.set(bus.name, nodes.length - 1);
    baseKvOf.set(bus.name, bus.baseKv);
  }

  const column = (pick: (node: Node, j: number) => number): Float64Array => {
    const values = new Float64Array(nodes.length);
    for (let j = 0; j < values.length; j++) values[j] = pick(nodes[j], j);
    return values;
  };
  const parent = new Int32Array(column((node) => node.parent));
  const limits = voltageLimitsByBus(feeder, buses);
  const limitAt = nodes.map((node) => (node.isBus ? limits.get(node.name) : undefined));
  // Between a strong series capacitor and the line that it offsets, a sound feeder may be far from 1 pu.
  const power = powerOf(feeder) / baseKva;
  const isCompensated = nodes.some(({ x }) => -x * power > STRONG_SERIES_CAPACITOR);
  const freeVoltage = isCompensated ? ANY_VOLTAGE : FREE_VOLTAGE;
  // An inner node has no limit of its own, so its range must never be the one that binds.
  const freeRange = (node: Node): typeof FREE_VOLTAGE => (node.isBus ? freeVoltage : ANY_VOLTAGE);
  const devices = placeDevices(feeder, draft.tapped, { nodeOf, baseKvOf, baseKva });
  const { controls, controlsAsWritten, inverters, adjustableSources, exchanges } = devices;
  const tapAt = new Int32Array(nodes.length).fill(-1);
  draft.tapped.forEach(({ node }, index) => (tapAt[node] = index));
  const shuntP = column((node) => node.g);
  const shuntQ = column((node) => node.b);
  mapDevices(feeder, {
    shunt: ({ bus, pKw, qKvar }) => {
      shuntP[nodeAt(nodeOf, bus)] += pKw / baseKva;
      shuntQ[nodeAt(nodeOf, bus)] += qKvar / baseKva;
    },
    // Loads change with the period, and are in loads.ts. The others have settings, and are in controls.ts.
    load: placedElsewhere,
    capacitor: placedElsewhere,
    pv: placedElsewhere,
    battery: placedElsewhere,
    generator: placedElsewhere,
  });
  return {
    feeder,
    baseKva,
    size: nodes.length,
    parent,
    end: subtreeEnds(parent),
    names: nodes.map((node) => node.name),
    isBus: new Uint8Array(column((node) => Number(node.isBus))),
    nodeOf,
    sources: feeder.sources.map((source) => nodeAt(nodeOf, source.bus)),
    branchAt: nodes.map((node) => node.branch),
    spans: draft.spans,
    ratio: column((node) => node.ratio),
    tapAt,
    r: column((node) => node.r),
    x: column((node) => node.x),
    lossR: column((node) => (node.parent < 0 ? 0 : node.r)),
    shuntP,
    shuntQ,
    lossG: column((node) => node.g),
    limits: {
      vLow: column((node, j) => (limitAt[j]?.lowPu ?? freeRange(node).low) ** 2),
      vHigh: column((node, j) => (limitAt[j]?.highPu ?? freeRange(node).high) ** 2),
      ratings: draft.ratings,
      exchanges: exchanges.map((exchange) => placeExchange(exchange, nodeAt(nodeOf, exchange.bus), baseKva)),
    },
    limitAt,
    freeVoltage,
    controls,
    controlsAsWritten,
    inverters,
    adjustableSources,
    exchanges,
  };
}

function placeExchange(exchange: Exchange, node: number, baseKva: number): NodeExchange {
  const perUnit = baseKva / exchange.scale;
  const [onP, onQ] = [amountOf(exchange, perUnit, 0), amountOf(exchange, 0, perUnit)];
  return { ...exchange, node, onP, onQ, level: readingOf(exchange, 0), most: 1 };
}

function placedElsewhere(): void {}

function addNode(draft: Draft, name: string, parent: number, branch?: Branch): number {
  return draft.nodes.push({ name, parent, branch, isBus: false, ratio: 1, r: 0, x: 0, g: 0, b: 0 }) - 1;
}

function addBranch(
  draft: Draft,
  branch: Branch,
  near: ReachedBus,
  far: ReachedBus,
  start: number,
  baseAmps: number,
): void {
  const fedAtFrom = branch.from === near.name;
  const [from, to] = fedAtFrom ? [near, far] : [far, near];
  const first = draft.nodes.length;
  const span: Span = { branch, first, last: first, baseAmps, nearG: 0, nearB: 0, farG: 0, farB: 0, conductances: [] };
  const parts = partsOf(branch, { kva: draft.baseKva, fromKv: from.baseKv, toKv: to.baseKv }, fedAtFrom);
  const { rating } = branch;
  const rate = (node: number, section: Section): void => {
    if (!rating) return;
    const [kind, base] = rating.unit === 'A' ? (['current', baseAmps] as const) : (['power', draft.baseKva] as const);
    draft.ratings.push(...ratingsOf(kind, { branch, node, maxSquared: (rating.value / base) ** 2 }, section));
  };
  // A regulator's ratio changes the current, so that the end beyond it needs an edge of its own to be rated at.
  const ratesRatio = branch.kind === 'ltc' && rating?.unit === 'A';
  let at = start;
  if (ratesRatio && fedAtFrom) rate((at = addNode(draft, branch.name, at, branch)), NO_SECTION);
  let afterRatio = false;
  for (const part of parts) {
    if (part.kind === 'ratio' || (part.kind === 'series' && !afterRatio)) at = addNode(draft, branch.name, at, branch);
    const node = draft.nodes[at];
    afterRatio = part.kind === 'ratio';
    [span.farG, span.farB] = part.kind === 'shunt' ? [part.g, part.b] : [0, 0];
    if (part.kind === 'ratio') {
      node.ratio = part.factor ** 2;
      if (part.exponent !== 0) draft.tapped.push({ node: at, branch, factor: part.factor, exponent: part.exponent });
    } else if (part.kind === 'series') {
      node.r = part.r;
      node.x = part.x;
      rate(at, { ...NO_SECTION, ...(parts[0].kind === 'shunt' && parts[0]), ...part });
    } else {
      node.g += part.g;
      node.b += part.b;
      span.conductances.push([at, part.g]);
      if (at === start) [span.nearG, span.nearB] = [part.g, part.b];
    }
  }
  if (ratesRatio && !fedAtFrom) rate(at, NO_SECTION);
  span.last = at;
  draft.spans.push(span);
}

/** A power of ten near the feeder's own power, so that the solver sees flows near 1. */
function choosePowerBase(feeder: Feeder): number {
  const kva = powerOf(feeder);
  return kva > 0 ? 10 ** Math.floor(Math.log10(kva)) : 1000;
}

/** In kVA, of all its loads and plants together. */
function powerOf(feeder: Feeder): number {
  const peaks = new Map(
    feeder.profiles.map(({ name, values }) => [
      name,
      values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0),
    ]),
  );
  let kva = 0;
  for (const { pKw, qKvar, profile } of feeder.loads) {
    kva += (Math.abs(pKw) + Math.abs(qKvar)) * (profile === undefined ? 1 : (peaks.get(profile) ?? 1));
  }
  // A generator's ranges often stand for no limit, and say little of the flows.
  for (const { kind, element, size } of invertersOf(feeder, 1))
    kva += kind === 'generator' ? Math.abs(element.outputKw) : size;
  return kva;
}
