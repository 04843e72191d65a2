// The way that each phase takes through the feeder, for the voltage profile.
import { coilsOf, NEUTRAL } from '../../../server/src/network/coils.js';
import type { Branch } from '../../../server/src/network/feeder.js';
import { PHASES } from '../../../server/src/network/phases.js';
import type { Link, Network } from './topology.js';

/** Indices into a state's `voltages`. */
export interface Terminal {
  bus: number;
  phase: number;
}

/** One conductor or coil of a branch. */
export interface Strand {
  branch: Branch;
  near: Terminal;
  far: Terminal;
}

/** All that one phase supplies. */
export interface Trace {
  terminals: Terminal[];
  lines: Strand[];
  /** Tap changers and transformers. */
  steps: Strand[];
}

function isCenterTap(branch: Branch): boolean {
  return branch.kind === 'transformer' && branch.windings?.[1].connection === 'center-tap';
}

/** For each phase at the far end, the phase that it comes from. */
function originsOf({ buses }: Network, { branch, near }: Link): Map<number, number> {
  const indicesOf = (leg: string): number[] =>
    [...leg.replace(NEUTRAL, '')].map((letter) => PHASES.findIndex((phase) => phase === letter));
  const isForward = buses[near].name === branch.from;
  const coils = (coilsOf(branch) ?? []).map(({ from, to }) => (isForward ? [from, to] : [to, from]).map(indicesOf));
  const fed = branch.kind === 'line' || isCenterTap(branch) ? [] : coils.flatMap(([origins]) => origins);
  return new Map(coils.flatMap(([[origin], ends]) => ends.map((end) => [end, fed.includes(end) ? end : origin])));
}

/** Both legs behind a center tap belong to the phase that feeds it, although they are called a and b. */
export function tracesOf(network: Network, phaseCount: number): Trace[] {
  const traces = Array.from({ length: phaseCount }, (): Trace => ({ terminals: [], lines: [], steps: [] }));
  const fedFrom = new Map<number, number>();
  const traceOf = ({ bus, phase }: Terminal): Trace => traces[fedFrom.get(bus) ?? phase];
  for (const link of network.links.filter(({ inService }) => inService).sort((a, b) => a.far - b.far)) {
    const { branch, near, far } = link;
    for (const [phase, origin] of phaseCount === 1 ? [[0, 0]] : originsOf(network, link)) {
      if (!(link.isTie && branch.loop) && (isCenterTap(branch) || fedFrom.has(near)))
        fedFrom.set(far, fedFrom.get(near) ?? origin);
      const strand = { branch, near: { bus: near, phase: origin }, far: { bus: far, phase } };
      traceOf(strand.far)[branch.kind === 'line' ? 'lines' : 'steps'].push(strand);
    }
  }
  for (const bus of network.buses.keys()) {
    for (const phase of traces.keys()) traceOf({ bus, phase }).terminals.push({ bus, phase });
  }
  return traces;
}
