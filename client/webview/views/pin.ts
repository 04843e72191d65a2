import type { VoltageScale } from '../../../server/src/network/voltage-scale.js';
import type { Summary } from '../../../server/src/present/summary.js';
import type { PageState } from '../../shared/protocol.js';
import type { Host } from '../host.js';
import { button, element, fill, note, type Child } from '../ui/dom.js';
import { pinnedView } from './pinned.js';

/** The button that pins the result which is shown, and the place where an earlier one stands beside it. */
export function pinParts(
  state: PageState,
  summarize: () => Summary,
  scale: VoltageScale,
  host: Host,
): { pin: Child; beside: HTMLElement } {
  const beside = element('div', { class: 'printed' });
  const isPinned = (): boolean => state.pinned !== undefined && state.pinned.id === state.bookmark?.id;
  const change = (pinned: Summary | undefined): void => {
    state.pinned = pinned;
    host.send({ type: 'pin', pinned });
    draw();
    pin.focus();
  };
  const pin = button('', () => change(isPinned() ? undefined : summarize()), 'button secondary');
  pin.title = 'Keep this result, to compare the next with it';
  const draw = (): void => {
    pin.textContent = isPinned() ? 'Unpin' : state.pinned ? 'Pin instead' : 'Pin';
    if (!state.pinned) return fill(beside, []);
    if (isPinned()) return fill(beside, note('This result is pinned. The next will stand beside it.'));
    const unpin = host.hasEditor && button('Unpin', () => change(undefined), 'button secondary');
    fill(beside, pinnedView(state.pinned, summarize(), scale, [unpin]));
  };
  draw();
  return { pin: host.hasEditor && pin, beside };
}
