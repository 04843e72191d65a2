// The external grids, and the generators that hold a voltage.
import type { GridLimits } from '../import/grid-limits.js';
import { noteCurve } from './generation.js';
import { capabilityOf, clipped, curveRangeOf, isStated, pRangeOf, qRangeOf } from './ranges.js';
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
  for (const [row, bus] of gens.filter(([gen]) => !gen.flag('slack'))) addGenerator(reading, row, bus);
  for (const [row, bus] of reading.devices('xward')) {
    const why = 'Write it as a ward, and a gen behind an impedance.';
    log.refuse('extended ward equivalent[s]', { name: `${row.name} at bus ${bus.name}`, place: row.place }, why);
  }
  return sources.map(([row, bus]) => limitsOf(row, bus));
}

/** pandapower's optimal power flow takes one for controllable unless it says otherwise, and then frees its voltage. */
function addGenerator(reading: Reading, row: Row, bus: NetBus): void {
  const { feeder, net, log } = reading;
  const isControllable = row.flag('controllable') ?? true;
  const [kw, kvar] = [pRangeOf(row), curveRangeOf(net, row) ?? qRangeOf(row)];
  const statedKw = 1000 * row.number('p_mw');
  const outputKw = (net.option('enforce_p_lims') ? clipped(statedKw, kw) : statedKw) * (row.optional('scaling') ?? 1);
  (feeder.generators ??= []).push({
    ...reading.element(row, 'G'),
    ...{ bus: bus.name, outputKw, holdsPu: row.positive('vm_pu'), adjustable: isControllable },
    ...capabilityOf(isControllable && isStated(kw) ? kw : undefined, kvar),
  });
  bus.lowPu = row.optional('min_vm_pu') ?? bus.lowPu;
  bus.highPu = row.optional('max_vm_pu') ?? bus.highPu;
  if (isStated(kvar) && !net.option('enforce_q_lims')) {
    const why = 'Each keeps its limits on vars in the power flow too, as under enforce_q_lims.';
    log.warn('voltage-holding generator[s]', row, why);
  }
  if (isControllable && !isStated(kw))
    log.warn('controllable generator[s] without limits on P', row, 'Each keeps p_mw.');
  if (isControllable && row.flag('reactive_capability_curve')) noteCurve(reading, row);
}

function limitsOf(row: Row, bus: NetBus): GridLimits {
  const [low, high] = [row.optional('min_vm_pu') ?? bus.lowPu, row.optional('max_vm_pu') ?? bus.highPu];
  const voltages: GridLimits['voltages'] = row.flag('controllable') ? [low, high] : undefined;
  return { name: row.name, place: row.place, bus: bus.name, kw: pRangeOf(row), kvar: qRangeOf(row), voltages };
}
