// Loops, and sources that meet.
import { BusGroups } from '../../network/groups.js';
import { AS_MESHED, CLOSING, markLoops } from '../import/loops.js';
import type { Draft } from './draft.js';

export function settleLoops(draft: Draft): void {
  const marked = markLoops(draft.feeder);
  for (const branch of marked) draft.log.change(CLOSING, branch, AS_MESHED);
  if (marked.length > 0) keepAnglesApart(draft);
}

/** A source's angle matters only against that of another which it meets. */
function keepAnglesApart({ feeder, sourceDegrees }: Draft): void {
  const networks = new BusGroups();
  for (const { from, to, open } of feeder.branches) if (!open) networks.join(from, to);
  const firstDegrees = new Map<string, number>();
  for (const source of feeder.sources) {
    const [network, degrees] = [networks.find(source.bus), sourceDegrees.get(source) ?? 0];
    const gap = degrees - (firstDegrees.get(network) ?? degrees);
    if (!firstDegrees.has(network)) firstDegrees.set(network, degrees);
    const lead = Number((gap - 360 * Math.round(gap / 360)).toFixed(9));
    if (lead === 0) continue;
    source.shiftsDegrees = [...(source.phases ?? 'abc')].map((_, i) => (source.shiftsDegrees?.[i] ?? 0) + lead);
  }
}
