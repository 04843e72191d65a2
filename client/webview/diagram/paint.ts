// Draws the diagram. The detail follows the zoom: a symbol or a label is drawn only where it has room.
import { PHASES } from '../../../server/src/network/phases.js';
import { worstVoltage, type State } from '../model/power-flow.js';
import { busOf, elementOf, type Link, type Network, type Target } from '../model/topology.js';
import { perUnit, shortened } from '../ui/format.js';
import { bankTexts } from './bank-texts.js';
import type { Frame } from './frame.js';
import { drawDeadLines, drawLiveLines } from './lines.js';
import type { Label, Pen } from './pen.js';
import type { Shading } from './shading.js';
import { around, Space } from '../ui/space.js';
import { glyphOf, symbolOf, type SymbolName } from './symbols.js';

/** The distance between neighbours, in pixels, from which each kind of detail is drawn. */
const SHOWN_FROM = { buses: 6, names: 13, loads: 34, voltages: 90 };
/** With more buses in view than this, labels may lie over lines. */
const MOST_TRACED = 1500;
const MOST_NAMED_OFFENDERS = 3;
const BAR = 5;
/** Where symbols compete for room, the earlier wins. */
const BRANCH_SYMBOLS: SymbolName[][] = [['ltc', 'tapped'], ['open'], ['transformer']];
/** Where a device may hang from its bus, in the order of preference. */
const HANGS = [
  [0, 1],
  [0, -1],
  [0.8, 1],
  [-0.8, 1],
  [0.8, -1],
  [-0.8, -1],
  [1, 0],
  [-1, 0],
];

export interface Scene {
  network: Network;
  shading: Shading;
  state?: State;
  /** What an explanation of limits that cannot be met is about. */
  offenders: Target[];
  selected?: Target;
}

/** A symbol as it was drawn. */
export interface Spot {
  x: number;
  y: number;
  radius: number;
  target: Target;
}

export class Painting {
  readonly spots: Spot[] = [];
  private readonly space: Space;
  private readonly visible: number[] = [];
  private readonly named = new Set<number>();
  /** Labels wait until every symbol has its place. */
  private readonly labels: [label: Label, x: number, y: number, clear: number][] = [];
  private readonly size: number;

  constructor(
    private readonly pen: Pen,
    private readonly frame: Frame,
    private readonly scene: Scene,
  ) {
    this.space = new Space(frame);
    this.size = Math.min(1.15, Math.max(0.8, frame.pitch / 18));
    for (let bus = 0; bus < scene.network.buses.length; bus++) {
      if (frame.shows(frame.x[bus], frame.y[bus], 30)) this.visible.push(bus);
    }
    pen.begin(frame.width, frame.height);
    drawLiveLines(pen, frame, scene.shading, frame.pitch < SHOWN_FROM.buses);
    drawDeadLines(pen, frame, scene.network);
    this.drawBuses();
    this.drawBranchSymbols();
    this.reserveLines();
    this.drawViolations();
    this.drawDevices();
    this.drawEmphasis();
    const isMinor = ([{ ink }]: Painting['labels'][number]): boolean => ink === 'muted';
    for (const label of this.labels) if (!isMinor(label)) pen.label(this.space, ...label);
    this.nameBuses();
    for (const label of this.labels.filter(isMinor)) pen.label(this.space, ...label);
  }

  get showsLoads(): boolean {
    return this.frame.pitch >= SHOWN_FROM.loads;
  }

  private drawBuses(): void {
    const { pen, frame, scene, size } = this;
    const isSchematic = frame.layout.name === 'Schematic';
    for (const bus of this.visible) {
      const [x, y] = [frame.x[bus], frame.y[bus]];
      if (scene.network.buses[bus].source) {
        const centre = isSchematic ? x - 24 * size : x;
        pen.lines(pen.inks.text, 1.4, (segment) => segment(centre, y, x, y));
        this.place('source', centre, y, { list: 'buses', index: bus });
        if (!isSchematic) continue;
      }
      if (frame.pitch < SHOWN_FROM.buses) continue;
      const colour = scene.shading.busColours[bus] ?? pen.inks.faint;
      if (isSchematic) pen.lines(colour, 3 * size, (segment) => segment(x, y - BAR * size, x, y + BAR * size));
      else pen.disc(x, y, 3 * size, colour);
    }
  }

