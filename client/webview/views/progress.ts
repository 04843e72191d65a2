import type { PageProgress } from '../../shared/protocol.js';
import type { Host } from '../host.js';
import { button, element, fill } from '../ui/dom.js';
import { IterationCharts } from './iterations.js';

/** A stage in words, a bar and a way to cancel. */
export class ProgressBar {
  readonly node: HTMLElement;
  private readonly stage = element('p');
  private readonly bar = element('progress', { 'aria-label': 'Progress' });

  constructor(host: Host, stage: string) {
    const cancel = button(
      'Cancel',
      () => {
        cancel.disabled = true;
        host.send({ type: 'cancel' });
      },
      'button secondary',
    );
    this.stage.textContent = stage;
    this.node = element('div', { class: 'progress' }, [this.stage, this.bar, cancel]);
  }

  update({ stage, done }: Pick<PageProgress, 'stage' | 'done'>): void {
    this.stage.textContent = stage;
    this.bar.value = done;
  }
}

/** A running solve, with SBTA's iterations as they come. */
export class ProgressView {
  readonly node: HTMLElement;
  private readonly bar: ProgressBar;
  private readonly caption = element('p', { class: 'note' });
  private readonly charts = new IterationCharts();

  constructor(host: Host) {
    this.bar = new ProgressBar(host, 'Reading the feeder');
    this.node = element('div', {}, [this.bar.node, this.caption, this.charts.node]);
  }

  update(progress: PageProgress): void {
    const period = progress.iterations.at(0)?.period ?? 1;
    this.bar.update(progress);
    fill(this.caption, period > 1 && `Period ${period}`);
    this.charts.show(progress.iterations);
  }
}
