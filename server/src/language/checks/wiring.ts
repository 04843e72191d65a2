// The phases of an unbalanced feeder: what has no supply, what has two, and what does not fit together.
import { windingsOf } from '../../network/coils.js';
import type { Branch, Device } from '../../network/feeder.js';
import { busOf, MAX_GROUP, type Supply } from '../../network/supply.js';
import { listOf, quote } from '../problems.js';
import { hasRefusedWiring } from '../../network/devices/parts/windings.js';
import type { CheckContext } from './context.js';
import { MOST_TRACED, reportLoop, trace } from './loops.js';

/** True if nothing is wrong. A device that no source reaches has its error from the cause: here, or in `checkSupply`. */
export function checkWiring(context: CheckContext, supply: Supply): boolean {
  const { feeder, gathering, origins, problems } = context;
  if (gathering.entries.some(hasRefusedWiring)) return false;
  const errorsBefore = problems.errors;
  const toItself = feeder.branches.filter(({ from, to, open }) => from === to && !open);
  for (const branch of toItself) reportLoop(context, branch);
  if (toItself.length > 0) return false;

  let loops = 0;
  for (const problem of supply.problems) {
    const entry = origins.of(problem.element);
    if (problem.kind === 'loop' && problem.element.loop) {
      const message = `${quote(problem.element.name)} brings ${phasesInWords(problem.phases)} to bus ${quote(problem.bus)}, whose other phases come straight from a source or from another one. Mark the loop's branch with the fewest phases instead, or give these phases a bus of their own.`;
      problems.add('loop-invalid', entry.placeOfPart('name'), message);
    } else if (problem.kind === 'loop') {
      checkLoop(context, supply, problem.element, problem.phases, loops++ < MOST_TRACED);
    }
    if (problem.kind === 'misconnected') {
      const key = ['to', 'connection', 'phases'].find((key) => entry.has(key)) ?? '';
      entry.report('connection-invalid', key, misconnection(problem.element, supply));
    }
    if (problem.kind === 'long-split') {
      const message = `The phases that meet at bus ${quote(problem.bus)} have run apart over more than ${MAX_GROUP} buses. Give them one line, or a bus each.`;
      problems.add('phases-apart', entry.placeOfPart('name'), message);
    }
  }
  if (problems.errors === errorsBefore) checkPhases(context, supply);
  return problems.errors === errorsBefore;
}

function phasesInWords(phases: string): string {
  return `${phases.length > 1 ? 'phases' : 'phase'} ${listOf([...phases])}`;
}

/** Marks the last branch of the loop to be written, as on a balanced feeder. */
function checkLoop(context: CheckContext, supply: Supply, closing: Branch, phases: string, isTraced: boolean): void {
  const where = phases.length < 3 ? ` on ${phasesInWords(phases)}` : '';
  if (!isTraced) return reportLoop(context, closing, undefined, where);
  const { buses, indexOf } = supply;
  // Of units side by side, the one on this phase is part of the loop.
  const onPhase = buses.map((bus) => {
    const beside = bus.feeds.filter(({ from, to }) => [from, to].includes(buses[bus.parent].name));
    return beside.length > 1
      ? { ...bus, branch: beside.find((feed) => feed.phases?.includes(phases[0])) ?? bus.branch }
      : bus;
  });
  const { path, roots } = trace(onPhase, indexOf.get(closing.from) ?? 0, indexOf.get(closing.to) ?? 0);
  const ring = new Set([...path, closing]);
  const last = context.feeder.branches.findLast((branch) => ring.has(branch)) ?? closing;
  ring.delete(last);
  reportLoop(context, last, { path: [...ring], roots }, where);
}

function misconnection(element: Branch | Device, supply: Supply): string {
  if ('bus' in element) {
    const has = element.phases ? 'this has' : `bus ${quote(element.bus)} has`;
    const phases = element.phases ?? busOf(supply, element.bus)?.phases ?? '';
    return `A delta connection needs two or three phases, but ${has} only ${phasesInWords(phases)}.`;
  }
  const { phases = 'abc' } = element;
  if (element.kind === 'ltc')
    return 'A delta LTC has two phases, such as phases=ab. With another on cb it makes an open delta.';
  if (element.kind === 'line') return `The line has ${phasesInWords(phases)} at one end, so 'to' needs as many.`;
  const [primary, secondary] = windingsOf(element).map(({ connection }) => connection);
  if (primary === 'delta' && phases.length < 2) return 'A delta primary needs two or three phases.';
  if (secondary === 'center-tap') {
    return `A center tap has one primary coil, such as phases=${primary === 'delta' ? 'ab' : 'a'}, and two legs, such as to=ab.`;
  }
  const coils = primary === 'delta' && phases.length === 2 ? 1 : phases.length;
  if (secondary === 'delta' && coils === 2) {
    return 'An open delta is two single-phase units side by side, such as phases=a to=ab and phases=b to=bc.';
  }
  const fitting = 'abc'.slice(0, secondary === 'delta' && coils === 1 ? 2 : coils);
  return `The primary has ${coils === 1 ? 'one coil' : `${coils} coils`}, so the ${secondary} secondary needs as many, as with to=${fitting}.`;
}

function checkPhases({ gathering, origins, problems }: CheckContext, supply: Supply): void {
  const lacks = supply.problems.filter((problem) => problem.kind === 'unsupplied');
  const lacking = new Set(lacks.map(({ element }) => element));
  for (const { element, bus: name, phases } of lacks) {
    const bus = busOf(supply, name);
    // Behind a branch that lacks a phase, everything lacks it.
    if (!bus || bus.feeds.some((feed) => feed !== element && lacking.has(feed)) || gathering.mayHold(name)) continue;
    const entry = origins.of(element);
    const key = !('bus' in element) && name === element.to && entry.has('to') ? 'to' : 'phases';
    const advice = entry.has(key) ? '' : ` A branch has all three unless it says which, as in phases=${bus.phases}.`;
    const message = `${quote(element.name)} uses ${phasesInWords(phases)}, but bus ${quote(name)} has only ${phasesInWords(bus.phases)}.${advice}`;
    const related = bus.feeds.map((feed) => ({
      ...origins.of(feed).place,
      message: `${quote(feed.name)} supplies the bus.`,
    }));
    const replacement = entry.text(key)?.length === bus.phases.length ? `${key}=${bus.phases}` : undefined;
    problems.add('phase-unsupplied', entry.placeOfProperty(key), message, { related, replacement });
  }
  // The power flow needs every phase supplied, so no lack may pass unreported.
  const [first] = lacks;
  if (first && problems.errors === 0) {
    const message = `${quote(first.element.name)} has no supply on ${phasesInWords(first.phases)} at bus ${quote(first.bus)}.`;
    origins.of(first.element).report('phase-unsupplied', 'phases', message);
  }
}
