// What the parts of the pandapower importer share.
import { START_OF_FILE } from '../../diagnostics/diagnostic.js';
import type { Branch, Element } from '../../network/feeder.js';
import type { DevicePhases } from '../../network/phases.js';
import type { ListedBus } from '../import/buses.js';
import { blankFeeder } from '../import/importer.js';
import { ImportError, type ImportLog } from '../import/log.js';
import { Names } from '../import/names.js';
import { isRecord } from './json.js';
import type { Net } from './net.js';
import type { Profiles } from './profiles.js';
import type { Row } from './row.js';

export interface NetBus extends ListedBus {
  inService: boolean;
}

export class Reading {
  readonly feeder = blankFeeder();
  readonly buses = new Map<string, NetBus>();
  /** The phase shift of each branch that has one. */
  readonly shifts = new Map<Branch, number>();
  /** The angle of each source, by its bus. */
  readonly sourceDegrees = new Map<string, number>();
  /** The transformers that each stand for one of three windings. */
  readonly starLegs = new Set<Branch>();
  private readonly names = new Names();
  private readonly given = new Map<string, string[]>();
  private readonly busNames: Names;

  constructor(
    readonly net: Net,
    readonly log: ImportLog,
    readonly isUnbalanced: boolean,
    readonly profiles: Profiles,
  ) {
    if (isUnbalanced) this.feeder.system = 'unbalanced';
    const geodata = new Map(net.rows('bus_geodata').map((row) => [row.index, row]));
    for (const row of net.rows('bus')) {
      if (this.buses.has(row.index)) throw new ImportError(`Bus ${row.index} is listed twice.`, row.place);
      const label = row.text('name');
      this.buses.set(row.index, {
        name: row.index,
        place: row.place ?? START_OF_FILE,
        baseKv: row.positive('vn_kv'),
        inService: row.inService,
        label: label?.replace(/^bus[ _]?/i, '') === row.index ? undefined : label,
        lowPu: row.optional('min_vm_pu'),
        highPu: row.optional('max_vm_pu'),
        ...(pointOf(row) ?? pointOf(geodata.get(row.index))),
      });
    }
    this.busNames = new Names(this.buses.keys());
  }

  bus(row: Row, column = 'bus'): NetBus {
    const index = row.number(column);
    const bus = this.buses.get(`${index}`);
    if (!bus) throw row.fault(`${column} is ${index}, and there is no such bus`);
    return bus;
  }

  /** A bus that pandapower has only inside its power flow. */
  addInnerBus(name: string, { baseKv, place }: NetBus): NetBus {
    const bus = { name: this.busNames.claim(name), baseKv, place, inService: true };
    this.buses.set(bus.name, bus);
    return bus;
  }

  /** It keeps its own name. Without one it is named by its index. */
  element(row: Row, prefix: string, suffix = ''): Element {
    const name = this.names.claim((row.text('name') ?? prefix + row.index) + suffix);
    this.given.set(row.name, [...this.namesFrom(row.name), name]);
    return { name, place: row.place };
  }

  /** Those of the elements that a row, such as `trafo 3`, became. */
  namesFrom(row: string): string[] {
    return this.given.get(row) ?? [];
  }

  /** A name for an element that stands for no row. */
  claim(name: string): string {
    return this.names.claim(name);
  }

  wiring(row: Row): DevicePhases {
    return this.isUnbalanced && row.text('type') === 'delta' ? { connection: 'delta' } : {};
  }

  /** The rows of a table of devices that are in service, each with its bus. */
  devices(table: string): [Row, NetBus][] {
    return this.net.rows(table).flatMap((row): [Row, NetBus][] => {
      const bus = this.bus(row);
      if (row.inService && bus.inService) return [[row, bus]];
      this.log.leaveOut('element[s] out of service', row);
      return [];
    });
  }
}

/** From GeoJSON in `geo`, or from the `x` and `y` of version 2. */
function pointOf(row: Row | undefined): { x: number; y: number } | undefined {
  const geo = row?.value('geo');
  const inText = typeof geo === 'string' && /"coordinates": *\[([^[\],]+),([^[\],]+)/.exec(geo)?.slice(1).map(Number);
  const point = inText || (isRecord(geo) ? geo.coordinates : [row?.value('x'), row?.value('y')]);
  return Array.isArray(point) && [point[0], point[1]].every(Number.isFinite) ? { x: point[0], y: point[1] } : undefined;
}
