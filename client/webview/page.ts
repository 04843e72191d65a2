import type { Diagnostic } from '../../server/src/diagnostics/diagnostic.js';
import { isImportNote } from '../../server/src/present/record.js';
import type { Diagnosed } from '../../server/src/present/report.js';
import { inputFigures, type Summary } from '../../server/src/present/summary.js';
import type { Freshness, HostMessage, Outcome, PageState } from '../shared/protocol.js';
import { diagramView } from './diagram/view.js';
import type { Host, ViewState } from './host.js';
import { Session } from './model/session.js';
import { viewOf, type StudyView, type ViewParts } from './study-view.js';
import { button, choice, element, fill, type Child } from './ui/dom.js';
import { icon } from './ui/icons.js';
import { hideTip } from './ui/tip.js';
import { previewActions, resultActions, studyOffer } from './views/actions.js';
import { elementTablesView } from './views/element-tables.js';
import { loadCurvesView } from './views/horizon.js';
import { periodCaption, periodPicker } from './views/period-picker.js';
import { pinParts } from './views/pin.js';
import { problemsView } from './views/problems.js';
import { ProgressView } from './views/progress.js';
import { captionOf, recordView, termsIn } from './views/record.js';
import { previewVerdict, verdictView } from './views/verdict.js';
import { voltageProfileView } from './views/voltage-profile.js';
import { whatIfView } from './views/what-if.js';

/** The study that a page without one offers to run. */
const USUAL_STUDY = 'solve';

const UNIT_CHOICE = 'Unit of voltage';
const VOLTS_LABEL = '120 V';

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
  private pin?: Child;
  private progress?: ProgressView;
  private study: StudyView<Diagnosed> = viewOf(USUAL_STUDY);
  private listeners: ((message: HostMessage) => void)[] = [];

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
      case 'freshness':
        return this.showFreshness(message.freshness);
      default:
        for (const listener of this.listeners) listener(message);
    }
  }

  private show(state: PageState): void {
    const { source, bookmark, outcome } = state;
    if (bookmark?.id !== this.view.bookmark?.id)
      this.view = { bookmark, measure: this.view.measure, voltageUnit: this.view.voltageUnit };
    this.host.keep(this.view);
    this.session?.dispose();
    this.holdScroll();
    this.session = this.progress = this.pin = undefined;
    this.listeners = [];
    this.study = viewOf(state.study ?? USUAL_STUDY);
    hideTip();
    this.showFreshness('current');
    fill(this.picker, []);
    const title = element('h1', {}, (outcome && 'feeder' in outcome && outcome.feeder.title) || source.name);
    const offer = source.isModel && studyOffer(source, this.host);
    this.main.classList.toggle('of-model', Boolean(source.isModel));
    try {
      const views = outcome ? this.outcomeViews(state, outcome) : [(this.progress = new ProgressView(this.host)).node];
      fill(this.main, [element('header', {}, [title, this.actions(state)]), offer, ...views]);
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

  private outcomeViews(state: PageState, outcome: Outcome): Child[] {
    const { source } = state;
    const problems = (diagnostics: Diagnostic[]): Child => problemsView(diagnostics, source, this.host, this.session);
    if (outcome.kind === 'invalid') return [verdictView(outcome), problems(outcome.diagnostics)];
    if (outcome.kind !== 'solved' && outcome.kind !== 'preview') return [verdictView(outcome), this.againButton()];

    const { study, host, view } = this;
    const solved = outcome.kind === 'solved' ? outcome : undefined;
    const answer = solved && study.answerOf?.(solved.result);
    const feeder = view.voltageUnit ? { ...outcome.feeder, showsVolts: view.voltageUnit === 'V' } : outcome.feeder;
    const session = (this.session = new Session(feeder, answer, host, view, solved && study.roleOf?.(solved)));
    fill(this.picker, periodPicker(session));
    const { diagnostics } = outcome.kind === 'solved' ? outcome.result : outcome;
    const isGrave = ({ severity }: Diagnostic): boolean => severity === 'error' || severity === 'warning';
    const grave = problems(diagnostics.filter(isGrave));
    // A result's record has the notes of the import.
    const notes = problems(diagnostics.filter((it) => !isGrave(it) && !(solved && isImportNote(it))));
    if (!solved) {
      const views = [diagramView(session), grave, voltageProfileView(session), loadCurvesView(session)];
      return [previewVerdict(session, diagnostics), ...views, elementTablesView(session), notes, whatIfView(session)];
    }
    const parts: ViewParts<Diagnosed> = { session, solved, problems: grave, listen: (it) => this.listeners.push(it) };
    const [verdict, ...findings] = study.draw(parts);
    const caption = captionOf(study, source.name, solved);
    const summarize = (): Summary => ({
      ...study.findings(solved),
      ...{ id: state.bookmark?.id ?? '', caption },
      inputs: inputFigures(termsIn(study, solved), solved.provenance?.files),
    });
    const { pin, beside } = pinParts(state, summarize, session.scale, host);
    this.pin = pin;
    const made = solved.provenance ? ` · Feeder ${solved.provenance.version}` : '';
    return [
      element('p', { class: 'note byline printed' }, caption + made),
      periodCaption(session),
      verdict,
      beside,
      ...findings,
      elementTablesView(session),
      notes,
      recordView(study, solved, host),
      study.drawMethod?.(parts),
      whatIfView(session),
    ];
  }

  private actions(state: PageState): Child {
    const { session, study, host } = this;
    if (!session) return undefined;
    const formats = study.formats(session).filter((format) => host.hasEditor || Object.hasOwn(study.downloads, format));
    const node = state.outcome?.kind === 'preview' ? previewActions(session) : resultActions(session, formats);
    if (this.pin) node.insertBefore(element('span', {}, this.pin), node.querySelector('.exports'));
    const shown = session.scale.unit === 'V' ? VOLTS_LABEL : 'pu';
    node.append(
      choice(UNIT_CHOICE, ['pu', VOLTS_LABEL], shown, (picked) => this.showUnit(state, picked === 'pu' ? 'pu' : 'V')) ??
        '',
    );
    return node;
  }

  private showUnit(state: PageState, unit: 'pu' | 'V'): void {
    const { freshness } = this;
    this.view.voltageUnit = unit;
    this.show(state);
    this.showFreshness(freshness);
    this.main.querySelector<HTMLElement>(`[aria-label="${UNIT_CHOICE}"] [aria-pressed="true"]`)?.focus();
  }

  private againButton(): HTMLElement {
    return button(this.study.again, () => this.host.send({ type: 'again' }));
  }
}
