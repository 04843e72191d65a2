// An independent model of a feeder, to test the engine against: complex volts and amperes, swept to a fixed point,
// where the engine has squared magnitudes in per unit and Newton's method. It imports nothing from the engine.

const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
const scale = (a, k) => [a[0] * k, a[1] * k];
const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const conjugate = (a) => [a[0], -a[1]];
const size = (a) => Math.sqrt(a[0] * a[0] + a[1] * a[1]);
const currentOf = (power, voltage) => scale(times(conjugate(power), voltage), 1 / size(voltage) ** 2);

/** A branch from its `from` to its `to`: a ratio, a shunt, half the impedance, a shunt, the other half, a shunt, a ratio. */
function circuitOf(branch, tap) {
  const changer = branch.tapChanger;
  const k = changer ? 1 + changer.step * (tap - changer.neutral) : 1;
  const none = [0, 0];
  if (branch.kind !== 'transformer') {
    const ends = [(branch.gSiemens ?? 0) / 2, (branch.bSiemens ?? 0) / 2];
    return { before: k, after: 1, half: [branch.rOhm / 2, branch.xOhm / 2], ends, middle: none };
  }
  const onSecondary = branch.tapSide === 'secondary';
  const volts = 1000 * (onSecondary ? branch.primaryKv : branch.secondaryKv);
  const turns = (branch.secondaryKv / branch.primaryKv) * (onSecondary ? k : 1 / k);
  return {
    before: onSecondary ? 1 : turns,
    after: onSecondary ? turns : 1,
    half: scale([branch.rPu, branch.xPu], volts ** 2 / (1000 * branch.sizeKva) / 2),
    ends: none,
    middle: scale([branch.ironKw ?? 0, -(branch.magnetizingKvar ?? 0)], 1000 / volts ** 2),
  };
}

function walk(feeder) {
  const buses = feeder.sources.map((source) => ({ name: source.bus, volts: 1000 * source.baseKv, source }));
  for (const near of buses) {
    for (const branch of feeder.branches.filter((b) => !b.open && (b.from === near.name || b.to === near.name))) {
      const forward = branch.from === near.name;
      const name = forward ? branch.to : branch.from;
      if (buses.some((bus) => bus.name === name)) continue;
      const winding = forward ? branch.secondaryKv : branch.primaryKv;
      buses.push({ name, near, branch, forward, volts: winding ? 1000 * winding : near.volts });
    }
  }
  return buses;
}

export const plantsOf = (feeder) => [...feeder.pvs, ...feeder.batteries, ...(feeder.generators ?? [])];
const holderOf = (feeder) => feeder.generators?.find(({ holdsPu, adjustable }) => holdsPu && !adjustable);
const multiplier = (feeder, device, t) => feeder.profiles.find((p) => p.name === device.profile)?.values[t] ?? 1;

/** In VA. Totals and line-to-line volts obey the single-phase equations, with √3 times the line current. */
function drawnAt(feeder, bus, t, settings) {
  const u = size(bus.voltage) / bus.volts;
  let kva = [0, 0];
  for (const load of feeder.loads.filter((d) => d.bus === bus.name)) {
    const share = load.zip[0] * u * u + load.zip[1] * u + load.zip[2];
    kva = add(kva, scale([load.pKw, load.qKvar], share * multiplier(feeder, load, t)));
  }
  for (const shunt of feeder.shunts.filter((d) => d.bus === bus.name))
    kva = add(kva, scale([shunt.pKw, shunt.qKvar], u * u));
  for (const bank of feeder.capacitors.filter((d) => d.bus === bus.name)) {
    const ofRated = size(bus.voltage) / (bank.ratedKv ? 1000 * bank.ratedKv : bus.volts);
    kva = add(kva, [0, (-bank.qKvar * ofRated ** 2 * settings.capacitors[bank.name]) / bank.steps]);
  }
  for (const { name } of plantsOf(feeder).filter((d) => d.bus === bus.name)) {
    kva = add(kva, [-settings.dispatch[name].pKw, -settings.dispatch[name].qKvar]);
  }
  return scale(kva, 1000);
}

function limitOf(feeder, bus) {
  const isLoaded = feeder.loads.some((load) => load.bus === bus.name);
  return (
    feeder.voltageLimits.findLast(({ at }) => Array.isArray(at) && at.includes(bus.name)) ??
    feeder.voltageLimits.findLast(({ at }) => at === 'loads' && isLoaded) ??
    feeder.voltageLimits.findLast(({ at }) => at === 'all' && !bus.source) ?? { lowPu: 0.5, highPu: 1.5 }
  );
}