  /** Branches side by side between two buses share a symbol and a label. */
  private drawBranchSymbols(): void {
    const { frame, scene, size } = this;
    const banks = new Map<number, Link[]>();
    const drawn: [bank: Link[], strong: boolean, x: number, y: number, clear: number][] = [];
    const isCrowded = frame.pitch < SHOWN_FROM.names && this.visible.length > MOST_TRACED;
    for (const wanted of isCrowded ? BRANCH_SYMBOLS.slice(0, -1) : BRANCH_SYMBOLS) {
      scene.network.links.forEach((link, index) => {
        const name = symbolOf(link.branch);
        if (!name || !wanted.includes(name)) return;
        const [x, y, angle] = frame.middleOf(link);
        const { radius, colour } = glyphOf(name);
        const shared = link.isTie ? undefined : banks.get(link.far);
        if (shared) shared.push(link);
        if (shared || !frame.shows(x, y, radius) || !this.space.claim(around(x, y, 0.7 * radius * size))) return;
        this.place(name, x, y, { list: 'links', index }, name === 'ltc' ? 0 : Math.atan(Math.tan(angle)));
        const strong = colour === 'device';
        const bank = [link];
        if (!link.isTie) banks.set(link.far, bank);
        if (strong || frame.pitch >= SHOWN_FROM.names) drawn.push([bank, strong, x, y, radius * size]);
      });
    }
    for (const [bank, strong, ...at] of drawn) {
      const names = bank.map(({ branch }) => branch.name);
      const [text, ...shorter] = bankTexts(names, scene.state?.taps ?? {});
      this.labels.push([{ text, shorter, ink: strong ? 'device' : 'muted', strong }, ...at]);
    }
  }

  private place(name: SymbolName, x: number, y: number, target: Target, angle: number = 0): void {
    const radius = glyphOf(name).radius * this.size;
    this.pen.symbol(name, x, y, this.size, angle);
    this.space.take(around(x, y, radius));
    this.spots.push({ x, y, radius, target });
  }

  private reserveLines(): void {
    const { frame, space, size } = this;
    if (this.visible.length > MOST_TRACED || frame.pitch < SHOWN_FROM.buses) return;
    for (const link of this.scene.network.links) {
      frame.eachSegment(link, (...ends) => space.takeLine(...ends));
    }
    for (const bus of this.visible) space.take([frame.x[bus] - 2, frame.y[bus] - BAR * size, 4, 2 * BAR * size]);
  }

  /** Thinned out where they crowd, so that the colours still show. */
  private drawViolations(): void {
    const { pen, frame, scene } = this;
    const { state } = scene;
    if (!state?.broken) return;
    const marks = new Space(frame);
    const isCrowded = frame.pitch < SHOWN_FROM.buses;
    const mark = (x: number, y: number): void => {
      if (frame.shows(x, y, 5) && marks.claim(around(x, y, isCrowded ? 9 : 3))) {
        pen.symbol('outside', x, y, isCrowded ? 0.6 : 0.9 * this.size);
      }
    };
    for (const bus of this.visible) if (state.outside.has(bus)) mark(frame.x[bus], frame.y[bus]);
    for (const link of state.overloaded.size > 0 ? scene.network.links : []) {
      const [x, y] = frame.middleOf(link);
      if (state.overloaded.has(link.branch.name)) mark(x, y);
    }
  }

  private drawDevices(): void {
    const { pen, frame, scene, size } = this;
    scene.network.devices.forEach(({ kind, element, bus }, index) => {
      const isMinor = kind === 'load' || kind === 'shunt';
      const [x, y] = [frame.x[bus], frame.y[bus]];
      if ((isMinor && !this.showsLoads) || !frame.shows(x, y, 30)) return;
      const radius = glyphOf(kind).radius * size;
      const reach = radius + (BAR + 5) * size;
      const room = frame.pitch < SHOWN_FROM.buses ? radius + 2 : radius;
      const hang = HANGS.find(([dx, dy]) => this.space.claim(around(x + dx * reach, y + dy * reach, room)));
      if (!hang) return;
      const [toX, toY] = [x + hang[0] * reach, y + hang[1] * reach];
      pen.lines(pen.inks.muted, 1, (segment) => segment(x + (toX - x) / 4, y + (toY - y) / 4, toX, toY));
      this.space.takeLine(x, y, toX, toY);
      this.place(kind, toX, toY, { list: 'devices', index }, kind === 'load' ? Math.atan2(-hang[0], hang[1]) : 0);
      if (isMinor ? frame.across < SHOWN_FROM.voltages : frame.pitch < SHOWN_FROM.names) return;
      this.labels.push([
        { text: shortened(element.name, 14), ink: isMinor ? 'muted' : 'text', beside: true },
        toX,
        toY,
        radius,
      ]);
    });
  }

