// Seeded random unbalanced feeders, with every kind of branch, connection, load law, device and limit.
import { emptyFeeder } from '../engine/random-feeder.js';

export function dice(seed) {
  const next = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (let i = 0; i < 3; i++) next();
  const between = (low, high) => low + next() * (high - low);
  const whole = (low, high) => Math.floor(between(low, high + 1));
  return { between, whole, chance: (p) => next() < p, pick: (items) => items[whole(0, items.length - 1)] };
}

const LAWS = [
  { zip: [0, 0, 1] },
  { zip: [0, 0, 1] },
  { zip: [0, 1, 0] },
  { zip: [1, 0, 0] },
  { zip: [1.2, -0.7, 0.5], zipQ: [0.3, 0.3, 0.4] },
  { zip: [0, 0, 1], exponents: [0.8, 3] },
  { zip: [0, 0, 1], exponents: [1.4, 0.5] },
];
const BANDS = [undefined, undefined, { lowPu: 0.95, highPu: 1.05 }, { lowPu: 0.98, highPu: 1.01, floorPu: 0 }];

/** With `steps`, each tap changer has at most so many positions on either side. */
export function randomCircuit(seed, { dispatch = false, steps = 8, controls = 4 } = {}) {
  const d = dice(seed);
  const feeder = { ...emptyFeeder(), system: 'unbalanced', generators: [] };
  if (d.chance(0.5)) Object.assign(feeder.sources[0], { rOhm: 0.2, xOhm: 1, r0Ohm: 0.4, x0Ohm: 2 });
  feeder.horizon.periods = d.pick([1, 1, 2]);
  feeder.profiles.push({
    name: 'day',
    values: [d.between(0.5, 1.2), d.between(0, 1)].slice(0, feeder.horizon.periods),
  });
  const tapChanger = () => {
    if (controls-- <= 0) return undefined;
    return {
      low: -d.whole(1, steps),
      high: d.whole(1, steps),
      neutral: 0,
      step: d.pick([0.05, 0.1, -0.08]) / steps,
      tap: 0,
    };
  };
  const buses = [{ name: '0', kv: 12.47, phases: 'abc', kw: d.pick([300, 1200, 2500]) }];
  for (let count = d.whole(2, 6); count > 0; count--) {
    const near = d.chance(0.6) ? buses.at(-1) : d.pick(buses);
    buses.push(addBranch(feeder, d, near, String(buses.length), tapChanger));
  }
  if (d.chance(0.3)) addLoop(feeder, d, buses, tapChanger);
  for (const bus of buses.slice(1)) addDevices(feeder, d, bus, dispatch, () => controls-- > 0);
  if (dispatch && d.chance(0.25)) feeder.sources[0].voltageRange = { lowPu: 0.97, highPu: 1.04 };
  if (d.chance(0.2)) {
    const grid = { unit: d.pick(['kW', 'kvar']), value: d.between(0, 2) * buses[0].kw };
    feeder[d.pick(['importLimits', 'importLimits', 'exportLimits'])] = [grid];
  }
  const width = d.pick([0.01, 0.02, 0.03, 0.05, 0.2]);
  feeder.voltageLimits.push({
    lowPu: 1 - width,
    highPu: 1 + width,
    at: d.pick(['all', 'loads', [d.pick(buses).name]]),
  });
  const mixed = { losses: 1, demand: d.between(0, 0.2), deviation: d.between(0, 3000), curtailment: d.between(0, 1) };
  feeder.objective.weights = d.pick([{ losses: 1 }, { losses: 1 }, { demand: 1 }, { deviation: 1 }, mixed]);
  feeder.allowExistingViolations = d.chance(0.15);
  return feeder;
}

