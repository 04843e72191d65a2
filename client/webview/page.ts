import type { HostMessage, Outcome, PageState, Solved, SourceFile } from '../shared/protocol.js';
import { button, element, fill, type Child } from './dom.js';
import { createStudy, momentOf, type Send } from './study.js';
import { iterationsView } from './views/iterations.js';
import { periodPicker } from './views/period-picker.js';
import { problemsView } from './views/problems.js';
import { ProgressView } from './views/progress.js';
import { scheduleView } from './views/schedule.js';
import { settingsView } from './views/settings.js';
import { summaryView } from './views/summary.js';
import { verdictView } from './views/verdict.js';
import { voltageProfileView } from './views/voltage-profile.js';

/** Lays out the views. It knows nothing of VS Code but the protocol. */
export class Page {
  private readonly notice = element('div', { class: 'notice', role: 'status' });
  private readonly main = element('main');
  private progress?: ProgressView;

  constructor(
    root: HTMLElement,
    private readonly send: Send,
  ) {
    root.append(this.notice, this.main);
  }

  receive(message: HostMessage): void {
    switch (message.type) {
      case 'state':
        return this.show(message.state);
      case 'progress':
        return this.progress?.update(message.progress);
      case 'stale':
        return fill(this.notice, ['The text has changed since this solve.', this.againButton()]);
    }
  }

  private show({ source, outcome }: PageState): void {
    const title = (outcome?.kind === 'solved' && outcome.feeder.title) || source.name;
    this.progress = outcome ? undefined : new ProgressView(this.send);
    const views = outcome ? this.outcomeViews(source, outcome) : [this.progress?.node];
    fill(this.notice, []);
    fill(this.main, [element('h1', {}, title), ...views]);
  }

  private outcomeViews(source: SourceFile, outcome: Outcome): Child[] {
    const verdict = verdictView(outcome);
    if (outcome.kind === 'solved') return [verdict, ...this.resultViews(source, outcome)];
    if (outcome.kind === 'invalid') return [verdict, problemsView(outcome.diagnostics, source, this.send)];
    return [verdict, this.againButton()];
  }

  private resultViews(source: SourceFile, solved: Solved): Child[] {
    const study = createStudy(solved, this.send);
    const period = element('div');
    const showPeriod = (index: number): void => {
      const moment = momentOf(study, index);
      fill(period, [settingsView(study, moment), voltageProfileView(study, moment), iterationsView(study, index)]);
    };
    showPeriod(0);
    return [
      summaryView(study),
      problemsView(solved.result.diagnostics, source, this.send),
      scheduleView(study),
      periodPicker(study, showPeriod),
      period,
    ];
  }

  private againButton(): HTMLElement {
    return button('Optimize again', () => this.send({ type: 'optimize' }));
  }
}
