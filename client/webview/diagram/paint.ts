// Draws the diagram. The detail follows the zoom: a symbol or a label is drawn only where it has room.
import { PHASES } from '../../../server/src/network/phases.js';
import { worstVoltage } from '../model/power-flow.js';
import { bankOf, busOf, conductorName, elementOf, type Target } from '../model/topology.js';
import { voltageText, shortened } from '../ui/format.js';
import { around, Space } from '../ui/space.js';
import { Equipment, type PendingLabel, type Spot } from './equipment.js';
import type { Frame } from './frame.js';
import { drawDeadLines, drawLiveLines } from './lines.js';
import type { Pen } from './pen.js';
import { BAR, MOST_TRACED, SHOWN_FROM, type Scene } from './scene.js';

const MOST_NAMED_OFFENDERS = 3;

export class Painting {
  private readonly space: Space;
  private readonly visible: number[] = [];
  private readonly named = new Set<number>();
  private readonly equipment: Equipment;
  private readonly size: number;

  constructor(
    private readonly pen: Pen,
    private readonly frame: Frame,
    private readonly scene: Scene,
  ) {
    this.space = new Space(frame);
    this.size = Math.min(1.15, Math.max(0.8, frame.pitch / 18));
    this.equipment = new Equipment(pen, frame, scene, this.space, this.size);
    for (let bus = 0; bus < scene.network.buses.length; bus++) {
      if (frame.shows(frame.x[bus], frame.y[bus], 30)) this.visible.push(bus);
    }
    pen.begin(frame.width, frame.height);
    drawLiveLines(pen, frame, scene.shading, frame.pitch < SHOWN_FROM.buses);
    drawDeadLines(pen, frame, scene.network);
    this.drawBuses();
    this.reserveLines();
    this.equipment.drawBranches(this.visible.length);
    this.drawViolations();
    this.equipment.drawDevices(this.visible.length);
    this.drawEmphasis();
    this.reserveCrowd();
    const isMinor = ([{ ink }]: PendingLabel): boolean => ink === 'muted';
    for (const label of this.equipment.labels) if (!isMinor(label)) pen.label(this.space, ...label);
    this.nameBuses();
    for (const label of this.equipment.labels.filter(isMinor)) pen.label(this.space, ...label);
  }

  get spots(): Spot[] {
    return this.equipment.spots;
  }

  get showsLoads(): boolean {
    return this.frame.pitch >= SHOWN_FROM.loads;
  }

  private drawBuses(): void {
    const { pen, frame, scene, size } = this;
    const isSchematic = frame.layout.name === 'Schematic';
    for (const bus of frame.pitch < SHOWN_FROM.buses ? [] : this.visible) {
      const [x, y] = [frame.x[bus], frame.y[bus]];
      const colour = scene.shading.busColours[bus] ?? pen.inks.faint;
      if (isSchematic) pen.lines(colour, 3 * size, (segment) => segment(x, y - BAR * size, x, y + BAR * size));
      else pen.disc(x, y, 3 * size, colour);
    }
    // On a map, a substation's other buses often stand on the source's spot.
    for (const bus of this.visible.filter((it) => scene.network.buses[it].source)) {
      const [x, y] = [frame.x[bus], frame.y[bus]];
      const centre = isSchematic ? x - 24 * size : x;
      pen.lines(pen.inks.text, 1.4, (segment) => segment(centre, y, x - 1.5 * size, y));
      this.equipment.place('source', centre, y, { list: 'buses', index: bus });
    }
  }

  private get tracesLines(): boolean {
    return this.visible.length <= MOST_TRACED && this.frame.pitch >= SHOWN_FROM.buses;
  }

  /** Where the lines are too many to trace, the buses stand for them, so that a few labels seek open ground. */
  private reserveCrowd(): void {
    const { frame, space, equipment } = this;
    if (this.tracesLines || !equipment.labels.every(([{ insists }]) => insists)) return;
    for (const bus of this.visible) space.takeLine(frame.x[bus], frame.y[bus], frame.x[bus], frame.y[bus]);
  }

