// OpenDSS lets parts of a circuit lie dead. A feeder has none, so they are left out, with a word about each.
import { keepDevices } from '../../network/devices/list.js';
import { legsOf } from '../../network/coils.js';
import type { Branch, Device, Line, Load } from '../../network/feeder.js';
import { busOf, MAX_GROUP, traceSupply, type Supply, type SupplyProblem } from '../../network/supply.js';
import type { Draft } from './draft.js';
import { rowsOf } from './line-data.js';
import { tidy } from './values.js';

export function pruneDeadParts(draft: Draft): Supply {
  const { feeder, log } = draft;
  const supply = traceSupply(feeder);
  const dead = new Set<Branch | Device>();
  for (const problem of supply.problems) {
    const { element } = problem;
    if (problem.kind === 'unreached') dead.add(element);
    else if (problem.kind !== 'unsupplied') refuse(draft, problem);
    else if (!keepLivePhases(draft, supply, element, problem.bus, problem.phases)) dead.add(element);
  }
  const isLive = (bus: string): boolean => supply.indexOf.has(bus);
  feeder.branches = feeder.branches.filter((branch) => {
    if (!dead.has(branch) && isLive(branch.from) && isLive(branch.to)) return true;
    log.leaveOut('branch[es] to a bus without supply', branch);
    return false;
  });
  const isKept = (device: Device): boolean => {
    if (dead.has(device))
      log.warn('load[s] or other device[s] without supply', device, 'Left out, since no power flows there.');
    return !dead.has(device);
  };
  keepDevices(feeder, isKept);
  const used = new Set(feeder.branches.map((branch) => branch.kind === 'line' && branch.conductor));
  feeder.conductors = draft.conductors.filter(({ name }) => used.has(name));
  return supply;
}

function refuse({ log }: Draft, { kind, element }: SupplyProblem): void {
  if (kind === 'loop')
    log.refuse('branch[es] bringing a bus its further phases from another source, or from itself', element, '');
  else if (kind === 'misconnected') log.refuse('element[s] whose phases do not fit their connection', element, '');
  else log.refuse(`branch[es] where phases meet after more than ${MAX_GROUP} buses apart`, element, '');
}

/** False if nothing of the element is left. */
function keepLivePhases(draft: Draft, supply: Supply, element: Branch | Device, bus: string, missing: string): boolean {
  const isDevice = 'bus' in element;
  const isLine = !isDevice && element.kind === 'line';
  const phases = (isLine && bus === element.to ? element.toPhases : undefined) ?? element.phases ?? 'abc';
  const live = [...phases].flatMap((phase, i) => (missing.includes(phase) ? [] : [i]));
  const feedsNothing =
    !isDevice &&
    !supply.loops.includes(element) &&
    ![element.from, element.to].some((end) => busOf(supply, end)?.feeds.includes(element));
  if (live.length === 0 || feedsNothing) return false;
  if (isLine) narrowLine(draft, element, live);
  else if (isDevice && element.connection !== 'delta' && 'qKvar' in element && !draft.shuntsAtOneKv.has(element)) {
    narrowDevice(element as Partial<Load> & Device, phases, live);
  } else {
    draft.log.refuse('element[s] with supply on only some of their phases', element, 'Check the nodes of their buses.');
    return true;
  }
  draft.log.warn('element[s] with a phase that has no supply', element, 'That phase is left out.');
  return true;
}

function pick(phases: string, live: readonly number[]): string {
  return live.map((i) => phases[i]).join('');
}

function narrowLine(draft: Draft, line: Line, live: readonly number[]): void {
  const rows = line.neutral ? [...live, (line.phases ?? 'abc').length] : live;
  line.phases = pick(line.phases ?? 'abc', live);
  line.toPhases &&= pick(line.toPhases, live);
  const conductor = draft.conductors.find(({ name }) => name === line.conductor);
  if (!conductor) return;
  const { rOhmPerKm, xOhmPerKm, bSiemensPerKm } = conductor;
  line.conductor = draft.conductor({
    ...conductor,
    name: `${conductor.name}.${live.map((i) => i + 1).join('')}`,
    rOhmPerKm: rowsOf(rOhmPerKm, rows),
    xOhmPerKm: rowsOf(xOhmPerKm, rows),
    ...(bSiemensPerKm && { bSiemensPerKm: rowsOf(bSiemensPerKm, rows) }),
  }).name;
}

/** A wye load or capacitor keeps the share of its live legs. */
function narrowDevice(device: Partial<Load> & Device, phases: string, live: readonly number[]): void {
  const share = live.length / legsOf(phases).length;
  device.phases = pick(phases, live);
  device.pKw &&= tidy(device.pKw * share);
  device.qKvar &&= tidy(device.qKvar * share);
  if (live.length === 1) device.ratedKv &&= tidy(device.ratedKv / Math.sqrt(3));
}
