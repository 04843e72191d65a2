import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layoutsOf } from '../../client/webview/diagram/layouts.js';
import { schematicGrid } from '../../client/webview/diagram/schematic.js';
import { networkOf } from '../../client/webview/model/topology.js';
import { MIXED } from '../panel/feeders.js';
import { feederOf } from './support.js';

const base = feederOf('source 0 base=1 kV\nline L 0 -> 1 r=1 ohm x=0 ohm');

test('in the schematic of any tree, no line crosses another or runs through a bus', () => {
  const trees = fc.array(fc.oneof(fc.constant(0), fc.nat(40)), { minLength: 1, maxLength: 80, size: 'max' });
  const property = fc.property(trees, (backs) => {
    const branches = backs.map((back, i) => ({
      ...base.branches[0],
      name: `L${i}`,
      from: `${Math.max(0, i - back)}`,
      to: `${i + 1}`,
    }));
    const network = networkOf({ ...base, branches });
    const { columns, rows } = schematicGrid(network);
    // Each point of the grid belongs to one bus: its own, and those on the way down to its laterals.
    const owners = new Map(network.buses.map((_, bus) => [`${columns[bus]} ${rows[bus]}`, bus]));
    expect(owners.size).toBe(network.buses.length);
    network.buses.forEach(({ parent }, bus) => {
      if (parent < 0) return;
      for (let row = Math.min(rows[parent], rows[bus]); row <= Math.max(rows[parent], rows[bus]); row++) {
        const point = `${columns[parent]} ${row}`;
        expect(owners.get(point) ?? parent).toBe(parent);
        owners.set(point, parent);
      }
    });
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
});

test('on a map, north is up, and buses without coordinates lie evenly between those that have them', () => {
  const network = networkOf(feederOf(MIXED));
  const { x, y } = layoutsOf(network).make('Map');
  const pointOf = (name: string) => [x, y].map((axis) => axis[network.indexOf.get(name)!]);
  expect(pointOf('N1')).toEqual([150, -300]);
  expect(pointOf('N2')).toEqual([expect.closeTo(150 + 650 / 3), expect.closeTo(-300 + 50 / 3)]);
  expect([...x, ...y].every(Number.isFinite)).toBe(true);
  expect(network.links.filter(({ isTie }) => isTie).map(({ branch }) => branch.name)).toEqual(['Tie']);
});
