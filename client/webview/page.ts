import type { Diagnostic } from '../../server/src/diagnostics/diagnostic.js';
import type { Freshness, HostMessage, Outcome, PageState, Previewed, Solved } from '../shared/protocol.js';
import { diagramView } from './diagram/view.js';
import type { Host, ViewState } from './host.js';
import { Session } from './model/session.js';
import { button, element, fill, type Child } from './ui/dom.js';
import { icon } from './ui/icons.js';
import { hideTip } from './ui/tip.js';
import { actionsView } from './views/actions.js';
import { cardsView } from './views/cards.js';
import { ComparisonView } from './views/comparison.js';
import { elementTablesView } from './views/element-tables.js';
import { horizonView } from './views/horizon.js';
import { methodView } from './views/method.js';
import { periodPicker } from './views/period-picker.js';
import { problemsView } from './views/problems.js';
import { ProgressView } from './views/progress.js';
import { settingsView } from './views/settings.js';
import { previewVerdict, solvedVerdict, verdictView } from './views/verdict.js';
import { voltageProfileView } from './views/voltage-profile.js';
import { whatIfView } from './views/what-if.js';

const NOTICES = {
  changed: 'The text has changed since this solve.',
  applied: 'The settings are now in the text. Undo takes them out.',
  gone: 'The text was closed, or saved under another name.',
};

/** Lays out the views. It knows nothing of VS Code but the protocol. */
export class Page {
  private readonly notice = element('div', { class: 'notice', role: 'status' });
  private readonly picker = element('div');
  private readonly main = element('main');
  private view: ViewState;
  private freshness: Freshness = 'current';
  private session?: Session;
  private progress?: ProgressView;
  private comparison?: ComparisonView;

  constructor(
    root: HTMLElement,
    private readonly host: Host,
  ) {
    this.view = host.kept;
    root.append(element('div', { class: 'pinned' }, [this.notice, this.picker]), this.main);
    window.addEventListener('scroll', hideTip);
    window.addEventListener('scrollend', () => host.keep(Object.assign(this.view, { scrollY })));
  }

  receive(message: HostMessage): void {
    switch (message.type) {
      case 'state':
        return this.show(message.state);
      case 'progress':
        return this.progress?.update(message.progress);
      case 'comparison':
        return this.comparison?.update(message.comparison);
      case 'freshness':
        return this.showFreshness(message.freshness);
    }
  }

  private show(state: PageState): void {
    const { source, bookmark, outcome } = state;
    if (bookmark?.id !== this.view.bookmark?.id) this.view = { bookmark, measure: this.view.measure };
    this.host.keep(this.view);
    this.session?.dispose();
    this.holdScroll();
    this.session = this.progress = this.comparison = undefined;
    hideTip();
    this.showFreshness('current');
    fill(this.picker, []);
    const title = element('h1', {}, (outcome && 'feeder' in outcome && outcome.feeder.title) || source.name);
    try {
      const views = outcome ? this.outcomeViews(state, outcome) : [(this.progress = new ProgressView(this.host)).node];
      fill(this.main, [element('header', {}, [title, this.session && actionsView(this.session)]), ...views]);
    } catch (error) {
      const message = `The page could not be drawn. ${error instanceof Error ? error.message : ''}`;
      fill(this.main, [element('header', {}, title), verdictView({ kind: 'failed', message })]);
      throw error;
    }
  }

  /** The charts take their heights only in the next frame. Until then the page keeps its own, so as not to jump. */
  private holdScroll(): void {
    if (!this.host.hasEditor) return;
    const { style, offsetHeight } = this.main;
    const top = this.view.scrollY ?? 0;
    style.minHeight = `${offsetHeight}px`;
    requestAnimationFrame(() =>
      requestAnimationFrame(() => {
        style.minHeight = '';
        scrollTo({ top });
      }),
    );
  }

  private showFreshness(freshness: Freshness): void {
    if (freshness === this.freshness) return;
    this.freshness = freshness;
    if (freshness === 'current') fill(this.notice, []);
    else {
      const text = element('span', {}, NOTICES[freshness]);
      fill(this.notice, [icon(freshness === 'applied' ? 'check' : 'warning'), text, this.againButton()]);
    }
    this.notice.dataset.freshness = freshness;
    for (const apply of this.main.querySelectorAll('.apply'))
      apply.toggleAttribute('disabled', freshness !== 'current');
  }

  private outcomeViews({ source }: PageState, outcome: Outcome): Child[] {
    const problems = (diagnostics: Diagnostic[]): Child => problemsView(diagnostics, source, this.host, this.session);
    if (outcome.kind === 'invalid') return [verdictView(outcome), problems(outcome.diagnostics)];
    if (outcome.kind !== 'solved' && outcome.kind !== 'preview') return [verdictView(outcome), this.againButton()];

    const session = (this.session = new Session(outcome, this.host, this.view));
    fill(this.picker, periodPicker(session));
    const { diagnostics } = outcome.kind === 'solved' ? outcome.result : outcome;
    const isGrave = ({ severity }: Diagnostic): boolean => severity === 'error' || severity === 'warning';
    const grave = problems(diagnostics.filter(isGrave));
    return [
      ...(outcome.kind === 'solved'
        ? this.resultViews(session, outcome, grave)
        : previewViews(session, outcome, grave)),
      elementTablesView(session),
      problems(diagnostics.filter((diagnostic) => !isGrave(diagnostic))),
      whatIfView(session),
    ];
  }

  private resultViews(session: Session, solved: Solved, problems: Child): Child[] {
    this.comparison = new ComparisonView(session, solved.comparison);
    const [settings, diagram] = [settingsView(session), diagramView(session)];
    return [
      solvedVerdict(session, solved),
      cardsView(session, solved.result),
      problems,
      ...(session.answer ? [horizonView(session), settings, diagram] : [diagram, settings, horizonView(session)]),
      voltageProfileView(session),
      methodView(session, solved.result, this.comparison.node),
    ];
  }

  private againButton(): HTMLElement {
    return button('Optimize again', () => this.host.send({ type: 'optimize' }));
  }
}

function previewViews(session: Session, { diagnostics }: Previewed, problems: Child): Child[] {
  return [previewVerdict(session, diagnostics), diagramView(session), problems, voltageProfileView(session)];
}
