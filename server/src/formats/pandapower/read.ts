// A pandapower net, as its own runpp understands it, or runpp_3ph where the phases differ.
import { settleBuses } from '../import/buses.js';
import type { Imported, ImportJob } from '../import/importer.js';
import { ImportError, shown } from '../import/log.js';
import { mergeParallel } from '../import/parallel.js';
import { addAsymmetric, isUnbalanced, noteWhatIsKept } from './asymmetric.js';
import { addSources, addStaticGenerators, addStorage } from './generation.js';
import { addImpedances, addLines } from './lines.js';
import { addLoads, addShunts, noteMixedShares } from './loads.js';
import { Net } from './net.js';
import { Reading } from './reading.js';
import { liftNeutrals } from './sequences.js';
import { Switches } from './switches.js';
import { addThreeWindings, addTransformers } from './transformers.js';

/** A table with one of these holds elements of the network. */
const CONNECTIONS = ['bus', 'from_bus', 'hv_bus', 'bus_dc', 'from_bus_dc'];

export function readPandapower({ files, log }: ImportJob): Imported {
  const net = new Net(files[0]);
  const reading = new Reading(net, log, isUnbalanced(net));
  const { feeder, buses, shifts } = reading;
  const title = net.value('name');
  if (typeof title === 'string' && title.trim()) feeder.title = title.trim();
  addSources(reading);
  if (feeder.sources.length === 0) throw new ImportError('The net has no ext_grid in service, and no slack gen.');
  const switches = new Switches(reading);
  for (const add of [addTransformers, addThreeWindings, addLines]) add(reading, switches);
  for (const add of [addImpedances, addLoads, addAsymmetric, addShunts, addStaticGenerators, addStorage]) add(reading);
  for (const [branch, degrees] of shifts) {
    if (degrees !== 0 && !reading.isUnbalanced)
      log.leaveOut('phase shift[s]', branch, 'In a radial network, only angles depend on this.');
  }
  listTheRest(reading);
  mergeParallel(feeder, log, shifts);
  liftNeutrals(reading);
  const busLabels = settleBuses(feeder, [...buses.values()], log);
  if (reading.isUnbalanced) noteWhatIsKept(reading);
  else noteMixedShares(reading);
  return { feeder, busLabels };
}

function listTheRest({ net, log }: Reading): void {
  for (const table of net.unread()) {
    for (const row of net.rows(table)) {
      const isElement = row.hasColumn('in_service') && CONNECTIONS.some((column) => row.hasColumn(column));
      if (table === 'controller' && row.inService) {
        log.warn('controller[s]', row, 'Left out. Taps and outputs are as they were saved, as in a plain runpp.');
      } else if (!isElement) log.leaveOut(`row[s] of the table ${shown(table)}`, { place: row.place });
      else if (row.inService)
        log.refuse(`element[s] of the table ${shown(table)}`, row, 'A feeder has nothing like them.');
      else log.leaveOut('element[s] out of service', row);
    }
  }
  if (net.has('profiles')) log.leaveOut('set[s] of profiles', {});
}
