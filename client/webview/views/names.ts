import type { Method } from '../../../server/src/engine/core/result.js';
import type { Control } from '../model/controls.js';
import type { Session } from '../model/session.js';
import { elementOf, type Target } from '../model/topology.js';
import { button } from '../ui/dom.js';
import { clock, shortened, signed } from '../ui/format.js';

export const METHOD_NAMES: Record<Method, string> = {
  sbta: 'SBTA',
  search: 'Exact search',
  published: 'SBTA as published',
  rounding: 'Rounding',
};

/** An element's name, which leads to it in the diagram and in the text. */
export function nameLink(session: Session, target: Target): HTMLElement {
  const { name } = elementOf(session.network, target);
  const link = button(
    shortened(name),
    () => {
      session.reveal(target);
      if (!session.host.hasEditor) document.querySelector('.diagram')?.scrollIntoView({ block: 'nearest' });
    },
    'link',
  );
  link.title = name;
  if (link.textContent !== name) link.dataset.wholeName = name;
  return link;
}

export function positionText({ kind }: Pick<Control, 'kind'>, position: number): string {
  return kind === 'taps' ? signed(position) : String(position);
}

/** When a period, counted from 0, begins. */
export function timeText({ feeder }: Session, period: number): string {
  const { periods, hours } = feeder.horizon;
  const start = Math.round(60 * period * hours) / 60;
  return periods * hours > 24 ? `day ${Math.floor(start / 24) + 1}, ${clock(start % 24)}` : clock(start);
}
