import type { Diagnostic, RelatedPlace, Severity } from '../../../server/src/diagnostics/diagnostic.js';
import { isFixNote } from '../../../server/src/diagnostics/fix-notes.js';
import type { Change } from '../../../server/src/diagnostics/limit-problem.js';
import { isImported } from '../../../server/src/network/feeder.js';
import type { Place } from '../../../server/src/network/place.js';
import { fileName } from '../../../server/src/present/report.js';
import type { SourceFile } from '../../shared/protocol.js';
import type { Host } from '../host.js';
import type { Session } from '../model/session.js';
import { button, element, fill, note, section, type Child } from '../ui/dom.js';
import { counted } from '../ui/format.js';
import { icon } from '../ui/icons.js';
import { nameLink } from './names.js';

const MOST_SHOWN = 100;
const MOST_OPEN = 4;
const MOST_BUSES = 8;
const EDITS_OF_ELEMENTS: Change['kind'][] = ['rating', 'taps', 'regulator'];
const ORDER: Severity[] = ['error', 'warning', 'info', 'hint'];

function busLinks(session: Session, { buses = [], period }: Diagnostic): Child {
  const indices = buses.flatMap((name) => session.flows.busOf(name) ?? []);
  if (indices.length === 0) return undefined;
  const node = element('div', { class: 'note buses' });
  const show = (most: number): void => {
    const links = indices.slice(0, most).map((index) => nameLink(session, { list: 'buses', index }));
    if (period) for (const link of links) link.addEventListener('click', () => session.showPeriod(period - 1));
    const showAll = (): void => {
      show(Infinity);
      node.querySelectorAll('button')[most].focus();
    };
    const others = indices.length > most && button(`and ${counted(indices.length - most, 'other')}`, showAll, 'link');
    fill(node, [indices.length === 1 ? 'Bus' : 'Buses', ...links, others]);
  };
  show(MOST_BUSES);
  return node;
}

/** A fix that would have to edit another tool's file is only described. */
function fixButton(session: Session, fix: RelatedPlace): Child {
  const { host, feeder } = session;
  const editsModel = ({ kind, element: edited }: Change): boolean =>
    EDITS_OF_ELEMENTS.includes(kind) && isImported(feeder, edited);
  if (!host.hasEditor || !isFixNote(fix) || fix.changes.some(editsModel)) return undefined;
  const node = button('Apply', () => host.send({ type: 'fix', changes: fix.changes }), 'button secondary apply');
  node.ariaLabel = `Apply ${fix.message}`;
  return node;
}

export function problemsView(diagnostics: Diagnostic[], source: SourceFile, host: Host, session?: Session): Child {
  if (diagnostics.length === 0) return undefined;
  const link = (place: Place, withColumn: boolean): Child => {
    const file = place.file && place.file !== source.path ? `${fileName(place.file)}, ` : '';
    const text = `${file}line ${place.line}${withColumn ? `, column ${place.column}` : ''}`;
    return host.hasEditor ? button(text, () => host.send({ type: 'reveal', place }), 'link') : text;
  };
  const item = (diagnostic: Diagnostic): HTMLElement => {
    const { severity, message, code, related = [] } = diagnostic;
    return element('li', { class: severity }, [
      icon(severity === 'hint' ? 'info' : severity),
      element('div', {}, [
        element('div', {}, message),
        ...related.slice(0, MOST_SHOWN).map((place) => {
          const words = [place.message, ' ', host.hasEditor && link(place, false)];
          const apply = session && fixButton(session, place);
          return apply
            ? element('div', { class: 'fix' }, [apply, element('span', {}, words)])
            : element('div', { class: 'note' }, words);
        }),
        session && busLinks(session, diagnostic),
        element('div', { class: 'note' }, [`${severity} ${code} at `, link(diagnostic, true)]),
      ]),
    ]);
  };
  const explanations = new Set(session?.explanations);
  const rank = (diagnostic: Diagnostic): number =>
    explanations.has(diagnostic) ? -1 : ORDER.indexOf(diagnostic.severity);
  const sorted = diagnostics.toSorted((a, b) => rank(a) - rank(b));
  const list = (from: number, to: number): HTMLElement => element('ul', {}, sorted.slice(from, to).map(item));
  // Beside a diagram, a long list would push it out of sight.
  const open = session ? MOST_OPEN : MOST_SHOWN;
  const beyond = sorted.length > MOST_SHOWN && note(`And ${counted(sorted.length - MOST_SHOWN, 'other')}.`);
  const summary = element('summary', {}, `${sorted.length - open} more`);
  const rest =
    session && sorted.length > open ? element('details', {}, [summary, list(open, MOST_SHOWN), beyond]) : beyond;
  return section(ORDER.indexOf(sorted[0].severity) <= ORDER.indexOf('warning') ? 'Problems' : 'Notes', [
    element('div', { class: 'problems' }, [list(0, open), rest]),
  ]);
}
