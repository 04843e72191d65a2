import type { Link, NetworkDevice, Target } from '../model/topology.js';
import { around, boxesAside, type Space } from '../ui/space.js';
import type { Frame, Point } from './frame.js';
import type { Label, Pen } from './pen.js';
import { BAR, MOST_TRACED, SHOWN_FROM, type Scene } from './scene.js';
import { glyphOf, symbolOf, type SymbolName } from './symbols.js';
import { bankTexts, deviceTexts } from './texts.js';

/** With more symbols of a kind in view than this, those that have no room are left out and not set aside. */
const MOST_SET_ASIDE = 30;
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

/** A symbol as it was drawn. */
export interface Spot {
  x: number;
  y: number;
  radius: number;
  target: Target;
}

/** Branches side by side between two buses, which share a symbol and a label. `index` is the first one's. */
interface Bank {
  name: SymbolName;
  index: number;
  links: Link[];
  x: number;
  y: number;
  angle: number;
}

export type PendingLabel = [label: Label, x: number, y: number, clear: number];

/** Finds room for the symbols of branches and devices, and draws them. */
export class Equipment {
  readonly spots: Spot[] = [];
  /** Labels wait until every symbol has its place. */
  readonly labels: PendingLabel[] = [];

  constructor(
    private readonly pen: Pen,
    private readonly frame: Frame,
    private readonly scene: Scene,
    private readonly space: Space,
    private readonly size: number,
  ) {}

  drawBranches(busesInView: number): void {
    const { frame, scene, size, space } = this;
    const isCrowded = frame.pitch < SHOWN_FROM.names && busesInView > MOST_TRACED;
    const kinds = (isCrowded ? BRANCH_SYMBOLS.slice(0, -1) : BRANCH_SYMBOLS).map((wanted) => this.banksInView(wanted));
    const draw = (bank: Bank, x: number, y: number, insists: boolean): void => {
      const { name, index, links, angle } = bank;
      const { radius, colour } = glyphOf(name);
      const strong = colour === 'device';
      this.place(name, x, y, { list: 'links', index }, name === 'ltc' ? 0 : Math.atan(Math.tan(angle)));
      if (!strong && frame.pitch < SHOWN_FROM.names) return;
      const [text, ...shorter] = bankTexts(
        links.map(({ branch }) => branch.name),
        scene.state?.taps ?? {},
      );
      const label: Label = { text, shorter, ink: strong ? 'device' : 'muted', strong, insists: strong && insists };
      this.labels.push([label, x, y, radius * size]);
    };
    const displaced: Bank[] = [];
    for (const banks of kinds) {
      const insists = banks.length <= MOST_SET_ASIDE;
      for (const bank of banks) {
        const { name, x, y } = bank;
        if (space.claim(around(x, y, 0.7 * glyphOf(name).radius * size), true)) draw(bank, x, y, insists);
        else if (insists) displaced.push(bank);
      }
    }
    for (const bank of displaced) {
      const point = this.setAside(bank.x, bank.y, glyphOf(bank.name).radius * size);
      if (point) draw(bank, ...point, true);
    }
  }

  private banksInView(wanted: SymbolName[]): Bank[] {
    const banks = new Map<number, Bank>();
    this.scene.network.links.forEach((link, index) => {
      const name = symbolOf(link.branch);
      if (!name || !wanted.includes(name)) return;
      const [x, y, angle] = this.frame.middleOf(link);
      const key = link.isTie ? -1 - index : link.far;
      if (!this.frame.shows(x, y, glyphOf(name).radius) || banks.get(key)?.links.push(link)) return;
      banks.set(key, { name, index, links: [link], x, y, angle });
    });
    return [...banks.values()];
  }

  /** Finds room near a point for a symbol that has none there, and draws the line that leads to it. */
  private setAside(x: number, y: number, radius: number): Point | undefined {
    const boxes = boxesAside(x, y, 14 * this.size, 2 * radius, 2 * radius);
    const box = this.space.claimOne(boxes) ?? this.space.claimOne(boxes, true);
    if (!box) return undefined;
    const point: Point = [box[0] + radius, box[1] + radius];
    // Under the symbol that stands in the way.
    this.pen.context.globalCompositeOperation = 'destination-over';
    this.pen.leader(this.space, [x, y, ...point]);
    this.pen.context.globalCompositeOperation = 'source-over';
    return point;
  }

  place(name: SymbolName, x: number, y: number, target: Target, angle: number = 0): void {
    const radius = glyphOf(name).radius * this.size;
    this.pen.symbol(name, x, y, this.size, angle);
    this.space.take(around(x, y, radius));
    this.spots.push({ x, y, radius, target });
  }

  drawDevices(busesInView: number): void {
    const { frame, scene, size } = this;
    const isMinor = ({ kind }: NetworkDevice): boolean => kind === 'load' || kind === 'shunt';
    const isInView = ({ bus }: NetworkDevice): boolean => frame.shows(frame.x[bus], frame.y[bus], 30);
    const areFew = scene.network.devices.filter((it) => !isMinor(it) && isInView(it)).length <= MOST_SET_ASIDE;
    scene.network.devices.forEach((device, index) => {
      const { kind, bus } = device;
      const minor = isMinor(device);
      if ((minor && frame.pitch < SHOWN_FROM.loads) || !isInView(device)) return;
      const [x, y, radius] = [frame.x[bus], frame.y[bus], glyphOf(kind).radius * size];
      const insists = !minor && areFew && frame.shows(x, y);
      const point = this.hang(x, y, radius) ?? (insists && this.setAside(x, y, radius));
      if (!point) return;
      const angle = kind === 'load' ? Math.atan2(x - point[0], point[1] - y) : 0;
      this.place(kind, ...point, { list: 'devices', index }, angle);
      // Among thousands of buses, these names would hide the network.
      const isNamed = frame.pitch >= SHOWN_FROM.names || (insists && busesInView <= MOST_TRACED);
      if (minor ? frame.across < SHOWN_FROM.voltages : !isNamed) return;
      const [text, ...shorter] = deviceTexts(device, scene.state?.capacitors ?? {});
      this.labels.push([{ text, shorter, ink: minor ? 'muted' : 'text', beside: true, insists }, ...point, radius]);
    });
  }

  /** Finds room for a device's symbol next to its bus, and draws its wire. */
  private hang(x: number, y: number, radius: number): Point | undefined {
    const reach = radius + (BAR + 5) * this.size;
    const room = this.frame.pitch < SHOWN_FROM.buses ? radius + 2 : radius;
    const hang = HANGS.find(([dx, dy]) => this.space.claim(around(x + dx * reach, y + dy * reach, room)));
    if (!hang) return undefined;
    const [toX, toY] = [x + hang[0] * reach, y + hang[1] * reach];
    this.pen.leader(this.space, [x + (toX - x) / 4, y + (toY - y) / 4, toX, toY]);
    return [toX, toY];
  }
}
