import fc from 'fast-check';

const ZIPS = [
  [0, 0, 1],
  [0, 0, 1],
  [1, 0, 0],
  [0, 1, 0],
  [0.4, 0.3, 0.3],
  [1.2, -0.7, 0.5],
];

/** FEEDER_SEED and FEEDER_RUNS make a longer hunt of the same properties. */
export function forRandomFeeders(runs, features, check) {
  const seed = Number(process.env.FEEDER_SEED ?? 2019);
  const numRuns = runs * Number(process.env.FEEDER_RUNS ?? 1);
  const seeds = fc.noBias(fc.noShrink(fc.integer({ min: 1, max: 2 ** 31 - 2 })));
  return fc.assert(
    fc.asyncProperty(seeds, (n) => check(randomFeeder(n, features))),
    { seed, numRuns },
  );
}

export function emptyFeeder() {
  return {
    system: 'balanced',
    sources: [{ bus: '0', baseKv: 12.47, voltagePu: 1 }],
    ...{ buses: [], branches: [], loads: [], shunts: [], capacitors: [], pvs: [], batteries: [], profiles: [] },
    horizon: { periods: 1, hours: 1 },
    voltageLimits: [],
    moveLimits: [],
    objective: { weights: { losses: 1 } },
  };
}

function dice(seed) {
  const next = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const between = (low, high) => low + next() * (high - low);
  const whole = (low, high) => Math.floor(between(low, high + 1));
  return { between, whole, chance: (p) => next() < p, pick: (items) => items[whole(0, items.length - 1)] };
}

/** A feeder small enough to try every setting of. */
export function randomFeeder(
  seed,
  { devices = false, objectives = false, moves = false, pvs = 0, battery = false, laterals = false, limits = [] } = {},
) {
  const d = dice(seed);
  const feeder = emptyFeeder();
  feeder.system = d.pick(['balanced', 'single-phase']);
  feeder.sources[0].voltagePu = d.pick([1, 1, 1.02, 0.98]);
  const isLong = moves || battery || limits.includes('switchings') || limits.includes('peak');
  const periods = isLong ? d.whole(battery ? 2 : 1, battery ? 3 : 4) : d.pick([1, 1, 1, 2]);
  feeder.horizon = { periods, hours: d.pick([1, 0.5]) };
  feeder.profiles.push({ name: 'day', values: Array.from({ length: periods }, () => d.between(0.2, 1.3)) });
  const kv = addNetwork(
    feeder,
    d,
    devices,
    d.whole(pvs || battery ? 1 : 0, limits.length > 0 ? 1 : moves || devices || laterals || pvs || battery ? 2 : 3),
  );
  const buses = kv.map((_, i) => String(i)).slice(1);
  addLoads(feeder, d, buses);
  if (devices) addDevices(feeder, d, buses, kv);
  if (laterals) buses.push(...addLaterals(feeder, d, kv));
  for (let g = 0; g < pvs; g++) {
    const sizeKva = d.between(500, 4000);
    feeder.pvs.push({ name: `PV${g}`, bus: d.pick(buses), sizeKva, pKw: sizeKva * d.between(0.6, 1.1) });
  }
  if (battery) {
    const store = {
      energyKwh: d.between(200, 2000),
      soc: d.pick([0, 0.5, 0.9, 1]),
      efficiency: d.pick([1, 0.95, 0.8]),
    };
    feeder.batteries.push({ name: 'B', bus: d.pick(buses), sizeKva: d.between(200, 1200), ...store });
  }
  const [width, centre] = [d.pick([0.1, 0.05, 0.05, 0.03, 0.015]), d.between(0.99, 1.01)];
  feeder.voltageLimits.push({
    lowPu: centre - width,
    highPu: centre + width,
    at: d.pick(['all', 'loads', [d.pick(buses)]]),
  });
  if (d.chance(0.25))
    feeder.voltageLimits.push({ lowPu: centre, highPu: centre + d.pick([0.004, 0.02]), at: [d.pick(buses)] });
  if (objectives) {
    const mixed = { losses: d.between(0, 2), demand: d.between(0, 0.2), deviation: d.between(0, 3000) };
    const curtailing = pvs ? [{ curtailment: 1 }, { curtailment: 1, losses: 1 }] : [];
    feeder.objective.weights = d.pick([{ losses: 1 }, { demand: 1 }, { deviation: 1 }, mixed, ...curtailing]);
  }
  if (moves) {
    if (d.chance(0.6)) feeder.objective.weights.moves = d.pick([0.02, 0.2, 2]);
    if (d.chance(0.7)) feeder.moveLimits.push({ moves: d.whole(0, 6) });
    if (d.chance(0.2)) feeder.moveLimits.push({ moves: d.whole(0, 3), on: ['B1'] });
  }
  for (const name of limits) LIMITS[name](feeder, d, buses);
  return feeder;
}

const varRange = (d, most) => ({ lowKvar: -d.between(0, most), highKvar: d.between(0.1, 1) * most });

