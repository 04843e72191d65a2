// Reruns the studies of Shukla, Paudyal and Almassalkhi (2019) on the examples, and prints their figures beside ours.
import { fileURLToPath } from 'node:url';
import { flow, solve } from '../dist/index.mjs';

const TABLE_I = [
  [300, 9, 2.639, 1.04999],
  [450, 9, 5.999, 1.04999],
  [600, 11, 10.775, 1.04999],
  [750, 12, 17.015, 1.04999],
  [900, 14, 24.768, 1.04999],
  [1050, 15, 34.092, 1.04999],
  [1200, 16, 45.077, 1.04878],
  [1500, 16, 72.983, 1.03023],
  [1800, 'infeasible', '', ''],
];
const TABLE_II = [
  ['T1', '1', '2', 8, 1.0, 1.04993],
  ['T2', '18', '19', 9, 0.98892, 1.04743],
  ['T3', '40', '41', -2, 1.04968, 1.04036],
  ['T4', '56', '57', 6, 1.01736, 1.04901],
  ['T5', '69', '70', 11, 0.98248, 1.04999],
  ['T6', '86', '87', 3, 1.03059, 1.04969],
  ['T7', '108', '109', -1, 1.04979, 1.0449],
  ['T8', '124', '125', 4, 1.03315, 1.04999],
];
const TABLE_III = [
  [4, 372.91, 331.94],
  [7, 405.51, 292.5],
  [9, 406.66, 290.89],
  [12, 396.46, 304.65],
  [22, 380.35, 267.53],
  [37, 141.7, 57.46],
  [47, 392.91, 308.61],
  [52, 404.79, 293.49],
  [57, 118.93, 180.44],
  [60, 327.48, 229.67],
];

const example = (name) => fileURLToPath(new URL(`../examples/${name}.feeder`, import.meta.url));
const tapsOf = ({ periods }) => Object.values(periods[0].taps).join(', ');
const named = (taps) => Object.fromEntries(taps.map((tap, index) => [`T${index + 1}`, tap]));

async function solved(name, options) {
  const result = await solve(example(name), options);
  if (result.periods.length === 0) throw new Error(`${name} is ${result.status}.`);
  return result;
}

function print(title, header, rows, ...notes) {
  const cells = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const pad = (cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[column]));
  console.log([title, ...cells.map((row) => `  ${row.map(pad).join('  ')}`), ...notes, ''].join('\n'));
}

/** What the paper's taps do under AC power flow. */
async function truthAbout(name, taps) {
  const [{ lossesKw, violations }] = (await flow(example(name), { settings: { taps: named(taps) } })).periods;
  const limits = violations.length > 0 ? `break the limit at ${violations.length} bus(es)` : 'keep the limits';
  return `  Under AC power flow the paper's taps lose ${lossesKw.toFixed(3)} kW and ${limits}.`;
}

async function rounding() {
  const rows = [];
  for (const [way, printed] of Object.entries({ up: 8.68, down: -7.36 })) {
    const rounded = await solved(`4-node-rounds-${way}`, { method: 'rounding', rounding: way });
    const [{ taps, voltagesPu }] = rounded.periods;
    const best = tapsOf(await solved(`4-node-rounds-${way}`));
    rows.push([
      way,
      printed,
      rounded.continuousTaps[0].T1.toFixed(2),
      taps.T1,
      voltagesPu[4].toFixed(5),
      rounded.status,
      best,
    ]);
  }
  print('Rounding a continuous tap', ['Way', 'Paper', 'Feeder', 'Rounded', 'Bus 4, pu', 'Status', 'Best tap'], rows);
}

async function tableOne() {
  const { periods, status } = await solved('4-node-loadings');
  const ours = periods.map(({ taps, lossesKw, voltagesPu }) => [
    taps.T1,
    lossesKw.toFixed(3),
    voltagesPu[4].toFixed(5),
  ]);
  const figures = (whose) => [`${whose}: tap`, 'Losses, kW', 'Bus 4, pu'];
  print(
    `Table I: the 4-node feeder (${status})`,
    ['Load, kW', ...figures('Paper'), ...figures('Feeder')],
    TABLE_I.map((row, t) => [...row, ...ours[t]]),
  );
}

async function sixtyNine() {
  const [narrow, wide] = [await solved('69-node'), await solved('69-node-wide')];
  const ours = (result) => [tapsOf(result), result.objective.toFixed(2), result.status];
  print(
    'The 69-node feeder',
    ['Band', 'Paper: taps', 'Losses, kW', 'Feeder: taps', 'Losses, kW', 'Status'],
    [
      ['±5 %', '8, 6, 0, 9', 192.54, ...ours(narrow)],
      ['±10 %', '', 173.89, ...ours(wide)],
    ],
    await truthAbout('69-node', [8, 6, 0, 9]),
  );
}

async function tableTwo() {
  const { periods, objective, seconds, status } = await solved('137-node');
  const [{ taps, voltagesPu }] = periods;
  const figures = (whose) => [`${whose}: tap`, 'Sending, pu', 'Receiving, pu'];
  print(
    `Table II: the 137-node feeder (${status})`,
    ['LTC', ...figures('Paper'), ...figures('Feeder')],
    TABLE_II.map(([name, from, to, tap, ...voltages]) => [
      ...[name, tap, ...voltages.map((pu) => pu.toFixed(5))],
      ...[taps[name], ...[from, to].map((bus) => voltagesPu[bus].toFixed(5))],
    ]),
    `  Paper: 279.2 kW in 16.38 s. Feeder: ${objective.toFixed(3)} kW in ${seconds.toFixed(2)} s.`,
    await truthAbout(
      '137-node',
      TABLE_II.map((row) => row[3]),
    ),
  );
}

async function tableThree() {
  const result = await solved('69-node-pv-deviation');
  const [{ dispatch, lossesKw }] = result.periods;
  print(
    `Table III: PV on the 69-node feeder (${result.status})`,
    ['Bus', 'Paper: kW', 'kvar', 'Feeder: kW', 'kvar'],
    TABLE_III.map(([bus, ...printed]) => {
      const { pKw, qKvar } = dispatch[`PV${bus}`];
      return [bus, ...[...printed, pKw, qKvar].map((value) => value.toFixed(2))];
    }),
    `  Paper: taps 0, 0, -1, 8 and 90.73 kW of losses. Feeder: taps ${tapsOf(result)} and ${lossesKw.toFixed(2)} kW.`,
    "  The paper's weights and sunshine are not published.",
  );
}

async function day() {
  const { objective, gap, seconds, status } = await solved('137-node-day');
  print(
    `A day on the 137-node feeder (${status})`,
    ['', 'Losses, kWh', 'Gap', 'Time'],
    [
      ['Paper', '', 'under 0.68 %', 'under 5 minutes'],
      ['Feeder', objective.toFixed(2), `${(100 * gap).toPrecision(1)} %`, `${seconds.toFixed(1)} s`],
    ],
  );
}

for (const study of [rounding, tableOne, sixtyNine, tableTwo, tableThree, day]) await study();
