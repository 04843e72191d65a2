import type { Capacity, TapMode } from '../../../../server/src/engine/hosting/question.js';
import { periodOf, withNewcomer } from '../../../../server/src/engine/hosting/with-newcomer.js';
import {
  answersOf,
  capacityText,
  limitWords,
  MODE_NAMES,
  sizeText,
  type Capacities,
  type Hosted,
} from '../../../../server/src/present/hosting/words.js';
import { extentOf } from '../../model/extent.js';
import type { Overlay } from '../../model/overlay.js';
import type { Session } from '../../model/session.js';
import { busOf, type Target } from '../../model/topology.js';
import type { Tip } from '../../ui/tip.js';

/** From little to much. The common kinds of colour blindness tell its ends apart. */
const RAMP = ['#d9480f', '#e89a2c', '#3fb59a', '#3b76f0'];
/** The scale is logarithmic, and spans at most this factor. */
const WIDEST_SCALE = 300;

/** The capacities by bus, and what the reader has picked of them. */
export class CapacityMap implements Overlay {
  readonly name = 'Capacity';
  readonly markedTitle = 'Where the limit is reached';
  readonly legend: Overlay['legend'];
  readonly answers: Map<TapMode, Capacities>;
  /** Where several phases of a bus were studied, the one that takes least. */
  private readonly byBus = new Map<TapMode, Map<number, Capacity>>();
  private readonly span: [low: number, high: number];

  constructor(
    readonly session: Session,
    readonly result: Hosted,
  ) {
    const isBegun = (capacities: Capacities): boolean => Object.keys(capacities).length > 0;
    this.answers = new Map(isBegun(result.buses) ? answersOf(result).filter(([, each]) => isBegun(each)) : []);
    for (const [mode, capacities] of this.answers) {
      const largestFirst = Object.values(capacities).sort((a, b) => b.kw - a.kw);
      this.byBus.set(mode, new Map(largestFirst.map((capacity) => [this.indexOf(capacity), capacity])));
    }
    // One scale serves all three answers, so that a change of colour is a change of capacity.
    const sizes = [...this.answers.values()].flatMap((capacities) => Object.values(capacities).map(({ kw }) => kw));
    const [least, most] = extentOf(sizes);
    const high = Math.max(1, most);
    const low = Number(Math.min(high / 2, Math.max(least, high / WIDEST_SCALE)).toPrecision(2));
    this.span = [low, high];
    this.legend = { ramp: RAMP, low: `≤ ${sizeText(low)}`, high: `${sizeText(high)} kW, log scale` };
  }

  get mode(): TapMode {
    return [...this.answers.keys()].find((mode) => mode === this.session.view.choices?.mode) ?? this.result.taps;
  }

  /** The colours follow the period that is shown, and not the whole horizon. */
  get isByPeriod(): boolean {
    return this.session.view.choices?.span === 'period';
  }

  get selectedBus(): number | undefined {
    const { network, selected } = this.session;
    return selected && busOf(network, selected);
  }

  get selected(): Capacity | undefined {
    return this.at(this.selectedBus);
  }

  /** The bus that takes least. */
  get weakest(): Capacity {
    return Object.values(this.result.buses).reduce((one, other) => (other.kw < one.kw ? other : one));
  }

  /** A new result opens in the period that limits the weakest bus. */
  open(): void {
    const { session } = this;
    session.overlay = this;
    session.on('selection', () => this.showLimit());
    if (!session.view.choices) session.showPeriod(this.limitingPeriod(this.weakest));
    this.pick({});
  }

  pick(choices: { mode?: TapMode; span?: 'horizon' | 'period' }): void {
    this.session.remember({ choices: { ...this.session.view.choices, ...choices } });
    if (choices.mode) this.showLimit();
    else this.session.refresh();
  }

  /** Goes to the period in which the selected bus reaches its limit. */
  showLimit(): void {
    const { selected, session } = this;
    if (selected) session.showPeriod(this.limitingPeriod(selected));
    session.refresh();
  }

  at(bus: number | undefined, mode = this.mode): Capacity | undefined {
    return this.byBus.get(mode)?.get(bus ?? -1);
  }

  indexOf({ bus }: Capacity): number {
    return this.session.network.indexOf.get(bus) ?? -1;
  }

  shareAt(bus: number): number {
    const [low, high] = this.span;
    return Math.log(Math.max(low, this.sizeAt(bus)) / low) / Math.log(high / low);
  }

  labelAt(bus: number): string | undefined {
    const kw = this.sizeAt(bus);
    return Number.isNaN(kw) ? undefined : `${sizeText(kw)} kW`;
  }

  rowsAt(bus: number): Tip['rows'] {
    const shown = this.at(bus);
    const sizes = [...this.answers.keys()].map((mode): Tip['rows'][number] => {
      const capacity = this.at(bus, mode);
      return capacity && [MODE_NAMES[mode], `${capacityText(capacity)} kW`];
    });
    const inPeriod = this.isByPeriod && this.labelAt(bus);
    return [
      ...sizes,
      inPeriod ? ['In this period', inPeriod] : undefined,
      shown && ['Limited by', limitWords(this.session.feeder, shown)],
    ];
  }

  marked(): Target[] {
    const { network } = this.session;
    const limit = this.selected?.limit;
    if (limit && 'bus' in limit) return [{ list: 'buses', index: network.indexOf.get(limit.bus) ?? 0 }];
    if (!limit || !('branch' in limit)) return [];
    return [{ list: 'links', index: network.links.findIndex(({ branch }) => branch.name === limit.branch) }];
  }

  proposalIn(period: number): ReturnType<Overlay['proposalIn']> {
    const { selected, session } = this;
    if (!selected || period !== this.limitingPeriod(selected)) return undefined;
    // Without a limit or a list of periods, the result does not say which period its settings are for.
    if (!selected.period && !selected.kwByPeriod && session.feeder.horizon.periods > 1) return undefined;
    // The state is shown against the limits as they are written.
    const feeder = { ...periodOf(session.feeder, period), allowExistingViolations: undefined };
    const proposed = session.flows.stateOfVariant(withNewcomer(feeder, selected, [selected.output]), selected.settings);
    return { proposed, proposal: `With ${sizeText(selected.kw)} kW at ${selected.bus}` };
  }

  /** Counted from 0. Without a limit, the first in which the newcomer runs. */
  private limitingPeriod({ period, kwByPeriod = [0] }: Capacity): number {
    return period ? period - 1 : kwByPeriod.findIndex((kw) => kw !== null);
  }

  private sizeAt(bus: number): number {
    const capacity = this.at(bus);
    return (this.isByPeriod && capacity?.kwByPeriod ? capacity.kwByPeriod[this.session.period] : capacity?.kw) ?? NaN;
  }
}
