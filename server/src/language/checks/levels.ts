// Voltage levels, and the direction in which tap changers are fed.
import type { Transformer } from '../../network/feeder.js';
import { figure, quote } from '../problems.js';
import type { CheckContext } from './context.js';

/** Windings are often rated 5 or 10 % off nominal; a factor of √3 is a mistake. */
const WINDING_TOLERANCE = 0.2;

export function checkLevels(context: CheckContext): void {
  const { feeder, origins, problems, reached, supplied } = context;
  for (const bus of feeder.buses) {
    const levelKv = supplied.get(bus.name)?.baseKv ?? NaN;
    if (Math.abs((bus.baseKv ?? NaN) / levelKv - 1) > 1e-6) {
      const branch = supplied.get(bus.name)?.branch;
      const giver = branch ? quote(branch.name) : 'its source';
      const message = `Bus ${quote(bus.name)} is at ${figure(levelKv)} kV, which ${giver} gives it. Only a transformer changes the level.`;
      origins.of(bus).report('base-conflict', 'base', message, { replacement: `base=${levelKv} kV` });
    }
  }
  for (const { branch, name } of reached) {
    if (branch?.kind === 'transformer') checkWindings(context, branch);
    if (branch?.kind === 'ltc' && branch.from === name) {
      const message = `${quote(branch.name)} is fed from ${quote(branch.to)}, its second bus. Its ratio acts on ${quote(name)}, so a higher ratio lowers the voltage there. Swap the buses if that is not meant.`;
      problems.add('ltc-reversed', origins.of(branch).placeOfPart('name'), message);
    }
  }
}

function checkWindings({ origins, supplied }: CheckContext, transformer: Transformer): void {
  const windings = [
    ['primary', transformer.from, transformer.primaryKv],
    ['secondary', transformer.to, transformer.secondaryKv],
  ] as const;
  for (const [key, bus, ratedKv] of windings) {
    const baseKv = supplied.get(bus)?.baseKv ?? NaN;
    if (Math.abs(ratedKv / baseKv - 1) > WINDING_TOLERANCE) {
      const message = `The ${key} is rated ${figure(ratedKv)} kV, but its bus ${quote(bus)} is at ${figure(baseKv)} kV.`;
      origins.of(transformer).report('winding-mismatch', key, message);
    }
  }
}
