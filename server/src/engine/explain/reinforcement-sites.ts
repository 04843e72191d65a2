// Where an engineer would try a new regulator or capacitor: on the way from the source to the buses that fail.
import type { Change } from '../../diagnostics/limit-problem.js';
import type { Breach } from '../../diagnostics/limit-violated.js';
import type { Capacitor, Feeder, Ltc } from '../../network/feeder.js';
import { nodeName } from '../../network/phases.js';
import { traceSupply, type SuppliedBus } from '../../network/supply.js';
import { reachBuses, type ReachedBus } from '../../network/topology.js';
import type { Period } from '../core/result.js';

/** In kvar: the usual banks, from those of a low-voltage network to those of a substation. */
const BANKS = [5, 10, 15, 25, 50, 100, 150, 200, 300, 450, 600, 900, 1200, 1800, 2400, 3600, 4800, 7200, 9600];
/** As shares of the feeder's load in kVA, the sizes that are worth a trial. */
const BANK_SHARES = { least: 0.01, most: 1.5 };
/** A step-voltage regulator of ±10 %. */
const REGULATOR = { low: -16, high: 16, step: 0.00625, neutral: 0, tap: 0 };
/** Equipment goes on the primary, where the way to the bus has a line of it. */
const PRIMARY_KV = 1;
/** Sites are tried where so much of the voltage's fall, or rise, lies behind. */
const SHARES_OF_THE_WAY = [0.5, 0.25, 0.75];

type Bus = ReachedBus & Partial<SuppliedBus>;

export class Sites {
  private readonly buses: Bus[];
  /** The buses from the source to the worst one. */
  private readonly way: Bus[];
  /** How many of those lead to every bus that fails on the same side. */
  private readonly shared: number;
  private readonly taken: Set<string>;

  constructor(
    private readonly feeder: Feeder,
    private readonly breach: Breach,
    private readonly period: Period,
  ) {
    const buses = (this.buses = feeder.system === 'unbalanced' ? traceSupply(feeder).buses : reachBuses(feeder));
    const indexOf = new Map(buses.map(({ name }, index) => [name, index]));
    const { worst, all, statement } = breach;
    const ends = worst.kind !== 'rating' ? [worst.bus] : 'from' in statement ? [statement.from, statement.to] : [];
    const way: number[] = [];
    for (let i = Math.max(...ends.map((bus) => indexOf.get(bus) ?? 0)); i >= 0; i = buses[i].parent) way.unshift(i);
    // A bus comes after its parent, so one pass finds where each leaves the way.
    const leavesAt = new Map(way.map((index, depth) => [index, depth]));
    buses.forEach(({ parent }, i) => leavesAt.has(i) || leavesAt.set(i, leavesAt.get(parent) ?? 0));
    this.shared = all.reduce((least, each) => {
      const isAlike = each.kind === 'voltage' && each.voltagePu > each.limitPu === this.isHigh;
      return isAlike ? Math.min(least, 1 + (leavesAt.get(indexOf.get(each.bus) ?? 0) ?? 0)) : least;
    }, way.length);
    this.way = way.map((index) => buses[index]);
    const { branches, capacitors, loads, shunts, pvs, batteries, generators = [] } = feeder;
    const named = [buses, feeder.buses, branches, capacitors, loads, shunts, pvs, batteries, generators].flat();
    this.taken = new Set(named.map(({ name }) => name.toLowerCase()));
  }

  /** The likeliest first. A study that holds all taps would hold a new regulator too. */
  regulators(): Change[] {
    if (this.breach.worst.kind !== 'voltage' || this.holdsAll('taps')) return [];
    const sites = this.among(({ branch, feeds = [branch], split }) => {
      return branch?.kind === 'line' && !branch.loop && !branch.toPhases && feeds.length === 1 && !split;
    });
    return this.likeliest(sites).flatMap((bus) => this.regulatorBefore(bus));
  }

