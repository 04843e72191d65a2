import type { Diagnostic } from '../../../server/src/diagnostics/diagnostic.js';
import type { Feeder } from '../../../server/src/network/feeder.js';
import { scaleOf, type VoltageScale } from '../../../server/src/network/voltage-scale.js';
import type { Settings } from '../../../server/src/engine/core/result.js';
import type { Baseline } from '../../../server/src/present/baseline.js';
import { periodsShown, type Digest, type PeriodDigest } from '../../../server/src/present/digest.js';
import { answerName } from '../../../server/src/present/verdict.js';
import type { Host, ViewState } from '../host.js';
import { controlsOf, positionOf, settingsWith, type Control } from './controls.js';
import type { Overlay } from './overlay.js';
import { Flows, type State } from './power-flow.js';
import { elementOf, networkOf, type Network, type Target } from './topology.js';

/** Buses times periods, past which the present settings are worked out only for the period that is shown. */
const MOST_PRESENT_WORK = 3e6;
const SLICE_MS = 40;

/** The period that is shown. A state is absent where its power flow has no solution. */
export interface Moment {
  present?: State;
  /** At the what-if if there is one, or else at the answer. */
  proposed?: State;
  /** What `proposed` is called. Absent where there is neither a what-if nor an answer. */
  proposal?: string;
}

/** What settings are that no study has chosen. */
export interface Role {
  name: string;
  /** They are the baseline's own, so there is nothing to compare. */
  isBaseline: boolean;
}

/** `moment`: another period or what-if. `series`: the present settings are now known in every period. */
type Change = 'moment' | 'selection' | 'series' | 'phase';

/** One feeder on the page, with what the reader has picked. The views draw from it and listen to it. */
export class Session {
  /** Those of the answer, or of the nearest settings. Empty where there are neither. */
  readonly periods: PeriodDigest[];
  readonly baseline: Baseline;
  readonly scale: VoltageScale;
  readonly network: Network;
  readonly flows: Flows;
  readonly controls: Control[];
  /** The findings that say where the limits are not met, proven or not. */
  readonly explanations: Diagnostic[];
  moment: Moment;
  selected?: Target;
  overlay?: Overlay;
  /** Each period at the present settings, once they are all known. */
  presentSeries?: (PeriodDigest | undefined)[];
  private readonly listeners: Record<Change, (() => void)[]> = { moment: [], selection: [], series: [], phase: [] };
  private presentPeriod = -1;
  private frame = 0;
  private timer = 0;

  constructor(
    readonly feeder: Feeder,
    readonly result: Digest | undefined,
    readonly host: Host,
    readonly view: ViewState,
    readonly role?: Role,
  ) {
    this.periods = result ? periodsShown(result) : [];
    this.scale = scaleOf(feeder);
    this.network = networkOf(this.feeder);
    const today = role?.isBaseline ? result?.periods : result?.controlled?.periods;
    this.flows = new Flows(this.feeder, this.network, today);
    this.baseline = this.flows.baseline;
    this.controls = controlsOf(this.network);
    this.explanations = (this.result?.diagnostics ?? []).filter(
      ({ severity, code, buses, branches }) => (severity === 'error' || code === 'limit-unmet') && (buses ?? branches),
    );
    const worst = result?.nearest?.causes.at(0) ?? this.explanations.find(({ period }) => period);
    const firstPeriod = (worst?.period ?? 1) - 1;
    // In a preview the text, and with it the periods and the devices, may have changed since the view was kept.
    view.period = Math.min(view.period ?? firstPeriod, this.feeder.horizon.periods - 1);
    if (!this.result) view.trial = undefined;
    this.selected = this.targetNamed(view.selected);
    this.moment = this.nextMoment();
    if (this.result && !role?.isBaseline) this.findPresentSeries();
  }

  get period(): number {
    return this.view.period ?? 0;
  }

  get answer(): PeriodDigest | undefined {
    return this.periods.at(this.period);
  }

  /** Whether there is an answer that can differ from the present settings, and so is shown beside them. */
  get compares(): boolean {
    const { pvs, batteries } = this.feeder;
    if (this.role?.isBaseline) return false;
    return this.answer !== undefined && this.controls.length + pvs.length + batteries.length > 0;
  }

