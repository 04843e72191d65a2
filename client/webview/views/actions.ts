import type { Settings } from '../../../server/src/engine/core/result.js';
import { isImported, tapChangerOf, type Feeder } from '../../../server/src/network/feeder.js';
import type { SourceFile } from '../../shared/protocol.js';
import type { Host } from '../host.js';
import type { Session } from '../model/session.js';
import { button, element, type Child } from '../ui/dom.js';
import { icon, iconButton } from '../ui/icons.js';

function hasImportedSettings(feeder: Feeder): boolean {
  const { branches, capacitors, pvs, batteries, generators = [], sources } = feeder;
  const devices = [...branches.filter(tapChangerOf), ...capacitors, ...pvs, ...batteries, ...generators];
  return [...devices, ...sources.filter(({ voltageRange }) => voltageRange)].some((it) => isImported(feeder, it));
}

/** Only a single period's settings can stand in the text, and none in an imported model. */
export function applyButton(
  { host, feeder }: Session,
  label: string,
  settings: () => Settings | undefined,
  kind: string = 'button',
): Child {
  if (!host.hasEditor || feeder.horizon.periods > 1 || hasImportedSettings(feeder)) return undefined;
  return button(label, () => host.send({ type: 'apply', settings: settings() ?? {} }), `${kind} apply`);
}

function applyAnswer(session: Session): Child {
  const { result, answer, controls } = session;
  if (!answer || result?.status === 'violated') return undefined;
  const { taps, capacitors, dispatch, sources } = answer;
  if (controls.length + Object.keys(dispatch).length === 0 && !sources) return undefined;
  const settings = (): Settings => ({ taps, capacitors, dispatch, sources });
  return result?.nearest
    ? applyButton(session, 'Apply nearest (breaks limits)', settings, 'button secondary')
    : applyButton(session, 'Apply to file', settings);
}

export function studyOffer({ name }: SourceFile, host: Host): HTMLElement {
  return element('p', { class: 'note study-offer on-screen' }, [
    `This is ${name} as it stands. `,
    button('Start a study', () => host.send({ type: 'startStudy' }), 'link'),
    ' that includes it, to state your own limits and objective.',
  ]);
}

export function previewActions({ host }: Session): HTMLElement {
  return element(
    'div',
    { class: 'actions' },
    button([icon('play'), 'Optimize'], () => host.send({ type: 'optimize' })),
  );
}

export function resultActions(session: Session, formats: readonly string[]): HTMLElement {
  const { host } = session;
  const exports = formats.map((format) => {
    const node = button(format.toUpperCase(), () => host.send({ type: 'export', format }), 'option');
    node.title = node.ariaLabel = `Export ${format.toUpperCase()}`;
    return node;
  });
  return element('div', { class: 'actions' }, [
    applyAnswer(session),
    exports.length > 0 &&
      element('div', { class: 'choice exports', role: 'group', 'aria-label': 'Export' }, [
        element('span', { 'aria-hidden': 'true' }, 'Export'),
        ...exports,
      ]),
    !host.hasEditor && button('Print', () => host.send({ type: 'print' }), 'button secondary'),
    host.hasEditor && iconButton('refresh', 'Solve again', () => host.send({ type: 'again' })),
  ]);
}
