import type { Branch, Rating } from '../../network/feeder.js';
import type { NetBus, Reading } from './reading.js';
import type { Row } from './row.js';

/** pandapower's R/X for a switch that has an impedance. */
const SWITCH_RX = 2;

/** Adds the switches between buses, and puts the other branches behind theirs. */
export class Switches {
  private readonly open = new Map<string, Row>();
  /** The closed ones that have a rated current, by their branch. */
  private readonly rated = new Map<string, Row[]>();

  constructor(private readonly reading: Reading) {
    for (const row of reading.net.rows('switch')) {
      const [kind, isClosed] = [row.text('et'), row.flag('closed') ?? true];
      if (kind === 'b') this.addBetweenBuses(row, isClosed);
      else if (kind !== 'l' && kind !== 't' && kind !== 't3') throw row.fault('et must be b, l, t or t3');
      else if (isClosed && ratingOf(row)) {
        const key = `${kind} ${row.number('element')}`;
        this.rated.set(key, [...(this.rated.get(key) ?? []), row]);
      } else if (isClosed) reading.log.leaveOut('closed switch[es] on lines and transformers', { place: row.place });
      else this.open.set(`${kind} ${row.number('element')} ${reading.bus(row).name}`, row);
    }
  }

  /** A branch that is open at one end is still charged from the other, so it ends at a bus of its own. */
  connect(kind: 'l' | 't' | 't3', row: Row, branch: Branch, ends: [NetBus, NetBus]): void {
    const { reading } = this;
    const switches = ends.map((bus) => this.open.get(`${kind} ${row.index} ${bus.name}`));
    const isCut = ends.map((bus, end) => switches[end] !== undefined || !bus.inService);
    const draws =
      branch.kind === 'transformer'
        ? branch.ironKw || branch.magnetizingKvar
        : branch.kind === 'line' && (branch.bSiemens || branch.gSiemens);
    const isDead = !row.inService || isCut.every(Boolean) || (kind !== 'l' && ends.some((bus) => !bus.inService));
    const cut = isCut.indexOf(true);
    reading.feeder.branches.push(branch);
    this.rate(branch, ends, this.rated.get(`${kind} ${row.index}`) ?? []);
    const isNeglected = reading.net.option('neglect_open_switch_branches') && switches.some(Boolean);
    if (isDead || isNeglected || (cut >= 0 && !draws)) branch.open = true;
    else if (cut >= 0) {
      const end = reading.addInnerBus(`${branch.name}_end`, ends[cut]).name;
      branch[cut === 0 ? 'from' : 'to'] = end;
      const element = switches[cut] ? reading.element(switches[cut], 'S') : reading.element(row, 'L', '_switch');
      reading.feeder.branches.push({
        kind: 'line',
        ...element,
        from: end,
        to: ends[cut].name,
        rOhm: 0,
        xOhm: 0,
        open: true,
      });
      reading.log.change('branch[es] open at one end', branch, 'Each ends at a new bus, so that it stays charged.');
    }
  }

  /** A switch carries its line's current, so the lower of their ratings holds. */
  private rate(branch: Branch, ends: readonly NetBus[], switches: readonly Row[]): void {
    const { log } = this.reading;
    for (const row of switches.filter((each) => ends.includes(this.reading.bus(each)))) {
      const rating = ratingOf(row);
      if (branch.kind !== 'line')
        log.dropLimit('rated switch[es] on transformers', row, 'The rating is left out, so an answer may break it.');
      else if (rating && rating.value < (branch.rating?.value ?? Infinity)) {
        branch.rating = rating;
        log.change('switch[es] rated below their line', row, "The line takes the switch's rating.");
      }
    }
  }

  private addBetweenBuses(row: Row, isClosed: boolean): void {
    const { reading } = this;
    const [from, to] = [reading.bus(row), reading.bus(row, 'element')];
    if (from === to) return reading.log.leaveOut('switch[es] from a bus to itself', row);
    const open = !isClosed || !from.inService || !to.inService;
    if (!open && from.baseKv !== to.baseKv) throw row.fault('the two buses have different nominal voltages');
    const stated = reading.net.option('switch_rx_ratio');
    const ratio = typeof stated === 'number' ? stated : SWITCH_RX;
    const xOhm = Math.max(0, row.optional('z_ohm') ?? 0) / Math.hypot(1, ratio);
    const ends = { from: from.name, to: to.name, open, rating: ratingOf(row) };
    reading.feeder.branches.push({ kind: 'line', ...reading.element(row, 'S'), ...ends, rOhm: ratio * xOhm, xOhm });
  }
}

function ratingOf(row: Row): Rating | undefined {
  const value = row.kilo('in_ka') ?? 0;
  return value > 0 ? { value, unit: 'A' } : undefined;
}
