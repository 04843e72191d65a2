// A pandapower net, as its own runpp understands it, or runpp_3ph where the phases differ.
import { settleBuses } from '../import/buses.js';
import { addGridLimits } from '../import/grid-limits.js';
import type { Imported, ImportJob } from '../import/importer.js';
import { ImportError } from '../import/log.js';
import { settleLoops } from '../import/loops.js';
import { mergeParallel } from '../import/parallel.js';
import { addAsymmetric, isUnbalanced, noteWhatIsKept } from './asymmetric.js';
import { addControllers } from './controllers.js';
import { addStaticGenerators, addStorage } from './generation.js';
import { addImpedances, addLines } from './lines.js';
import { addLoads, addShunts, noteMixedShares } from './loads.js';
import { Net } from './net.js';
import { Profiles } from './profiles.js';
import { Reading } from './reading.js';
import { liftNeutrals } from './sequences.js';
import { addSources } from './sources.js';
import { Switches } from './switches.js';
import { addThreeWindings, addTransformers, allowNegativeStars } from './transformers.js';
import { listTheRest } from './unread.js';

export function readPandapower({ files, options, log }: ImportJob): Imported {
  const net = new Net(files[0]);
  const reading = new Reading(net, log, isUnbalanced(net), new Profiles(net, log, options.periods));
  const { feeder, buses, shifts } = reading;
  const title = net.value('name');
  if (typeof title === 'string' && title.trim()) feeder.title = title.trim();
  const gridLimits = addSources(reading);
  if (feeder.sources.length === 0) throw new ImportError('The net has no ext_grid in service, and no slack gen.');
  const switches = new Switches(reading);
  for (const add of [addTransformers, addThreeWindings, addLines]) add(reading, switches);
  for (const add of [addImpedances, addLoads, addAsymmetric, addShunts, addStaticGenerators, addStorage]) add(reading);
  for (const [branch, degrees] of shifts) {
    if (degrees !== 0 && !reading.isUnbalanced)
      log.leaveOut('phase shift[s]', branch, 'Only angles depend on this, unless it drives a current around a loop.');
  }
  listTheRest(reading);
  mergeParallel(feeder, log, shifts);
  liftNeutrals(reading);
  const busLabels = settleBuses(feeder, [...buses.values()], log);
  settleLoops(feeder, { ofSource: ({ bus }) => reading.sourceDegrees.get(bus) ?? 0, shifts }, log);
  allowNegativeStars(reading);
  addControllers(reading);
  reading.profiles.addTo(feeder);
  addGridLimits(feeder, gridLimits, log);
  if (reading.isUnbalanced) noteWhatIsKept(reading);
  else noteMixedShares(reading);
  return { feeder, busLabels };
}