/** Returns the bus at its far end. */
function addBranch(feeder, d, near, name, tapChanger) {
  const far = { ...near, name };
  const ohms = (near.kv / 12.47) ** 2 * (near.isSplit ? 60 : 1.5);
  const add = (kind, fields) => {
    const amps = far.kw / near.kv;
    const limit =
      kind !== 'transformer' && d.chance(0.5) ? { unit: 'A', value: amps } : { unit: 'kVA', value: 1.5 * far.kw };
    const rating = d.chance(0.15) ? { ...limit, value: limit.value * d.between(1, 4) } : undefined;
    feeder.branches.push({ kind, name: `B${feeder.branches.length}`, from: near.name, to: name, rating, ...fields });
  };
  const series = (scale) => ({ rOhm: scale * ohms * d.between(0.2, 1.5), xOhm: scale * ohms * d.between(0, 2.5) });
  const core = (kva) =>
    d.chance(0.6) ? { ironKw: kva / 200, magnetizingKvar: kva / 50, coreAtSecondary: d.chance(0.5) } : {};
  const tapped = () => (d.chance(0.6) ? { tapChanger: tapChanger(), tapSide: d.pick(['primary', 'secondary']) } : {});
  const isThreePhase = near.phases === 'abc';
  const kind = near.isSplit
    ? 'line'
    : d.pick(['line', 'line', 'ltc', 'ltc', 'open delta', 'transformer', 'center tap']);
  const changers = kind === 'ltc' || kind === 'open delta' ? [tapChanger(), tapChanger()] : [];
  if (kind === 'ltc' && changers[0] && !near.isFloating) {
    const units = changers[1] && isThreePhase && d.chance(0.5) ? ['a', 'bc'] : [near.phases];
    const ends = d.chance(0.2) ? { from: name, to: near.name } : {};
    units.forEach((phases, i) => add('ltc', { phases, ...ends, ...series(d.pick([0, 0.2])), tapChanger: changers[i] }));
  } else if (kind === 'open delta' && changers[1] && isThreePhase) {
    ['ab', 'cb'].forEach((phases, i) =>
      add('ltc', { phases, connection: 'delta', ...series(0.1), tapChanger: changers[i] }),
    );
  } else if (kind === 'transformer' && isThreePhase) {
    const fromWye = near.isFloating ? [] : ['wye wye', 'wye wye', 'ungrounded delta'];
    const connections = d.pick(['delta wye', 'delta delta', ...fromWye]).split(' ');
    const windings = connections.map((connection) => ({ connection }));
    if (connections[1] === 'wye' && d.chance(0.3)) Object.assign(windings[1], { rGroundOhm: 0.05, xGroundOhm: 0.1 });
    Object.assign(far, { section: name, kv: d.pick([4.16, 12.47]), isFloating: connections[1] === 'delta' });
    const plate = {
      sizeKva: 4 * far.kw,
      primaryKv: near.kv,
      secondaryKv: far.kv,
      rPu: d.pick([0.01, 0.01, -0.002]),
      xPu: 0.05,
    };
    add('transformer', { windings, ...plate, ...core(plate.sizeKva), ...tapped() });
  } else if (kind === 'center tap' && !near.isFloating) {
    Object.assign(far, { section: name, kv: 0.12 * Math.sqrt(3), phases: 'ab', isSplit: true, kw: 30 });
    const windings = [{ connection: 'wye' }, { connection: 'center-tap' }];
    const plate = { sizeKva: 75, primaryKv: near.kv / Math.sqrt(3), secondaryKv: 0.24, rPu: 0.012, xPu: 0.02 };
    add('transformer', { phases: d.pick([...near.phases]), windings, ...plate, ...core(75), ...tapped() });
  } else {
    if (isThreePhase && d.chance(0.3)) far.phases = d.pick(near.isFloating ? ['ab', 'bc'] : ['a', 'c', 'bc']);
    const z = series(near.isSplit ? 1 : d.pick([1, 1, 1, 0]));
    const charging = d.chance(0.4) ? { bSiemens: 2e-4 / ohms, gSiemens: 1e-5 / ohms } : {};
    const neutral = !near.isFloating && !near.isSplit && z.rOhm > 0 && d.chance(0.3);
    if (neutral && d.chance(0.5)) feeder.buses.push({ name, rGroundOhm: 10 * ohms });
    add('line', { phases: far.phases, neutral, ...z, r0Ohm: 2 * z.rOhm, x0Ohm: 3 * z.xOhm, ...charging });
  }
  return far;
}

/** A line between two buses of one section, or a second transformer beside one. */
function addLoop(feeder, d, buses, tapChanger) {
  const transformer = feeder.branches.find(({ kind, phases }) => kind === 'transformer' && !phases);
  if (transformer && d.chance(0.5)) {
    feeder.branches.push({ ...transformer, name: 'Twin', loop: true, tapChanger: tapChanger() });
    return;
  }
  const to = d.pick(buses.slice(1));
  const from = buses.find(
    (bus) => bus !== to && bus.section === to.section && [...to.phases].every((p) => bus.phases.includes(p)),
  );
  const ohms = (to.kv / 12.47) ** 2 * (to.isSplit ? 100 : 4);
  const series = { rOhm: ohms * d.between(0.5, 1), xOhm: ohms * d.between(0.5, 2) };
  if (from)
    feeder.branches.push({
      kind: 'line',
      name: 'Tie',
      from: from.name,
      to: to.name,
      phases: to.phases,
      loop: true,
      ...series,
    });
}

function addDevices(feeder, d, { name: bus, phases, kw, isFloating }, dispatch, hasControl) {
  let count = 0;
  const placed = () => {
    const connection = phases.length > 1 && (isFloating || d.chance(0.3)) ? 'delta' : 'wye';
    const own = d.chance(0.5) ? phases : connection === 'delta' ? phases.slice(-2) : d.pick([...phases]);
    return { name: `D${bus}_${count++}`, bus, connection, phases: own };
  };
  const size = () => d.between(0.05, 0.5) * kw;
  for (let loads = d.whole(1, 2); loads > 0; loads--) {
    const power = { pKw: size() * (d.chance(0.15) ? -1 : 1), qKvar: size() * d.between(-0.3, 0.7) };
    feeder.loads.push({
      ...placed(),
      ...power,
      ...d.pick(LAWS),
      band: d.pick(BANDS),
      profile: d.pick(['day', undefined]),
    });
  }
  if (d.chance(0.3) && hasControl())
    feeder.capacitors.push({ ...placed(), qKvar: 2 * size(), steps: d.whole(1, 3), on: 1 });
  if (d.chance(0.1)) feeder.shunts.push({ ...placed(), pKw: size() / 5, qKvar: size() / 5 });
  if (d.chance(0.06)) {
    const holds = { voltagePu: d.between(0.98, 1.02), lowKvar: -size(), highKvar: size() };
    feeder.loads.push({ ...placed(), pKw: -size(), qKvar: 0, zip: [0, 0, 1], holds });
  }
  if (!d.chance(dispatch ? 0.4 : 0.1)) return;
  const sizeKva = 3 * size();
  const varRange = { lowKvar: -sizeKva / 3, highKvar: sizeKva / 2 };
  const common = { ...placed(), sizeKva, fixed: !dispatch };
  if (d.chance(0.7)) {
    const limits = dispatch ? d.pick([{}, {}, { varRange }, { leastPowerFactor: 0.9 }]) : {};
    feeder.pvs.push({ ...common, pKw: sizeKva * d.between(0.5, 1.1), profile: 'day', ...limits });
  } else {
    const powerRange = dispatch ? { lowKw: 0, highKw: sizeKva / 2 } : undefined;
    feeder.generators.push({ ...common, outputKw: sizeKva / 3, powerRange, varRange, holdsPu: d.pick([undefined, 1]) });
  }
}