  get answerName(): string {
    if (this.role) return this.role.isBaseline ? this.baseline.name : this.role.name;
    return this.result ? answerName(this.result) : '';
  }

  /** What a what-if departs from: the answer, or else the baseline. */
  get reference(): PeriodDigest | undefined {
    return this.answer ?? this.moment.present;
  }

  /** The what-if's, or else the reference's. */
  get settings(): Settings | undefined {
    if (this.view.trial) return this.view.trial;
    const { reference } = this;
    if (!reference) return undefined;
    const { taps, capacitors, dispatch, sources } = reference;
    return { taps, capacitors, dispatch, sources };
  }

  /** The state that a view shows if it has room for only one. */
  get state(): State | undefined {
    return this.moment.proposal ? this.moment.proposed : this.moment.present;
  }

  on(change: Change, listener: () => void): void {
    this.listeners[change].push(listener);
  }

  /** Calls `draw` now, and again whenever the moment changes. */
  follow(draw: () => void): void {
    this.on('moment', draw);
    draw();
  }

  /** Changes what is kept over a reload. */
  remember(changes: Partial<ViewState>): void {
    this.host.keep(Object.assign(this.view, changes));
  }

  showPeriod(period: number): void {
    if (period !== this.period) this.changeMoment({ period, trial: undefined });
  }

  /** The overlay has changed. */
  refresh(): void {
    this.changeMoment({});
  }

  /** Without one, all are shown. */
  showPhase(phase: string | undefined): void {
    this.remember({ phase });
    this.emit('phase');
  }

  tryPosition(moved: Control, position: number): void {
    const { controls, settings, reference, answer, baseline } = this;
    const positions = settingsWith(controls, (it) => (it === moved ? position : positionOf(it, settings)));
    const differs = controls.some((it) => positionOf(it, positions) !== positionOf(it, reference));
    const dispatch = (baseline.isControlled ? reference : answer)?.dispatch;
    this.changeMoment({ trial: differs ? { ...positions, dispatch, sources: answer?.sources } : undefined });
  }

  endTrial(): void {
    this.changeMoment({ trial: undefined });
  }

  select(target: Target | undefined): void {
    this.selected = target;
    this.remember({ selected: target && { list: target.list, name: elementOf(this.network, target).name } });
    this.emit('selection');
  }

  /** Selects an element, and shows its line in the editor. */
  reveal(target: Target): void {
    this.select(target);
    const { place } = elementOf(this.network, target);
    if (place) this.host.send({ type: 'reveal', place });
  }

  dispose(): void {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.timer);
  }

  private emit(change: Change): void {
    for (const listener of this.listeners[change]) listener();
  }

  private targetNamed(named: ViewState['selected']): Target | undefined {
    if (!named) return undefined;
    const { list, name } = named;
    const index = this.network[list].findIndex((_, index) => elementOf(this.network, { list, index }).name === name);
    return index < 0 ? undefined : { list, index };
  }

  /** A slider may fire several times in a frame, and only the last one counts. */
  private changeMoment(changes: Partial<ViewState>): void {
    this.remember(changes);
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      this.moment = this.nextMoment();
      this.emit('moment');
    });
  }

  private nextMoment(): Moment {
    const { period, flows } = this;
    const present = this.presentPeriod === period ? this.moment.present : flows.baselineAt(period);
    this.presentPeriod = period;
    if (!this.compares && !this.view.trial) return { present, ...this.overlay?.proposalIn(period) };
    return {
      present,
      proposed: flows.stateAt(period, this.settings),
      proposal: this.view.trial ? 'What-if' : this.answerName,
    };
  }

  /** In slices, so that a year of periods does not hold up the page. */
  private findPresentSeries(): void {
    const { periods } = this.feeder.horizon;
    if (periods === 1) this.presentSeries = [this.moment.present];
    if (periods === 1 || periods * this.network.buses.length > MOST_PRESENT_WORK) return;
    const series: (PeriodDigest | undefined)[] = [];
    const slice = (): void => {
      const end = performance.now() + SLICE_MS;
      while (series.length < periods && performance.now() < end) series.push(this.flows.baselineDigest(series.length));
      if (series.length < periods) return void (this.timer = window.setTimeout(slice));
      this.presentSeries = series;
      this.emit('series');
    };
    slice();
  }
}
