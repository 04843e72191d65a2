import type { Settings } from '../../../server/src/engine/core/result.js';
import type { ExportFormat } from '../../shared/protocol.js';
import type { Session } from '../model/session.js';
import { button, element, type Child } from '../ui/dom.js';
import { icon, iconButton } from '../ui/icons.js';

/** Only a single period's settings can stand in the text. */
export function applyButton({ host, feeder }: Session, label: string, settings: () => Settings | undefined): Child {
  if (!host.hasEditor || feeder.horizon.periods > 1) return undefined;
  return button(label, () => host.send({ type: 'apply', settings: settings() ?? {} }), 'button apply');
}

export function actionsView(session: Session): HTMLElement {
  const { host, result, answer, controls } = session;
  const optimize = (): void => host.send({ type: 'optimize' });
  if (!result) return element('div', { class: 'actions' }, button([icon('play'), 'Optimize'], optimize));

  const formats: ExportFormat[] = host.hasEditor ? ['html', 'csv', 'json'] : ['csv', 'json'];
  if (host.hasEditor && answer && session.feeder.system === 'unbalanced') formats.push('dss');
  const exports = formats.map((format) => {
    const node = button(format.toUpperCase(), () => host.send({ type: 'export', format }), 'option');
    node.title = node.ariaLabel = `Export ${format.toUpperCase()}`;
    return node;
  });
  const canApply = answer && result.status !== 'violated' && controls.length + Object.keys(answer.dispatch).length > 0;
  return element('div', { class: 'actions' }, [
    canApply &&
      applyButton(session, 'Apply to file', () => ({
        taps: answer.taps,
        capacitors: answer.capacitors,
        dispatch: answer.dispatch,
      })),
    element('div', { class: 'choice exports', role: 'group', 'aria-label': 'Export' }, [
      element('span', { 'aria-hidden': 'true' }, 'Export'),
      ...exports,
    ]),
    host.hasEditor && iconButton('refresh', 'Solve again', optimize),
  ]);
}
