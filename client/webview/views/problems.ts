import type { Diagnostic, Severity } from '../../../server/src/diagnostics/diagnostic.js';
import type { Place } from '../../../server/src/network/place.js';
import { fileName } from '../../../server/src/present/report.js';
import type { SourceFile } from '../../shared/protocol.js';
import type { Host } from '../host.js';
import type { Session } from '../model/session.js';
import { button, element, note, section, type Child } from '../ui/dom.js';
import { counted } from '../ui/format.js';
import { icon } from '../ui/icons.js';
import { nameLink } from './names.js';

const MOST_SHOWN = 100;
const MOST_OPEN = 4;
const MOST_BUSES = 8;
const ORDER: Severity[] = ['error', 'warning', 'info', 'hint'];

function busLinks(session: Session, { buses = [], period }: Diagnostic): Child {
  const indices = buses.flatMap((name) => session.flows.busOf(name) ?? []);
  if (indices.length === 0) return undefined;
  const links = indices.slice(0, MOST_BUSES).map((index) => nameLink(session, { list: 'buses', index }));
  if (period) for (const link of links) link.addEventListener('click', () => session.showPeriod(period - 1));
  const others = indices.length > MOST_BUSES && `and ${counted(indices.length - MOST_BUSES, 'other')}`;
  return element('div', { class: 'note buses' }, [indices.length === 1 ? 'Bus' : 'Buses', ...links, others]);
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
        ...related
          .slice(0, MOST_SHOWN)
          .map((place) =>
            element('div', { class: 'note' }, [place.message, ' ', host.hasEditor && link(place, false)]),
          ),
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
