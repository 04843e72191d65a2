// The layout of a printed one-line diagram: the longest path runs straight, and laterals lie in rows above and below.
import type { Network } from '../model/topology.js';

export interface Grid {
  columns: number[];
  rows: number[];
}

/** Each bus's children, the one with the longest path behind it first. */
export function childrenOf({ buses }: Network, columns: readonly number[] = columnsOf(buses)): number[][] {
  const reach = [...columns];
  const children = buses.map((): number[] => []);
  for (let index = buses.length - 1; index >= 0; index--) {
    const { parent } = buses[index];
    if (parent >= 0) reach[parent] = Math.max(reach[parent], reach[index]);
  }
  buses.forEach(({ parent }, index) => children[parent]?.push(index));
  for (const list of children) list.sort((a, b) => reach[b] - reach[a]);
  return children;
}

/** A branch with a symbol takes two columns. */
function columnsOf(buses: Network['buses']): number[] {
  const columns: number[] = [];
  for (const { parent, branch } of buses) {
    columns.push(parent < 0 ? 0 : columns[parent] + (branch?.kind === 'line' && !branch.open ? 1 : 2));
  }
  return columns;
}

/**
 * Laterals are placed from the far end of their path backward, each in the first row that is free in all its columns.
 * Whatever was placed before then lies to its right, so no line crosses another.
 */
function placeTree(root: number, children: number[][], { columns, rows }: Grid): number[] {
  const members: number[] = [];
  const skylines = new Map<number, number[]>([-1, 1].map((side) => [side, []]));
  const waiting = [{ start: root, from: root, side: 0 }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const path = [next.start];
    for (let bus = children[next.start].at(0); bus !== undefined; bus = children[bus].at(0)) path.push(bus);
    const [first, last] = [columns[next.from], columns[path[path.length - 1]]];
    const freeRow = (side: number): number => {
      const skyline = skylines.get(side) ?? [];
      let taken = 0;
      for (let column = first; column <= last; column++) taken = Math.max(taken, skyline[column] ?? 0);
      return taken + 1;
    };
    const side = next.start === root ? 0 : next.side || (freeRow(-1) < freeRow(1) ? -1 : 1);
    const row = side && freeRow(side);
    const skyline = skylines.get(side);
    if (skyline) {
      while (skyline.length <= last) skyline.push(0);
      skyline.fill(row, first, last + 1);
    }
    for (const bus of path) {
      rows[bus] = side * row;
      members.push(bus);
      for (const start of children[bus].slice(1)) waiting.push({ start, from: bus, side });
    }
  }
  return members;
}

/** The trees of several sources lie one under another. */
export function schematicGrid(network: Network): Grid {
  const columns = columnsOf(network.buses);
  const grid = { columns, rows: columns.map(() => 0) };
  const { rows } = grid;
  const children = childrenOf(network, columns);
  let nextRow = 0;
  network.buses.forEach(({ parent }, root) => {
    if (parent >= 0) return;
    const members = placeTree(root, children, grid);
    const shift = nextRow - members.reduce((top, bus) => Math.min(top, rows[bus]), 0);
    for (const bus of members) nextRow = Math.max(nextRow, (rows[bus] += shift) + 1.25);
  });
  return grid;
}