  /** Where a target was drawn, or else where it stands. */
  pointOf(target: Target): [x: number, y: number] {
    const { frame, scene } = this;
    const spot = this.spots.find(({ target: { list, index } }) => list === target.list && index === target.index);
    if (spot && target.list === 'devices') return [spot.x, spot.y];
    const bus = busOf(scene.network, target);
    const [x, y] =
      target.list === 'links' ? frame.middleOf(scene.network.links[target.index]) : [frame.x[bus], frame.y[bus]];
    return [x, y];
  }

  private drawEmphasis(): void {
    const { pen, frame, scene } = this;
    const halo = (x: number, y: number, radius: number, colour: string): void => {
      pen.context.globalAlpha = 0.18;
      pen.disc(x, y, radius, colour);
      pen.context.globalAlpha = 1;
      pen.context.strokeStyle = colour;
      pen.context.lineWidth = 1.5;
      pen.context.stroke();
    };
    const rings = new Space(frame);
    const named: Painting['labels'] = [];
    for (const [rank, target] of scene.offenders.entries()) {
      const [x, y] = this.pointOf(target);
      if (!frame.shows(x, y) || !rings.claim(around(x, y, 7))) continue;
      const radius = (target.list === 'buses' ? 8.5 : 11) * this.size;
      halo(x, y, radius, pen.inks.limit);
      this.space.take(around(x, y, radius - 1));
      if (target.list !== 'buses' || rank >= MOST_NAMED_OFFENDERS) continue;
      const text = this.busText(target.index, false);
      named.push([{ text, ink: 'limit', strong: true }, x, y, radius]);
      this.named.add(target.index);
    }
    this.labels.unshift(...named);
    if (!scene.selected) return;
    const [x, y] = this.pointOf(scene.selected);
    halo(x, y, 13 * this.size, pen.inks.focus);
    this.space.take(around(x, y, 12 * this.size));
    const { list, index } = scene.selected;
    const own = this.labels.filter((at) => at[1] === x && at[2] === y);
    for (const label of own) label[3] = 13 * this.size;
    if (own.length > 0) return;
    if (list === 'buses') this.named.add(index);
    const text = shortened(elementOf(scene.network, scene.selected).name);
    this.labels.unshift([{ text, ink: 'text', strong: true }, x, y, 13 * this.size]);
  }

  private busText(bus: number, withVoltage: boolean): string {
    const { network, state } = this.scene;
    const name = shortened(network.buses[bus].name, Math.max(12, Math.min(30, this.frame.across / 6)));
    const voltage = state && withVoltage ? worstVoltage(state, bus) : NaN;
    if (!state || Number.isNaN(voltage)) return name;
    const phase = state.voltages.length > 1 ? `${PHASES[state.voltages.findIndex((it) => it[bus] === voltage)]} ` : '';
    return `${name} · ${phase}${perUnit(voltage)}`;
  }

  private nameBuses(): void {
    const { pen, frame, space } = this;
    if (frame.pitch < SHOWN_FROM.names || this.visible.length > MOST_TRACED) return;
    for (const bus of this.visible) {
      if (this.named.has(bus)) continue;
      const [x, y] = [frame.x[bus], frame.y[bus]];
      // Where the bus is crowded by its symbols, its name may stand farther off.
      const write = (withVoltage: boolean): boolean =>
        (frame.pitch < SHOWN_FROM.loads ? [BAR] : [BAR, 2.2 * BAR]).some((clear) =>
          pen.label(space, { text: this.busText(bus, withVoltage), ink: 'muted' }, x, y, clear * this.size),
        );
      if (frame.across < SHOWN_FROM.voltages || !write(true)) write(false);
    }
  }
}