/** What each name in `limits` adds to a feeder. */
const LIMITS = {
  inverters(feeder, d) {
    for (const plant of [...feeder.pvs, ...feeder.batteries]) {
      if (d.chance(0.5)) plant.varRange = varRange(d, 0.6 * plant.sizeKva);
    }
    for (const pv of feeder.pvs) {
      pv.mode = d.pick([undefined, undefined, 'vars', 'curtailment']);
      if (d.chance(0.6)) pv.leastPowerFactor = d.pick([0.8, 0.9, 0.98, 1]);
      if (d.chance(0.3)) pv.powerRange = { lowKw: d.pick([0, 0.2]) * pv.pKw, highKw: d.between(0.3, 1) * pv.pKw };
    }
  },
  generator(feeder, d, buses) {
    const [highKw, hasPower] = [d.between(300, 2500), d.chance(0.8)];
    const generator = { name: 'G', bus: d.pick(buses), outputKw: d.between(0, 1) * highKw };
    if (hasPower) generator.powerRange = { lowKw: d.pick([0, 0.3]) * highKw, highKw };
    if (!hasPower || d.chance(0.8)) generator.varRange = varRange(d, 1000);
    const extra = d.pick([{}, { sizeKva: 1.05 * highKw }, { leastPowerFactor: 0.9 }, { holdsPu: 1, adjustable: true }]);
    feeder.generators = [{ ...generator, ...(generator.varRange && extra) }];
  },
  holder(feeder, d, buses) {
    const held = { holdsPu: d.between(0.98, 1.02), varRange: varRange(d, d.pick([300, 3000])) };
    const powerRange = d.chance(0.4) ? { lowKw: 0, highKw: 1500 } : undefined;
    // Its own line keeps the voltage from being the source's, where any vars would do.
    feeder.branches.push({ kind: 'line', name: 'tie-in', from: d.pick(buses), to: 'plant', rOhm: 0.2, xOhm: 1.5 });
    feeder.generators = [{ name: 'G', bus: 'plant', outputKw: d.between(0, 1500), powerRange, ...held }];
  },
  source(feeder, d) {
    feeder.sources[0].voltageRange = { lowPu: d.between(0.93, 1), highPu: d.between(1, 1.07) };
  },
  grid(feeder, d) {
    const total = (key) => feeder.loads.reduce((sum, load) => sum + load[key], 0);
    const at = d.pick([undefined, ['0']]);
    const plants = feeder.pvs.length + (feeder.generators?.length ?? 0);
    feeder.importLimits = [{ value: total('pKw') + d.between(plants ? -600 : -20, 150), unit: 'kW', at }];
    if (d.chance(0.4)) feeder.importLimits.push({ value: total('qKvar') + d.between(-500, 200), unit: 'kvar' });
    feeder.exportLimits = [{ value: Math.max(0, -total('pKw')) + d.pick([0, 300]), unit: d.pick(['kW', 'kvar']) }];
  },
  ratings(feeder, d) {
    for (const branch of feeder.branches.filter(
      ({ kind, tapChanger, bSiemens }) => kind !== 'transformer' && (tapChanger || bSiemens),
    )) {
      branch.rating = d.chance(0.7)
        ? { unit: 'A', value: d.between(20, 200) }
        : { unit: 'kVA', value: d.between(400, 3000) };
      if (branch.bSiemens) branch.bSiemens *= 8;
    }
  },
  switchings(feeder, d, buses) {
    feeder.capacitors.push({
      name: 'Bank',
      bus: d.pick(buses),
      qKvar: d.between(200, 1200),
      steps: 3,
      on: d.whole(0, 3),
    });
    if (d.chance(0.6)) feeder.objective.weights.switchings = d.pick([0.02, 0.2, 2]);
    if (d.chance(0.7)) feeder.switchingLimits = [{ moves: d.whole(0, 3) }];
    if (d.chance(0.2)) feeder.switchingLimits = [{ moves: 4 }, { moves: 1, on: ['Bank'] }];
  },
  peak(feeder, d) {
    feeder.objective.weights = d.pick([{ peak: 1 }, { peak: 1, losses: 1 }, { peak: 0.05, losses: 1 }]);
  },
};

