// Generated feeders of any size. The same size and seed always give the same text.
const BASE_KV = 12.47;
const TOTAL_KW = 8000;
/** The fall of the voltage to the worst bus without regulators, by the linear estimate. The band is 0.1 pu wide. */
const WORST_DROP = 0.08;

function seeded(seed) {
  let state = seed % 2147483647 || 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** A radial feeder with long runs and short laterals, heavier conductors toward the source, regulators and capacitors. */
export function generateFeeder(buses, seed = 1) {
  const random = seeded(seed);
  const between = (low, high) => low + (high - low) * random();
  const parent = Array.from({ length: buses }, (_, j) => (random() < 0.7 ? j - 1 : Math.floor(random() * j)));
  const kw = parent.map((_, j) => (j > 0 && random() < 0.8 ? (between(0.2, 2.3) * TOTAL_KW) / buses : 0));
  const share = kw.map((value) => value / TOTAL_KW);
  for (let j = buses - 1; j > 0; j--) share[parent[j]] += share[j];

  const r = share.map((part) => between(0.3, 1.7) / Math.sqrt(part + 0.002));
  const x = r.map((value) => value * between(0.6, 1.9));
  const drop = [0];
  for (let j = 1; j < buses; j++) {
    drop[j] = drop[parent[j]] + (share[j] * TOTAL_KW * (r[j] + 0.45 * x[j])) / (1000 * BASE_KV ** 2);
  }
  const ohms = (value) => ((value * WORST_DROP) / worst).toPrecision(5);
  const worst = drop.reduce((a, b) => Math.max(a, b));

  const pick = (count, least) => {
    const candidates = share.flatMap((part, j) => (j > 1 && part >= least ? [[random(), j]] : []));
    return candidates
      .sort(([a], [b]) => a - b)
      .slice(0, count)
      .map(([, j]) => j);
  };
  const decades = Math.round(Math.log10(buses));
  const regulated = new Set([1, ...pick(4 * decades - 5, 0.02)]);

  const lines = [`feeder "Generated, ${buses} buses"`, `source 1 base=${BASE_KV} kV`];
  for (let j = 1; j < buses; j++) {
    const branch = `${parent[j] + 1} -> ${j + 1} r=${ohms(r[j])} ohm x=${ohms(x[j])} ohm`;
    lines.push(regulated.has(j) ? `ltc T${j + 1} ${branch} taps=-16..16 step=0.625 %` : `line L${j + 1} ${branch}`);
  }
  kw.forEach((value, j) => {
    const kvar = value * between(0.3, 0.6);
    if (value > 0) lines.push(`load D${j + 1} at ${j + 1} p=${value.toPrecision(4)} kW q=${kvar.toPrecision(4)} kvar`);
  });
  for (const j of pick(decades, 0.05)) lines.push(`capacitor C${j + 1} at ${j + 1} q=600 kvar steps=2`);
  return [...lines, 'limit voltage 0.95..1.05 pu', 'minimize losses', ''].join('\n');
}

/** Adds so many PV plants, spread evenly over the loads, which together give 60 % of what those draw. */
export function withPv(text, count) {
  const buses = Array.from(text.matchAll(/^load \S+ at (\S+)/gm), ([, bus]) => bus);
  const kw = (0.6 * TOTAL_KW) / count;
  const plants = Array.from({ length: count }, (_, n) => {
    const bus = buses[Math.floor(((n + 0.5) * buses.length) / count)];
    return `pv PV${bus} at ${bus} size=${Math.round(1.1 * kw)} kVA p=${kw} kW\n`;
  });
  return text + plants.join('');
}
