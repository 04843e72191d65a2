import { controlsShown, type TuneDigest } from '../../../../server/src/present/tuning/digest.js';
import { ctNote, labelOf, sheetOf, type SheetEntry } from '../../../../server/src/present/tuning/sheet.js';
import { capitalized } from '../../../../server/src/present/verdict.js';
import type { Session } from '../../model/session.js';
import { button, element, note, section, type Child } from '../../ui/dom.js';
import { unbroken } from '../../ui/format.js';

const SIGNATURES = ['Checked by', 'Entered by', 'Date'];

function figure(text: string): string {
  return unbroken(text.replace(/^-/, '−'));
}

function entryView({ kind, name, where, isProposed, settings, presumes, remark }: SheetEntry): HTMLElement {
  const head = (title: string, kind: string): HTMLElement => element('th', { scope: 'col', class: kind }, title);
  const rows = settings.map(({ today, tuned, ...setting }) =>
    element('tr', today === tuned ? {} : { class: 'changed' }, [
      element('th', { scope: 'row' }, labelOf(setting)),
      today !== undefined && element('td', { class: 'number' }, figure(today)),
      element('td', { class: 'number set' }, figure(tuned)),
      element('td', { class: 'on-paper' }),
    ]),
  );
  const heads = [
    head('Setting', ''),
    !isProposed && head('Today', 'number'),
    head('Set to', 'number set'),
    head('As left', 'on-paper'),
  ];
  return element('article', { class: 'control-card' }, [
    element('h3', {}, [
      name,
      ' ',
      element('small', {}, `${isProposed ? 'new control, ' : ''}${kind}, ${where.replace(' -> ', ' → ')}`),
    ]),
    element('table', { 'aria-label': `Settings of ${name}` }, [
      element('thead', {}, element('tr', {}, heads)),
      element('tbody', {}, rows),
    ]),
    note(unbroken(`${capitalized(presumes.join('; '))}.${remark ? ` In this study it ${remark}.` : ''}`)),
  ]);
}

/** A card for each control, to print and hand to a technician. */
export function sheetView({ feeder, host }: Session, result: TuneDigest): Child {
  const controls = controlsShown(result);
  const sheet = sheetOf(feeder, result);
  if (sheet.length === 0) return undefined;
  const [label, kind] = result.nearest
    ? ['Apply nearest (breaks limits)', 'button secondary']
    : ['Apply to file', 'button'];
  const tools = element('div', { class: 'actions' }, [
    host.hasEditor && button(label, () => host.send({ type: 'applyControls', controls }), `${kind} apply`),
    host.hasEditor && button('Print', () => host.send({ type: 'print' }), 'button secondary'),
  ]);
  const node = section(
    result.nearest ? 'Nearest settings, which can break limits' : 'Settings sheet',
    [
      element('div', { class: 'control-cards' }, sheet.map(entryView)),
      note(
        ['Values in bold change. Volts are those behind the PT, and a band is its whole width.', ctNote(sheet) ?? []]
          .flat()
          .join(' '),
      ),
      element(
        'ul',
        { class: 'signatures on-paper' },
        SIGNATURES.map((who) => element('li', {}, who)),
      ),
    ],
    [tools],
  );
  node.classList.add('sheet', 'printed');
  return node;
}