/** One period's true state, or undefined if the sweeps do not settle. `excess` is how far the worst limit is broken, and `outside` how far each is. */
export function referenceFlow(feeder, t, settings) {
  const holder = holderOf(feeder);
  if (!holder) return flowAtDispatch(feeder, t, settings);
  const { name, bus, holdsPu, varRange } = holder;
  const at = (qKvar) => {
    const dispatch = { ...settings.dispatch, [name]: { pKw: settings.dispatch[name].pKw, qKvar } };
    const state = flowAtDispatch(feeder, t, { ...settings, dispatch });
    return state && { ...state, heldKvar: qKvar, over: state.voltages[bus] - holdsPu };
  };
  // The secant method, from the two ends of its vars.
  let [before, latest] = [at(varRange.lowKvar), at(varRange.highKvar)];
  if (!before || !latest || before.over >= 0) return latest && before;
  if (latest.over <= 0) return latest;
  while (latest && Math.abs(latest.over) > 1e-12) {
    const slope = (latest.over - before.over) / (latest.heldKvar - before.heldKvar);
    [before, latest] = [latest, at(latest.heldKvar - latest.over / slope)];
  }
  return latest;
}

function flowAtDispatch(feeder, t, settings) {
  const buses = walk(feeder);
  for (const bus of buses) {
    bus.voltage = [bus.volts, 0];
    if (!bus.branch) continue;
    const circuit = circuitOf(bus.branch, settings.taps[bus.branch.name]);
    bus.circuit = bus.forward ? circuit : { ...circuit, before: 1 / circuit.after, after: 1 / circuit.before };
  }
  for (let sweeps = 0, change = 1; !(change < 1e-13); sweeps++) {
    if (sweeps > 400) return undefined;
    for (const bus of buses) bus.current = currentOf(drawnAt(feeder, bus, t, settings), bus.voltage);
    for (const bus of buses.toReversed().filter((b) => b.branch)) {
      const { before, after, half, ends, middle } = bus.circuit;
      const far = scale(bus.voltage, 1 / after);
      const farCurrent = add(scale(bus.current, after), times(ends, far));
      const centre = add(far, times(half, farCurrent));
      const nearCurrent = add(farCurrent, times(middle, centre));
      const near = add(centre, times(half, nearCurrent));
      Object.assign(bus, { farCurrent, nearCurrent, inner: [far, centre, near] });
      bus.near.current = add(bus.near.current, scale(add(nearCurrent, times(ends, near)), before));
    }
    change = 0;
    for (const bus of buses) {
      const { source, circuit } = bus;
      const voltage = source
        ? add(
            [(settings.sources?.[source.bus] ?? source.voltagePu) * bus.volts, 0],
            times([-(source.rOhm ?? 0), -(source.xOhm ?? 0)], bus.current),
          )
        : scale(
            add(
              scale(bus.near.voltage, circuit.before),
              times(scale(circuit.half, -1), add(bus.nearCurrent, bus.farCurrent)),
            ),
            circuit.after,
          );
      change += size(add(voltage, scale(bus.voltage, -1))) / bus.volts;
      bus.voltage = voltage;
    }
  }
  return summarize(feeder, t, settings, buses);
}

