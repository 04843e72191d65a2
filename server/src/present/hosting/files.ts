// A hosting study as a table, and as a map.
import type { Capacity, TapMode } from '../../engine/hosting/question.js';
import type { Feeder } from '../../network/feeder.js';
import { longitudesAndLatitudes } from '../../network/geography.js';
import { reachBuses } from '../../network/topology.js';
import { BYTE_ORDER_MARK, csvLines } from '../csv.js';
import type { Report } from '../report.js';
import { answersOf, capacityIn, criterionOf, limitPlace, settingWords, type Hosted } from './words.js';

type HostingReport = Report<Hosted>;
type Cell = string | number | undefined;

const COLUMNS = {
  kw: ({ kw }) => kw,
  fails_at_kw: ({ failsAtKw }) => failsAtKw ?? undefined,
  proven_below_kw: ({ boundKw }) => boundKw ?? undefined,
  limited_by: criterionOf,
  limited_at: (capacity, feeder) => limitPlace(feeder, capacity) || undefined,
  period: ({ period }) => period ?? undefined,
  exists_today: ({ worsens }) => (worsens ? 'yes' : 'no'),
  voltage_pu: ({ voltagePu }) => Number(voltagePu.toFixed(5)),
  settings: ({ settings }) => settingWords(settings) || undefined,
} satisfies Record<string, (capacity: Capacity, feeder: Feeder) => Cell>;

/** A row for each bus and each answer. Each period's own capacity follows, where there are several. */
export function* hostingCsv({ feeder, result }: HostingReport): Generator<string> {
  const answers = answersOf(result);
  const periods = Object.values(result.buses).at(0)?.kwByPeriod?.length ?? 0;
  const byPeriod = Array.from({ length: periods }, (_, t) => `kw_period_${t + 1}`);
  yield BYTE_ORDER_MARK + csvLines([['bus', 'phases', 'kind', 'taps', ...Object.keys(COLUMNS), ...byPeriod]]);
  for (const [taps, capacities] of answers) {
    for (const capacity of Object.values(capacities)) {
      const cells = Object.values(COLUMNS).map((cellOf) => cellOf(capacity, feeder));
      const ofPeriods = byPeriod.map((_, t) => capacity.kwByPeriod?.[t] ?? undefined);
      yield csvLines([[capacity.bus, capacity.phases, result.kind, taps, ...cells, ...ofPeriods]]);
    }
  }
}

/** A point for each bus, and a line for the branch that feeds it, with the same properties. */
export function* hostingGeoJson({ feeder, result }: HostingReport): Generator<string> {
  const places = longitudesAndLatitudes(feeder) ?? new Map<string, never>();
  const parents = new Map(reachBuses(feeder).map(({ name, parent }, _, all) => [name, all[parent]?.name]));
  const answers = answersOf(result);
  const sizeIn = ([taps, capacities]: [TapMode, Hosted['buses']], name: string): [string, Cell] => [
    `kw_${taps}`,
    capacityIn(capacities, name)?.kw,
  ];
  let separator = '\n';
  yield '{"type":"FeatureCollection","features":[';
  for (const [name, capacity] of Object.entries(result.buses)) {
    const [place, from] = [capacity.bus, parents.get(capacity.bus)].map((bus) => (bus ? places.get(bus) : undefined));
    if (!place) continue;
    const { settings, ...columns } = COLUMNS;
    const properties = {
      ...{ bus: capacity.bus, phases: capacity.phases, kind: result.kind, taps: result.taps },
      ...Object.fromEntries(Object.entries(columns).map(([key, cellOf]) => [key, cellOf(capacity, feeder) ?? null])),
      ...(answers.length > 1 && Object.fromEntries(answers.map((answer) => sizeIn(answer, name)))),
    };
    const line = from && String(from) !== String(place) ? [{ type: 'LineString', coordinates: [from, place] }] : [];
    for (const geometry of [{ type: 'Point', coordinates: place }, ...line]) {
      yield separator + JSON.stringify({ type: 'Feature', geometry, properties });
      separator = ',\n';
    }
  }
  yield '\n]}\n';
}
