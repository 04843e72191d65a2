import { quote } from '../problems.js';
import type { Entry } from './entry.js';

/** Of a statement that a file may have once, the one that holds: an including file overrides what it includes. */
export function prevailing<Kind extends Entry>(entries: readonly Kind[], about = ''): Kind | undefined {
  const firstInFile = new Map<string | undefined, Kind>();
  let holds: Kind | undefined;
  for (const entry of entries) {
    const first = firstInFile.get(entry.file);
    if (first) {
      const message = `A file has one ${quote(entry.keyword)} statement${about}, and this one has it on line ${first.place.line}.`;
      const related = [{ ...first.place, message: 'The first one.' }];
      entry.problems.add('statement-repeated', entry.placeOfPart('keyword'), message, { related });
      continue;
    }
    firstInFile.set(entry.file, entry);
    if (!holds || entry.depth <= holds.depth) holds = entry;
  }
  return holds;
}

/** A device has one control, so a study may replace that of the network which it includes. */
export function overriddenControls(controls: readonly Entry[]): Set<Entry> {
  const byDevice = new Map<string, Entry[]>();
  for (const entry of controls) {
    const [device] = entry.names('device');
    if (!byDevice.get(device)?.push(entry)) byDevice.set(device, [entry]);
  }
  const overridden = new Set(controls);
  for (const [device, stated] of byDevice) overridden.delete(prevailing(stated, ` for ${quote(device)}`) ?? stated[0]);
  return overridden;
}
