import type { Progress } from '../../../server/src/network/result.js';
import { button, element } from '../dom.js';
import type { Send } from '../study.js';

export class ProgressView {
  readonly node: HTMLElement;
  private readonly stage = element('p', {}, 'Reading the feeder');
  private readonly bar = element('progress', { 'aria-label': 'Progress' });

  constructor(send: Send) {
    const cancel = button('Cancel', () => {
      cancel.setAttribute('disabled', '');
      send({ type: 'cancel' });
    });
    this.node = element('div', { class: 'progress' }, [this.stage, this.bar, cancel]);
  }

  update({ stage, done }: Progress): void {
    this.stage.textContent = stage;
    this.bar.value = done;
  }
}
