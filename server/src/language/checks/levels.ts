// Voltage levels, and the direction in which tap changers are fed.
import { isSinglePhaseUnit, windingsOf } from '../../network/coils.js';
import type { Transformer } from '../../network/feeder.js';
import { closingBranches } from '../../network/loops.js';
import type { Winding } from '../../network/phases.js';
import { busOf } from '../../network/supply.js';
import { figure, quote } from '../problems.js';
import type { CheckContext } from './context.js';

/** Windings are often rated 5 or 10 % off nominal; a factor of √3 is a mistake. */
const WINDING_TOLERANCE = 0.2;

export function checkLevels(context: CheckContext): void {
  const { feeder, origins, problems, reached, supplied, supply } = context;
  for (const bus of feeder.buses) {
    const levelKv = supplied.get(bus.name)?.baseKv ?? NaN;
    if (Math.abs((bus.baseKv ?? NaN) / levelKv - 1) > 1e-6) {
      const branch = supplied.get(bus.name)?.branch;
      const giver = branch ? quote(branch.name) : 'its source';
      const message = `Bus ${quote(bus.name)} is at ${figure(levelKv)} kV, which ${giver} gives it. Only a transformer changes the level.`;
      origins.of(bus).report('base-conflict', 'base', message, { replacement: `base=${levelKv} kV` });
    }
  }
  const feeds = supply?.buses.flatMap(({ name, feeds }) => feeds.map((branch) => ({ name, branch }))) ?? reached;
  const closing = new Set(supply?.loops ?? closingBranches(feeder));
  for (const branch of closing) if (branch.kind === 'transformer') checkWindings(context, branch);
  for (const { branch, name } of feeds) {
    if (branch?.kind === 'transformer' && !closing.has(branch)) checkWindings(context, branch);
    if (branch?.kind === 'ltc' && branch.from === name) {
      const message = `${quote(branch.name)} is fed from ${quote(branch.to)}, its second bus. Its ratio acts on ${quote(name)}, so a higher ratio lowers the voltage there. Swap the buses if that is not meant.`;
      problems.add('ltc-reversed', origins.of(branch).placeOfPart('name'), message);
    }
  }
}

function checkWindings(context: CheckContext, transformer: Transformer): void {
  const windings = [
    ['primary', transformer.from, transformer.primaryKv],
    ['secondary', transformer.to, transformer.secondaryKv],
  ] as const;
  for (const [side, [key, bus, ratedKv]] of windings.entries()) {
    const { connection } = windingsOf(transformer)[side];
    const { kv, words } = levelAcross(context, bus, isSinglePhaseUnit(transformer) ? connection : undefined);
    if (Math.abs(ratedKv / kv - 1) > WINDING_TOLERANCE) {
      const message = `The ${key} is rated ${figure(ratedKv)} kV, but its bus ${quote(bus)} is at ${words}.`;
      context.origins.of(transformer).report('winding-mismatch', key, message);
    }
  }
}

/** The nominal voltage across a single coil or leg with this connection; without one, the bus's base. */
export function levelAcross(
  { supplied, supply }: CheckContext,
  bus: string,
  leg?: Winding['connection'],
): { kv: number; words: string } {
  const baseKv = supplied.get(bus)?.baseKv ?? NaN;
  const level = (kv: number, where: string): { kv: number; words: string } => ({
    kv,
    words: `${figure(kv)} kV${where}`,
  });
  if (leg === undefined) return level(baseKv, '');
  const neutralKv = baseKv / Math.sqrt(3);
  if (leg === 'center-tap' || (leg === 'delta' && supply && busOf(supply, bus)?.split)) {
    return level(2 * neutralKv, ' across both legs');
  }
  return leg === 'delta' ? level(baseKv, ' line to line') : level(neutralKv, ' to neutral');
}