function summarize(feeder, t, settings, buses) {
  const terms = { losses: 0, demand: 0, deviation: 0, curtailment: 0 };
  const voltages = {};
  const outside = {};
  let excess = -Infinity;
  for (const bus of buses) {
    const u = (voltages[bus.name] = size(bus.voltage) / bus.volts);
    const { lowPu, highPu, at } = limitOf(feeder, bus);
    outside[`${at ? 'voltage' : 'free'} ${bus.name} low`] = Math.max(0, lowPu - u);
    outside[`${at ? 'voltage' : 'free'} ${bus.name} high`] = Math.max(0, u - highPu);
    excess = Math.max(excess, lowPu - u, u - highPu);
    terms.deviation += (u * u - 1) ** 2;
    if (bus.source) {
      const [kW, kvar] = scale(times(bus.voltage, conjugate(bus.current)), 1 / 1000);
      terms.demand += kW;
      for (const [way, sign] of Object.entries({ import: 1, export: -1 })) {
        for (const [unit, given] of Object.entries({ kW, kvar })) {
          const limits = (feeder[`${way}Limits`] ?? []).filter((limit) => limit.unit === unit);
          const limit = limits.findLast(({ at }) => at?.includes(bus.name)) ?? limits.findLast(({ at }) => !at);
          if (!limit) continue;
          const over = (sign * given - limit.value) / 10_000;
          outside[`${way} ${unit} ${bus.name}`] = Math.max(0, over);
          excess = Math.max(excess, over);
        }
      }
      continue;
    }
    const { half, ends, middle } = bus.circuit;
    const [far, centre, near] = bus.inner.map(size);
    const [farAmps, nearAmps] = [size(bus.farCurrent), size(bus.nearCurrent)];
    terms.losses +=
      (half[0] * (farAmps ** 2 + nearAmps ** 2) + ends[0] * (far ** 2 + near ** 2) + middle[0] * centre ** 2) / 1000;
    const { rating } = bus.branch;
    const [farEnd, nearEnd] = [
      size(add(bus.farCurrent, times(scale(ends, -1), bus.inner[0]))),
      size(add(bus.nearCurrent, times(ends, bus.inner[2]))),
    ];
    const terminal = Math.max(farEnd / bus.circuit.after, nearEnd * bus.circuit.before);
    const amps = terminal / (feeder.system === 'balanced' ? Math.sqrt(3) : 1);
    const inside = bus.branch.kind === 'transformer' ? centre * Math.max(farAmps, nearAmps) : 0;
    const kva = Math.max(far * farEnd, near * nearEnd, inside) / 1000;
    if (!rating) continue;
    const overload = (rating.unit === 'A' ? amps : kva) / rating.value - 1;
    outside[`rating ${bus.branch.name}`] = Math.max(0, overload);
    excess = Math.max(excess, overload);
  }
  for (const pv of feeder.pvs) terms.curtailment += pv.pKw * multiplier(feeder, pv, t) - settings.dispatch[pv.name].pKw;
  const { weights } = feeder.objective;
  const cost =
    feeder.horizon.hours * Object.entries(terms).reduce((sum, [term, value]) => sum + (weights[term] ?? 0) * value, 0);
  const phasors = Object.fromEntries(buses.map(({ name, voltage, current }) => [name, { voltage, current }]));
  return { ...terms, voltages, phasors, excess, outside, cost };
}

export const tapped = (feeder) => feeder.branches.filter((branch) => branch.tapChanger && !branch.open);
const span = (low, high) => Array.from({ length: high - low + 1 }, (_, i) => low + i);

function combinations(choices) {
  return choices.reduce(
    (all, [name, values]) => all.flatMap((some) => values.map((value) => ({ ...some, [name]: value }))),
    [{}],
  );
}

export function presentSettings(feeder, t) {
  const byName = (items, valueOf) => Object.fromEntries(items.map((item) => [item.name, valueOf(item)]));
  const sunOf = (pv) => Math.min(pv.sizeKva, pv.pKw * multiplier(feeder, pv, t));
  return {
    taps: byName(tapped(feeder), ({ tapChanger }) => tapChanger.tap),
    capacitors: byName(feeder.capacitors, ({ on }) => on),
    dispatch: {
      ...byName(feeder.pvs, (pv) => ({ pKw: sunOf(pv), qKvar: 0 })),
      ...byName(feeder.batteries, () => ({ pKw: 0, qKvar: 0 })),
      ...byName(feeder.generators ?? [], ({ outputKw, outputKvar = 0 }) => ({ pKw: outputKw, qKvar: outputKvar })),
    },
  };
}

export const isNoWorse = (state, than, slack = 1e-10) =>
  Object.entries(state.outside).every(([limit, by]) => by <= than.outside[limit] + slack);

/** Every setting of a period that meets the limits, or that is no worse than today where the study allows that. */
export function everyAnswer(feeder, t, dispatches = []) {
  const today = feeder.allowExistingViolations && referenceFlow(feeder, t, presentSettings(feeder, t));
  return everySetting(feeder, t, dispatches).filter(({ state }) =>
    today ? isNoWorse(state, today) : state.excess <= 1e-10,
  );
}

/** Every setting of a period that has a power flow, with its state. `dispatches` lists what to try for each inverter. */
export function everySetting(feeder, t, dispatches = []) {
  const taps = combinations(
    tapped(feeder).map(({ name, tapChanger: c }) => [name, c.fixed ? [c.tap] : span(c.low, c.high)]),
  );
  const steps = combinations(feeder.capacitors.map((c) => [c.name, c.fixed ? [c.on] : span(0, c.steps)]));
  const voltages = combinations(
    feeder.sources.flatMap(({ bus, voltageRange: range }) =>
      range ? [[bus, between(range.lowPu, range.highPu)]] : [],
    ),
  );
  return taps
    .flatMap((taps) =>
      steps.flatMap((capacitors) => combinations(dispatches).map((dispatch) => ({ taps, capacitors, dispatch }))),
    )
    .flatMap((settings) => voltages.map((sources) => ({ ...settings, sources })))
    .map((settings) => ({ ...settings, state: referenceFlow(feeder, t, settings) }))
    .filter(({ state }) => state);
}

