import type { Located } from '../../network/feeder.js';
import type { Entry } from './entry.js';

/** The statement from which each part of the feeder was built, so that later checks can mark a word of it. */
export class Origins {
  private readonly entries = new Map<Located, Entry>();

  /** Gives the element its place, and drops what is undefined so that it equals its own JSON. */
  record<Element extends Located>(entry: Entry, draft: Element): Element {
    const element = {} as Element;
    for (const key in draft) if (draft[key] !== undefined) element[key] = draft[key];
    element.place = entry.place;
    this.entries.set(element, entry);
    return element;
  }

  of(element: Located): Entry {
    const entry = this.entries.get(element);
    if (!entry) throw new Error('The element did not come from a statement.');
    return entry;
  }
}
