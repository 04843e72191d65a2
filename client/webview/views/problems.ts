import type { Diagnostic, Place, Severity } from '../../../server/src/network/diagnostic.js';
import type { SourceFile } from '../../shared/protocol.js';
import { button, element, section } from '../dom.js';
import { counted } from '../format.js';
import type { Send } from '../study.js';

const MOST_SHOWN = 100;
const ORDER: Severity[] = ['error', 'warning', 'info', 'hint'];

export function problemsView(diagnostics: Diagnostic[], source: SourceFile, send: Send): HTMLElement | undefined {
  if (diagnostics.length === 0) return undefined;
  const link = (place: Place): HTMLElement => {
    const file = place.file && place.file !== source.path ? `${place.file.split(/[\\/]/).at(-1)}, ` : '';
    return button(`${file}line ${place.line}, column ${place.column}`, () => send({ type: 'reveal', place }), 'link');
  };
  const item = (diagnostic: Diagnostic): HTMLElement =>
    element('li', { class: diagnostic.severity }, [
      element('div', {}, diagnostic.message),
      element('div', { class: 'note' }, [`${diagnostic.severity} ${diagnostic.code} at `, link(diagnostic)]),
      ...(diagnostic.related ?? [])
        .slice(0, MOST_SHOWN)
        .map((place) => element('div', { class: 'note' }, [place.message, ' ', link(place)])),
    ]);
  const sorted = diagnostics.toSorted((a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity));
  const hidden = sorted.length - MOST_SHOWN;
  return section(ORDER.indexOf(sorted[0].severity) <= ORDER.indexOf('warning') ? 'Problems' : 'Notes', [
    element('ul', { class: 'problems' }, sorted.slice(0, MOST_SHOWN).map(item)),
    hidden > 0 && element('p', { class: 'note' }, `And ${counted(hidden, 'other')}.`),
  ]);
}
