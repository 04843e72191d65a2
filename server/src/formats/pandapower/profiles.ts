// SimBench's time series. A device's `profile` names a column of factors, and a load has one for P and one for Q.
import type { Feeder, Profile } from '../../network/feeder.js';
import { ImportError, shown, type ImportLog } from '../import/log.js';
import { Names } from '../import/names.js';
import { periodRangeOf } from '../import/options.js';
import type { Net } from './net.js';
import type { Row } from './row.js';

const FRAMES = { load: ['load'], sgen: ['renewables', 'powerplants'], storage: ['storage'] } as const;
const KINDS = Object.values(FRAMES).flat();
const SIMBENCH_HOURS = 0.25;
/** With a comma and a sign each, more would be too many words for one `.feeder` file. */
const MOST_VALUES = 1_500_000;

type Table = keyof typeof FRAMES;

export class Profiles {
  private readonly used = new Map<string, Profile>();
  private readonly names = new Names();
  /** The steps that are taken, as rows from the first up to the end. Undefined where none is. */
  private readonly window?: [first: number, end: number];

  constructor(
    private readonly net: Net,
    private readonly log: ImportLog,
    periods?: string,
  ) {
    const steps = periods?.trim().toLowerCase() === 'none' ? 0 : this.longest.length;
    const range = periods === undefined ? undefined : periodRangeOf(periods);
    if (range && range[1] > steps)
      throw new ImportError(`--periods ends at step ${range[1]}, but the net's profiles have ${steps}.`);
    const [first, last] = range ?? [1, steps];
    const values = steps && (last - first + 1) * this.countNamed();
    if (values > MOST_VALUES) {
      const message = `The profiles are left out, since their ${values.toLocaleString('en')} values are too many. Take a part, such as a week, with: feeder import --periods 1..672`;
      log.add('import-assumed', message);
    } else if (values > 0) this.window = [first - 1, last];
    else if (net.has('profiles')) log.leaveOut('set[s] of profiles', {});
  }

  private get longest(): Row[] {
    return KINDS.map((kind) => this.net.profileRows(kind)).reduce((a, b) => (b.length > a.length ? b : a));
  }

  private countNamed(): number {
    const named = (table: Table): number =>
      new Set(this.net.rows(table).flatMap((row) => row.choice('profile') ?? [])).size;
    return 2 * named('load') + named('sgen') + named('storage');
  }

  /** Undefined for a device that names none. */
  of(table: Table, row: Row, suffix = ''): Profile | undefined {
    const stated = row.choice('profile');
    if (!this.window || stated === undefined) return undefined;
    const [column, key] = [stated + suffix, `${table} ${stated}${suffix}`];
    const known = this.used.get(key);
    if (known) return known;
    const rows = FRAMES[table]
      .map((kind) => this.net.profileRows(kind))
      .find((frame) => frame.at(0)?.hasColumn(column));
    if (!rows) throw row.fault(`the profile ${shown(column)} is not among the net's profiles`);
    if (rows.length < this.window[1]) throw row.fault(`the profile ${shown(column)} is shorter than the others`);
    const values = rows.slice(...this.window).map((step) => step.number(column));
    const profile = { name: this.names.claim(column), values, place: rows[0].place };
    this.used.set(key, profile);
    return profile;
  }

  /** Gives the feeder those that its devices have, and their horizon. */
  addTo(feeder: Feeder): void {
    const named = new Set([...feeder.loads, ...feeder.pvs].map(({ profile }) => profile));
    feeder.profiles = [...this.used.values()].filter(({ name }) => named.has(name));
    if (!this.window || feeder.profiles.length === 0) return;
    const [[first, end], rows] = [this.window, this.longest];
    const [start, next] = [rows[0], rows.at(1)].map((row) => millisecondsOf(row?.value('time')));
    const stated = (next - start) / 3_600_000;
    feeder.horizon = { periods: end - first, hours: stated > 0 ? stated : SIMBENCH_HOURS, place: rows[0].place };
    if (!(stated > 0))
      this.log.add(
        'import-assumed',
        `The profiles give no times. A step is taken to be ${SIMBENCH_HOURS} h.`,
        rows[0].place,
      );
    const time = rows[first].value('time');
    const from = typeof time === 'string' ? `, from ${shown(time)}` : '';
    const how = 'feeder import --periods takes a part of them, or none.';
    this.log.add(
      'import-changed',
      `The horizon is steps ${first + 1} to ${end} of the net's profiles${from}. ${how}`,
      rows[0].place,
    );
  }
}

/** SimBench writes `31.12.2016 23:45`, and pandas an ISO date or a count of milliseconds. */
function millisecondsOf(time: unknown): number {
  if (typeof time === 'number') return time > 1e11 ? time : NaN;
  const iso = (typeof time === 'string' ? time : '').replace(/^(\d\d)\.(\d\d)\.(\d{4})/, '$3-$2-$1');
  const [, day, clock] = /^(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d(?::\d\d)?)/.exec(iso) ?? [];
  return day ? Date.parse(`${day}T${clock}Z`) : NaN;
}
