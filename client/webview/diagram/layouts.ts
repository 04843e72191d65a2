import { hierarchy, tree } from 'd3-hierarchy';
import { extentOf } from '../model/extent.js';
import type { Network } from '../model/topology.js';
import { childrenOf, schematicGrid, type Grid } from './schematic.js';

/** Past this many rows, a schematic is too tall to take in, and a radial tree uses the room better. */
const MOST_ROWS = 40;
/** d3-hierarchy takes time in the square of a tree's depth. */
const DEEPEST_RADIAL = 2000;
const ARC_STEP = 0.06;
/** The room around the source, for the substation's symbols, as a share of the tree's depth. */
const HUB = 0.2;

export type LayoutName = 'Schematic' | 'Radial' | 'Map';

export interface Layout {
  name: LayoutName;
  /** The buses' points, and after them the points at which lines bend. */
  x: number[];
  y: number[];
  /** For each bus, the bends on the way from its parent. */
  bends: (number[] | undefined)[];
  /** The usual distance between neighbours. */
  pitch: number;
}

function addBend({ x, y, bends }: Layout, bus: number, point: [number, number]): void {
  (bends[bus] ??= []).push(x.length);
  x.push(point[0]);
  y.push(point[1]);
}

function schematic({ buses }: Network, { columns, rows }: Grid): Layout {
  const layout: Layout = { name: 'Schematic', x: [...columns], y: [...rows], bends: [], pitch: 1 };
  buses.forEach(({ parent }, bus) => {
    if (parent >= 0 && rows[parent] !== rows[bus]) addBend(layout, bus, [columns[parent], rows[bus]]);
  });
  return layout;
}

function radial(network: Network): Layout {
  const { buses } = network;
  const children = childrenOf(network);
  const roots = [...buses.keys()].filter((bus) => buses[bus].parent < 0);
  // Several sources stand in a ring around an empty centre.
  const top = hierarchy(roots.length === 1 ? roots[0] : -1, (bus) => (bus < 0 ? roots : children[bus]));
  const tidy = tree<number>()
    .size([2 * Math.PI, 1])
    .separation((a) => 1 / (a.depth + 1));
  const layout: Layout = { name: 'Radial', x: buses.map(() => 0), y: buses.map(() => 0), bends: [], pitch: 1 };
  const polar = (angle: number, depth: number): [number, number] => {
    const radius = depth && depth + HUB * top.height;
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  };
  tidy(top).eachBefore(({ data: bus, x: angle, depth, parent }) => {
    if (bus < 0) return;
    [layout.x[bus], layout.y[bus]] = polar(angle, depth);
    const turn = parent && depth > 1 ? angle - parent.x : 0;
    const steps = Math.abs(turn) > ARC_STEP / 2 ? Math.ceil(Math.abs(turn) / ARC_STEP) : 0;
    for (let step = 1; step <= steps; step++) addBend(layout, bus, polar(angle - turn * (1 - step / steps), depth - 1));
  });
  layout.pitch = Math.min(1, (1.5 * top.height) / Math.sqrt(buses.length));
  return layout;
}

/** For each bus, the nearest one at or behind it that has coordinates, and how many branches away that is. */
function anchorsOf({ buses }: Network): ({ point: [number, number]; hops: number } | undefined)[] {
  const anchors = buses.map(({ coordinates }) => coordinates && { point: coordinates, hops: 0 });
  for (let bus = buses.length - 1; bus >= 0; bus--) {
    const [anchor, { parent }] = [anchors[bus], buses[bus]];
    if (!anchor || parent < 0 || (anchors[parent]?.hops ?? Infinity) <= anchor.hops + 1) continue;
    anchors[parent] = { point: anchor.point, hops: anchor.hops + 1 };
  }
  return anchors;
}

/** A bus without coordinates lies on the way between two that have them, or else hangs off as in the schematic. */
function map(network: Network, { columns, rows }: Grid): Layout {
  const { buses } = network;
  const anchors = anchorsOf(network);
  const stated = buses.flatMap(({ coordinates }) => (coordinates ? [coordinates] : []));
  const [[west, east], [south, north]] = [0, 1].map((axis) => extentOf(stated.map((point) => point[axis])));
  const lengths = buses.flatMap(({ parent }, bus) => {
    const [from, to] = [buses[parent]?.coordinates, anchors[bus]];
    const length = from && to ? Math.hypot(to.point[0] - from[0], to.point[1] - from[1]) / (to.hops + 1) : 0;
    return length > 0 ? [length] : [];
  });
  const usual = lengths.sort((a, b) => a - b).at(lengths.length >> 1);
  const pitch = usual ?? Math.hypot(east - west, north - south) / Math.sqrt(buses.length);
  const [x, y]: number[][] = [[], []];
  buses.forEach(({ parent }, bus) => {
    const { point, hops = 0 } = anchors[bus] ?? {};
    const toward = (from: number, to: number): number => (hops === 0 ? to : from + (to - from) / (hops + 1));
    if (point && parent < 0) [x[bus], y[bus]] = [point[0] - hops * pitch, -point[1]];
    else if (point) [x[bus], y[bus]] = [toward(x[parent], point[0]), toward(y[parent], -point[1])];
    else if (parent < 0) [x[bus], y[bus]] = [west, -south + (rows[bus] + 1) * pitch];
    else {
      x[bus] = x[parent] + 0.6 * pitch * (columns[bus] - columns[parent]);
      y[bus] = y[parent] + 0.6 * pitch * (rows[bus] - rows[parent]);
    }
  });
  return { name: 'Map', x, y, bends: [], pitch };
}

/** The layouts that suit a feeder, and the one to begin with. */
export function layoutsOf(network: Network): {
  names: LayoutName[];
  best: LayoutName;
  make: (name: LayoutName) => Layout;
} {
  const grid = schematicGrid(network);
  const points = network.buses.flatMap(({ coordinates }) => (coordinates ? [coordinates] : []));
  const hasMap = points.some(([x, y]) => x !== points[0][0] || y !== points[0][1]);
  const [rows, columns] = [grid.rows, grid.columns].map((values) => extentOf(values)[1]);
  const hasRadial = rows >= MOST_ROWS / 4 && columns <= DEEPEST_RADIAL;
  const names: LayoutName[] = ['Schematic'];
  if (hasRadial) names.push('Radial');
  if (hasMap) names.push('Map');
  const automatic = hasRadial && rows > MOST_ROWS ? 'Radial' : 'Schematic';
  return {
    names,
    best: hasMap && 3 * points.length >= network.buses.length ? 'Map' : automatic,
    make: (name) => ({ Schematic: schematic, Radial: radial, Map: map })[name](network, grid),
  };
}
