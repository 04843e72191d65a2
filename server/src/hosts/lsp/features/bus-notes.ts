// What the latest studies have found of each bus. The extension runs them, and tells the server.
import { URI, type LangiumDocument } from 'langium';
import { BUS_NOTES, type BusNotes } from '../protocol.js';
import { readingOf } from '../reading.js';
import type { ConnectedServices, FeederSharedServices } from '../services.js';
import { escaped } from './descriptions.js';

type Kept = Pick<BusNotes, 'study' | 'text'> & { uri: URI; notes: Map<string, string[]> };

const keptBy = new WeakMap<FeederSharedServices, Kept[]>();

export function registerBusNotes(shared: ConnectedServices): void {
  shared.lsp.Connection.onNotification(BUS_NOTES, ({ study, text, notes, ...given }: BusNotes) => {
    const uri = URI.parse(given.uri);
    const others = (keptBy.get(shared) ?? []).filter((kept) => kept.study !== study || `${kept.uri}` !== `${uri}`);
    keptBy.set(shared, [...others, { study, text, uri, notes: new Map(notes) }]);
  });
}

/** In Markdown. A file that a studied feeder includes has them too. */
export function notesOn(bus: string, document: LangiumDocument, shared: FeederSharedServices): string[] {
  const latest = new Map<string, string[]>();
  for (const { study, text, uri, notes } of keptBy.get(shared) ?? []) {
    const studied = shared.workspace.LangiumDocuments.getDocument(uri);
    const lines = notes.get(bus);
    if (!studied || !lines) continue;
    if (studied !== document && !readingOf(studied, shared).dependencies.includes(document.uri.toString())) continue;
    const since = studied.textDocument.getText() === text ? '' : ', before the text was changed';
    latest.set(study, [
      `**In the latest ${study} study${since}:**`,
      lines.map((line) => `- ${escaped(line)}`).join('\n'),
    ]);
  }
  return [...latest.values()].flat();
}
