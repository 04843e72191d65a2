// The external grids, and the generators that hold a voltage.
import type { GridLimits } from '../import/grid-limits.js';
import { pRangeOf, qRangeOf } from './ranges.js';
import type { NetBus, Reading } from './reading.js';
import type { Row } from './row.js';
import { gridSequences } from './sequences.js';

/** Gives the limits of each. */
export function addSources(reading: Reading): GridLimits[] {
  const { feeder, log } = reading;
  const gens = reading.devices('gen');
  const sources = [...reading.devices('ext_grid'), ...gens.filter(([gen]) => gen.flag('slack'))];
  const held = new Map<string, number>();
  for (const [row, bus] of sources) {
    const voltagePu = row.positive('vm_pu');
    const source = { bus: bus.name, baseKv: bus.baseKv, voltagePu, place: row.place };
    if (!held.has(bus.name))
      feeder.sources.push({ ...source, ...(reading.isUnbalanced && gridSequences(reading, row, bus.baseKv)) });
    else if (held.get(bus.name) !== voltagePu) throw row.fault('vm_pu differs from that of another source at the bus');
    held.set(bus.name, voltagePu);
    reading.sourceDegrees.set(bus.name, row.optional('va_degree') ?? 0);
    if (row.flag('reactive_capability_curve'))
      log.dropLimit('generator[s] with a capability curve', row, 'The curve is left out.');
  }
  for (const [row, bus] of [...gens.filter(([gen]) => !gen.flag('slack')), ...reading.devices('xward')]) {
    const why = 'Only a source holds its voltage. An sgen gives a fixed output.';
    log.refuse('voltage-holding generator[s]', { name: `${row.name} at bus ${bus.name}`, place: row.place }, why);
  }
  return sources.map(([row, bus]) => limitsOf(row, bus));
}

function limitsOf(row: Row, bus: NetBus): GridLimits {
  const [[leastKw, mostKw], [leastKvar, mostKvar]] = [pRangeOf(row), qRangeOf(row)];
  const band = [row.optional('min_vm_pu') ?? bus.lowPu, row.optional('max_vm_pu') ?? bus.highPu];
  const hasFreeVoltage = row.flag('controllable') && band.some((end) => end !== row.number('vm_pu'));
  return { name: row.name, place: row.place, leastKw, mostKw, leastKvar, mostKvar, hasFreeVoltage };
}