/** Returns each bus's nominal kV. */
function addNetwork(feeder, d, devices, changers) {
  const count = d.whole(3, 7);
  const kv = [12.47];
  for (let i = 1; i <= count; i++) {
    const near = d.chance(0.6) ? i - 1 : d.whole(0, i - 1);
    const isTapped = d.chance(changers / (count - i + 1));
    if (isTapped) changers--;
    const [low, high, neutral] = [-d.whole(0, 4), d.whole(1, 4), d.pick([0, 0, 1])];
    const step = d.pick([0.00625, 0.0125, 0.02, -0.015]);
    const tapChanger = isTapped
      ? { low, high, neutral, step, tap: d.whole(low, high), fixed: d.chance(0.05) }
      : undefined;
    const isBackward = d.chance(0.25);
    const ends = { name: `B${i}`, from: String(isBackward ? i : near), to: String(isBackward ? near : i) };
    kv[i] = kv[near];
    if (devices && d.chance(0.25)) {
      kv[i] = d.pick([4.16, 24.9]);
      const windings = [kv[near] * d.pick([1, 1.02]), kv[i]];
      const [primaryKv, secondaryKv] = isBackward ? windings.reverse() : windings;
      const core = d.chance(0.5) ? { ironKw: 5, magnetizingKvar: 20 } : {};
      const plate = { sizeKva: 8000, primaryKv, secondaryKv, rPu: 0.008, xPu: d.between(0.03, 0.08), ...core };
      feeder.branches.push({
        kind: 'transformer',
        ...ends,
        ...plate,
        tapChanger,
        tapSide: d.pick(['primary', 'secondary']),
      });
      continue;
    }
    const ohms = d.chance(0.12) ? d.pick([0, 1e-8]) : (kv[i] / 12.47) ** 2;
    const impedance = { rOhm: ohms * d.between(0.1, 1.5), xOhm: ohms * d.between(-0.1, 2) };
    const charging =
      devices && !isTapped && d.chance(0.3) ? { bSiemens: 0.1 / kv[i] ** 2, gSiemens: 0.001 / kv[i] ** 2 } : {};
    feeder.branches.push({ kind: isTapped ? 'ltc' : 'line', ...ends, ...impedance, ...charging, tapChanger });
  }
  return kv;
}

function addLoads(feeder, d, buses) {
  const [kw, exporting] = [d.pick([100, 600, 600, 1200]), d.pick([0, 0, 0.3, 0.9])];
  for (const bus of buses.filter((bus, i) => i === 1 || d.chance(0.7))) {
    const zip = d.pick(ZIPS);
    const pKw = d.between(0.1, 1) * kw * (d.chance(exporting) ? -1.5 : 1);
    feeder.loads.push({
      name: `D${bus}`,
      bus,
      pKw,
      qKvar: d.between(-0.2, 0.6) * kw,
      zip,
      profile: d.pick(['day', 'day', undefined]),
    });
  }
}

/** Enough buses without controls for the search to work on a skeleton. Returns a few of them. */
function addLaterals(feeder, d, kv) {
  const first = kv.length;
  const [isPlain, exporting] = [d.chance(0.3), d.pick([0, 0, 0.7])];
  for (let i = first; i < first + 200; i++) {
    const near = d.chance(0.1) ? d.whole(0, first - 1) : d.chance(0.7) ? i - 1 : d.whole(0, i - 1);
    kv[i] = kv[near];
    const ohms = (kv[i] / 12.47) ** 2;
    const impedance = {
      rOhm: ohms * d.between(0, 2),
      xOhm: ohms * d.between(-0.1, 2),
      bSiemens: isPlain ? 0 : 0.003 / kv[i] ** 2,
    };
    const rating = d.chance(0.01) ? { unit: 'A', value: d.between(2, 12) } : undefined;
    feeder.branches.push({ kind: 'line', name: `B${i}`, from: String(near), to: String(i), ...impedance, rating });
    const load = {
      name: `D${i}`,
      bus: String(i),
      pKw: d.between(0, 15) * (d.chance(exporting) ? -1 : 1),
      qKvar: d.between(0, 8),
      zip: isPlain ? [0, 0, 1] : d.pick(ZIPS),
    };
    if (d.chance(0.7)) feeder.loads.push(load);
  }
  return [1, 2, 3, 4, 5].map(() => String(d.whole(first, kv.length - 1)));
}

function addDevices(feeder, d, buses, kv) {
  for (let c = d.whole(0, 2); c > 0; c--) {
    const [bus, steps] = [d.pick(buses), d.whole(1, 2)];
    const ratedKv = d.chance(0.3) ? 1.1 * kv[bus] : undefined;
    feeder.capacitors.push({
      name: `C${c}`,
      bus,
      qKvar: d.between(100, 900),
      ratedKv,
      steps,
      on: steps,
      fixed: d.chance(0.1),
    });
  }
  if (d.chance(0.3)) feeder.shunts.push({ name: 'S', bus: d.pick(buses), pKw: 10, qKvar: d.between(-200, 200) });
  if (d.chance(0.3)) Object.assign(feeder.sources[0], { rOhm: 0.1, xOhm: 0.6 });
  if (d.chance(0.4)) {
    const branch = d.pick(feeder.branches);
    const inAmps = branch.kind !== 'transformer' && d.chance(0.5);
    branch.rating = inAmps ? { unit: 'A', value: d.between(20, 150) } : { unit: 'kVA', value: d.between(400, 2500) };
  }
  if (d.chance(0.2)) {
    feeder.sources.push({ bus: 'other', baseKv: 11, voltagePu: 1 });
    feeder.branches.push({ kind: 'line', name: 'spur', from: 'other', to: 'far', rOhm: 1, xOhm: 1 });
    feeder.branches.push({ kind: 'line', name: 'tie', from: 'far', to: '1', rOhm: 1, xOhm: 1, open: true });
    feeder.loads.push({ name: 'Dfar', bus: 'far', pKw: 200, qKvar: 50, zip: [0, 0, 1] });
  }
}
