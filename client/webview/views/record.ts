import { assumptionsOf, termsOf, type Assumption, type Term } from '../../../server/src/present/record.js';
import type { Diagnosed, SourceStamp } from '../../../server/src/present/report.js';
import { CHECKSUM_DIGITS } from '../../../server/src/present/summary.js';
import type { Solved } from '../../shared/protocol.js';
import type { Host } from '../host.js';
import type { StudyView } from '../study-view.js';
import { button, element, note, section, type Child } from '../ui/dom.js';
import { Table } from '../ui/table.js';

export function termsIn(study: StudyView<Diagnosed>, solved: Solved<Diagnosed>): Term[] {
  return termsOf(solved, study.ownTerms?.(solved.result));
}

/** Such as "Optimization of Master.dss · 2025-03-09 14:05 UTC". */
export function captionOf({ title }: StudyView<Diagnosed>, file: string, { provenance }: Solved<Diagnosed>): string {
  return [`${title} of ${file}`, provenance?.date].filter(Boolean).join(' · ');
}

function fileTable(files: SourceStamp[]): HTMLElement {
  const name = ({ name, isUnsaved, imported }: SourceStamp): Child[] => [
    name,
    isUnsaved && element('span', { class: 'note' }, ', with changes that were not saved'),
    imported && element('span', { class: 'note' }, `, imported from ${imported.from}`),
  ];
  const table = new Table<SourceStamp>(
    'Source files',
    [
      { title: 'File', kind: 'cause', cell: name },
      { title: 'Bytes', kind: 'number minor', cell: ({ bytes }) => bytes.toLocaleString('en-US') },
      {
        title: 'SHA-256 begins',
        cell: ({ sha256 }) => element('code', { title: sha256 }, sha256.slice(0, CHECKSUM_DIGITS)),
      },
    ],
    { first: Infinity },
  );
  return table.show(files).node;
}

function assumptionList(assumptions: Assumption[], host: Host): Child {
  const item = ({ text, where, diagnostic: place }: Assumption): HTMLElement => {
    const link = place && host.hasEditor && button(where, () => host.send({ type: 'reveal', place }), 'link');
    return element('li', {}, [text, ' ', element('span', { class: 'note' }, ['(', link || where, ')'])]);
  };
  if (assumptions.length === 0) return note('The import made no notes.');
  return element('ol', { class: 'assumptions' }, assumptions.map(item));
}

/** What was asked, of which files, and what their import assumed. */
export function recordView(study: StudyView<Diagnosed>, solved: Solved<Diagnosed>, host: Host): HTMLElement {
  const { feeder, provenance } = solved;
  const files = provenance?.files ?? [];
  const made: Term[] = provenance ? [['Made', [`${provenance.date}, by Feeder ${provenance.version}`]]] : [];
  const terms = [...made, ...termsIn(study, solved)].map(([title, lines]) =>
    element('div', {}, [element('dt', {}, title), ...lines.map((line) => element('dd', {}, line))]),
  );
  const isImported = feeder.importedFiles !== undefined || files.some(({ imported }) => imported);
  const assumptions = assumptionsOf(solved);
  const node = section('Study record', [
    element('dl', { class: 'terms' }, terms),
    ...(files.length > 0 ? [element('h3', {}, 'Source files'), fileTable(files)] : []),
    ...(isImported || assumptions.length > 0
      ? [element('h3', {}, 'What the import assumed, changed or left out'), assumptionList(assumptions, host)]
      : []),
  ]);
  node.classList.add('record', 'printed');
  return node;
}