  /** For each site, the sizes in rising order. A capacitor cannot lower a voltage. */
  capacitors(): Change[][] {
    const sites = this.isHigh ? [] : this.among(({ split }) => !split);
    const kva = this.feeder.loads.reduce((sum, { pKw, qKvar }) => sum + Math.hypot(pKw, qKvar), 0);
    const sizes = BANKS.filter((kvar) => kvar >= BANK_SHARES.least * kva && kvar <= BANK_SHARES.most * kva);
    const buses = new Set([...sites.slice(-1), ...this.likeliest(sites).slice(0, 2)]);
    return [...buses].map((bus) => sizes.map((kvar) => this.capacitorAt(bus, kvar)));
  }

  private get isHigh(): boolean {
    const { worst } = this.breach;
    return worst.kind === 'voltage' && worst.voltagePu > worst.limitPu;
  }

  private among(fits: (bus: Bus) => boolean): Bus[] {
    const isPrimary = ({ baseKv }: Bus): boolean => baseKv >= PRIMARY_KV;
    const hasPrimary = this.way.some((bus) => bus.branch?.kind === 'line' && isPrimary(bus));
    return this.way.filter((bus) => fits(bus) && (!hasPrimary || isPrimary(bus)));
  }

  /** The last site that still feeds every bus that fails, and then some along the way. */
  private likeliest(sites: readonly Bus[]): Bus[] {
    if (sites.length === 0) return [];
    let total = 0;
    const fallen = sites.map((bus) => {
      const fall = bus.branch?.kind === 'line' ? this.voltageAt(this.buses[bus.parent]) - this.voltageAt(bus) : 0;
      return (total += Math.abs(fall) || 0);
    });
    const along = SHARES_OF_THE_WAY.map((share) => sites[fallen.findIndex((sum) => sum >= share * total)]);
    const feeding = new Set(this.way.slice(0, this.shared));
    return [...new Set([sites.findLast((bus) => feeding.has(bus)) ?? sites[0], ...along, sites[0]])];
  }

  private voltageAt({ name, phases }: Bus): number {
    const keys = phases ? [...phases].map((phase) => nodeName(name, phase)) : [name];
    return (this.isHigh ? Math.max : Math.min)(...keys.map((key) => this.period.voltagesPu[key]));
  }

  /** The line is then fed from a new bus. Units from each phase to ground need a ground. */
  private regulatorBefore({ name, branch: line, ungrounded }: Bus): Change[] {
    if (line?.kind !== 'line') return [];
    const end = line.to === name ? 'from' : 'to';
    const bus = this.freeName(`${line.name}_in`);
    const isBank = this.feeder.system === 'unbalanced' && ungrounded === undefined;
    const phases = isBank ? ([...(line.phases ?? 'abc')] as Ltc['phases'][]) : [line.phases];
    const units = phases.map((own): Ltc => ({
      ...{ kind: 'ltc', name: this.freeName(`${line.name}_reg${phases.length > 1 ? `_${own}` : ''}`) },
      ...{ from: line[end], to: bus, ...(own && { phases: own }), rOhm: 0, xOhm: 0, tapChanger: REGULATOR },
    }));
    return [{ kind: 'regulator', element: line, end, units }];
  }

  /** It is switched off at present, so that today stays what it is; unless the study would then hold it off. */
  private capacitorAt({ name: bus, ungrounded }: Bus, qKvar: number): Change {
    const capacitor: Capacitor = {
      ...{ name: this.freeName(`C_${bus}`), bus, qKvar, steps: 1 },
      ...(this.holdsAll('capacitors') ? { on: 1, fixed: true } : { on: 0 }),
      ...(ungrounded !== undefined && { connection: 'delta' }),
    };
    return { kind: 'capacitor', element: this.breach.statement, capacitor };
  }

  private holdsAll(kind: 'taps' | 'capacitors'): boolean {
    return this.feeder.holds?.some(({ all }) => all === kind) ?? false;
  }

  private freeName(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.taken.has(name.toLowerCase()); count++) name = `${wanted}${count}`;
    return name;
  }
}