  private reserveLines(): void {
    const { frame, space, size } = this;
    if (!this.tracesLines) return;
    for (const link of this.scene.network.links) {
      frame.eachSegment(link, (...ends) => space.takeLine(...ends));
    }
    for (const bus of this.visible) {
      for (const x of [frame.x[bus] - 2, frame.x[bus], frame.x[bus] + 2]) {
        space.takeLine(x, frame.y[bus] - BAR * size, x, frame.y[bus] + BAR * size);
      }
    }
  }

  /** Thinned out where they crowd, so that the colours still show. */
  private drawViolations(): void {
    const { pen, frame, scene } = this;
    const { state } = scene;
    if (!state?.broken && !state?.allowedCount) return;
    const marks = new Space(frame);
    const isCrowded = frame.pitch < SHOWN_FROM.buses;
    const draw = (symbol: 'outside' | 'allowed', buses: Set<number>, branches: Set<string>): void => {
      const mark = (x: number, y: number): void => {
        if (frame.shows(x, y, 5) && marks.claim(around(x, y, isCrowded ? 9 : 3))) {
          pen.symbol(symbol, x, y, isCrowded ? 0.6 : 0.9 * this.size);
        }
      };
      for (const bus of this.visible) if (buses.has(bus)) mark(frame.x[bus], frame.y[bus]);
      for (const link of branches.size > 0 ? scene.network.links : []) {
        const [x, y] = frame.middleOf(link);
        if (branches.has(link.branch.name)) mark(x, y);
      }
    };
    draw('outside', state.outside, state.overloaded);
    draw('allowed', state.allowed.buses, state.allowed.branches);
  }

  /** Where a target was drawn, or else where it stands. */
  pointOf(target: Target): [x: number, y: number] {
    const { frame, scene } = this;
    const alike = target.list === 'links' ? bankOf(scene.network, target.index) : [target.index];
    const spot = this.spots.find(({ target: { list, index } }) => list === target.list && alike.includes(index));
    if (spot && target.list !== 'buses') return [spot.x, spot.y];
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
    const named: PendingLabel[] = [];
    for (const [rank, target] of scene.offenders.entries()) {
      const [x, y] = this.pointOf(target);
      if (!frame.shows(x, y) || !rings.claim(around(x, y, 7))) continue;
      const radius = (target.list === 'buses' ? 8.5 : 11) * this.size;
      halo(x, y, radius, pen.inks.limit);
      this.space.take(around(x, y, radius - 1));
      if (target.list !== 'buses' || rank >= MOST_NAMED_OFFENDERS) continue;
      const text = this.busText(target.index, frame.across >= SHOWN_FROM.voltages);
      const shorter = [this.busText(target.index, false)];
      named.push([{ text, shorter, ink: 'limit', strong: true, insists: true }, x, y, radius]);
      this.named.add(target.index);
    }
    this.equipment.labels.unshift(...named);
    if (!scene.selected) return;
    const [x, y] = this.pointOf(scene.selected);
    halo(x, y, 13 * this.size, pen.inks.focus);
    this.space.take(around(x, y, 12 * this.size));
    const { list, index } = scene.selected;
    const own = this.equipment.labels.filter((at) => at[1] === x && at[2] === y);
    for (const label of own) label[3] = 13 * this.size;
    if (own.length > 0) return;
    if (list === 'buses') this.named.add(index);
    const text = shortened(elementOf(scene.network, scene.selected).name);
    this.equipment.labels.unshift([{ text, ink: 'text', strong: true, insists: true }, x, y, 13 * this.size]);
  }

  private busText(bus: number, withVoltage: boolean): string {
    const { network, state } = this.scene;
    const name = shortened(network.buses[bus].name, Math.max(12, Math.min(30, this.frame.across / 6)));
    const { labelAt } = this.scene.shading;
    if (labelAt) return [name, withVoltage && labelAt(bus)].filter(Boolean).join(' · ');
    const voltage = state && withVoltage ? worstVoltage(state, bus) : NaN;
    if (!state || Number.isNaN(voltage)) return name;
    const letter = PHASES[state.voltages.findIndex((it) => it[bus] === voltage)];
    const phase = state.voltages.length > 1 ? `${conductorName(network.buses[bus], letter)} ` : '';
    return `${name} · ${phase}${voltageText(this.scene.scale, voltage)}`;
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