const between = (low, high, shares = [0, 0.3, 0.5, 0.7, 1]) => [
  ...new Set(shares.map((share) => low + share * (high - low))),
];

/** The least and the most kW that a PV or a generator may give. */
export function powersOf({ sizeKva = Infinity, pKw, outputKw, powerRange, mode }) {
  if (pKw === undefined) return powerRange ? [powerRange.lowKw, powerRange.highKw] : [outputKw, outputKw];
  const most = Math.min(pKw, sizeKva, powerRange?.highKw ?? Infinity);
  return [mode === 'vars' ? most : Math.min(most, powerRange?.lowKw ?? 0), most];
}

/** The least and the most kvar that a plant may give beside so many kW. */
export function varsOf({ sizeKva = Infinity, varRange, leastPowerFactor, mode, outputKw, outputKvar = 0 }, kw) {
  if (mode === 'curtailment' || mode === 'power' || (outputKw !== undefined && !varRange))
    return [outputKvar, outputKvar];
  const kva = Math.min(sizeKva, leastPowerFactor ? kw / leastPowerFactor : Infinity);
  const room = Math.sqrt(Math.max(0, kva ** 2 - kw ** 2));
  return [Math.max(-room, varRange?.lowKvar ?? -Infinity), Math.min(room, varRange?.highKvar ?? Infinity)];
}

/** Dispatches for `everyAnswer` to try, from within the limits of a PV or a generator and on them. */
export function pvGrid(plant) {
  const isHolder = plant.holdsPu && !plant.adjustable;
  const grid = between(...powersOf(plant), [0, 0.3, 0.6, 1]).flatMap((pKw) =>
    (isHolder ? [0] : between(...varsOf(plant, pKw))).map((qKvar) => ({ pKw, qKvar })),
  );
  return [plant.name, grid];
}

export const gridsOf = (feeder) => [...feeder.pvs, ...(feeder.generators ?? [])].map(pvGrid);

/** The tap changers and the capacitors, each with where it stands, its budget and the price of a step. */
export function steppersOf(feeder) {
  const { moves = 0, switchings = 0 } = feeder.objective.weights;
  return [
    ...tapped(feeder).map(({ name, tapChanger }) => [name, 'taps', tapChanger.tap, feeder.moveLimits, moves]),
    ...feeder.capacitors.map(({ name, on }) => [name, 'capacitors', on, feeder.switchingLimits ?? [], switchings]),
  ].map(([name, field, present, limits, price]) => ({ name, field, present, price, budget: budgetOf(limits, name) }));
}

export const moveLimitOf = (feeder, name) => budgetOf(feeder.moveLimits, name);

function budgetOf(limits, name) {
  return (limits.findLast(({ on }) => on?.includes(name)) ?? limits.findLast(({ on }) => !on))?.moves ?? Infinity;
}

/**
 * The least objective over every schedule, with each PV on its grid, or Infinity.
 * Schedules that end alike, with the same steps used and the same peak, are merged.
 */
export function bestByTryingAll(feeder, answersIn = (t) => everyAnswer(feeder, t, gridsOf(feeder))) {
  const steppers = steppersOf(feeder).filter(({ budget, price }) => budget < Infinity || price > 0);
  const { peak: priceOfPeak = 0 } = feeder.objective.weights;
  let paths = [
    { positions: steppers.map(({ present }) => present), used: steppers.map(() => 0), peak: -Infinity, cost: 0 },
  ];
  for (let t = 0; t < feeder.horizon.periods; t++) {
    const next = new Map();
    for (const answer of answersIn(t)) {
      const positions = steppers.map(({ name, field }) => answer[field][name]);
      for (const path of paths) {
        const steps = positions.map((position, c) => Math.abs(position - path.positions[c]));
        const used = steps.map((step, c) => (steppers[c].budget < Infinity ? path.used[c] + step : 0));
        if (used.some((moves, c) => moves > steppers[c].budget)) continue;
        const cost = steps.reduce((sum, step, c) => sum + steppers[c].price * step, path.cost + answer.state.cost);
        const peak = priceOfPeak > 0 ? Math.max(path.peak, answer.state.demand) : 0;
        const key = `${positions} ${used} ${peak}`;
        if (!(next.get(key)?.cost <= cost)) next.set(key, { positions, used, peak, cost });
      }
    }
    paths = [...next.values()];
  }
  return paths.reduce((least, { cost, peak }) => Math.min(least, cost + priceOfPeak * peak), Infinity);
}
