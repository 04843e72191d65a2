// The optimisation of a circuit as a model for other solvers: the AC equations themselves, with whole positions.
import { ratioAt } from '../../../network/feeder.js';
import { Evaluator } from '../../core/evaluator.js';
import { amountAt, amountOf } from '../../core/exchanges.js';
import type { InverterRange } from '../../core/inverters.js';
import type { NetworkFlow } from '../../core/network-flow.js';
import type { Costs } from '../../core/objective.js';
import { priceOfPeak } from '../../core/schedule.js';
import { settingRanges } from '../../core/setpoint.js';
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import { addPeak, couplePeriods } from '../../lp/coupling.js';
import type { HorizonModel } from '../../lp/horizon-model.js';
import { addInverter } from '../../lp/inverter-rows.js';
import { emptyModel, type Term } from '../../lp/model.js';
import {
  complexSum,
  fixed,
  multiple,
  ofVariable,
  product,
  realMultiple,
  squaredSize,
  sum,
  timesConjugate,
  type Polynomial,
} from '../../lp/polynomial.js';
import { BASE_KVA, type Circuit, type CircuitBus } from '../flow/circuit.js';
import { addAdmittances, addLink } from './branches.js';
import { CircuitDraft } from './draft.js';
import { addLegs } from './legs.js';

type Settings = HorizonModel['periods'][number];

/** `circuit` is the one that the evaluator's power flow solves. */
export function formulateCircuit(evaluator: Evaluator, circuit: Circuit): HorizonModel {
  const { devices } = evaluator;
  const model = emptyModel();
  const demands: { terms: Term[]; constant: number }[] = [];
  let lawError = 0;
  const periods = Array.from({ length: devices.feeder.horizon.periods }, (_, period) => {
    const draft = new CircuitDraft(model, circuit, period, evaluator.limitsAt(period));
    const settings = addSettings(draft, evaluator.rangesAt(period));
    const given = addLinks(draft, settings.position, evaluator.flow);
    addAdmittances(draft, settings.position);
    lawError = Math.max(lawError, addLegs(draft, settings));
    draft.balanceCurrents();
    limitExchanges(draft, given);
    addObjective(draft, evaluator.costsAt(period), settings, given);
    demands.push({ terms: given.map(([p]) => [1, p]), constant: 0 });
    return settings;
  });
  couplePeriods(model, devices, periods, { oneWay: true });
  if (priceOfPeak(devices) > 0) addPeak(model, priceOfPeak(devices), demands);
  const names = [
    ...circuit.buses.map(({ name }) => name),
    ...circuit.links.flatMap(({ branch }) => branch?.name ?? []),
  ];
  return { devices, names, kind: 'circuit', model, periods, infeasiblePeriods: [], lawError };
}

function addSettings(draft: CircuitDraft, ranges: readonly InverterRange[]): Settings {
  const { circuit, model, period } = draft;
  const { power } = settingRanges(circuit, ranges);
  const position = Int32Array.from(circuit.controls, ({ kind, name, low, high }) =>
    draft.variable(kind === 'tap' ? 't' : 'n', { owner: name }, low, high, true),
  );
  const given = circuit.inverters.map((inverter, g) => addInverter(model, period, inverter, power.subarray(4 * g)));
  circuit.emfs.forEach(({ re, im }, i) => (draft.voltages[i + 1] = { re: fixed(re), im: fixed(im) }));
  const source = Int32Array.from(circuit.adjustableSources, ({ source: s, element, low, high }) => {
    const size = draft.variable('Vs', { owner: element.bus }, low, high);
    const share = multiple(1 / element.voltagePu, ofVariable(size));
    for (const { plus } of circuit.links[s].ports[0]) draft.voltages[plus] = realMultiple(share, draft.voltages[plus]);
    return size;
  });
  return { position, pGiven: Int32Array.from(given, ([p]) => p), qGiven: Int32Array.from(given, ([, q]) => q), source };
}

/** Returns the variables of the active and the reactive power that each source gives. */
function addLinks(draft: CircuitDraft, positions: Int32Array, { points, ratedBranches }: NetworkFlow): number[][] {
  const { circuit, limits } = draft;
  const loadings = new Map(ratedBranches.map(({ name }, i) => [name, limits.high[points.length + i]]));
  const ratios = circuit.controls.map((control, c) => {
    if (control.kind !== 'tap') return undefined;
    const { changer, name, low, high } = control;
    const ends = [ratioAt(changer, low), ratioAt(changer, high)];
    const ratio = sum(fixed(ratioAt(changer, 0)), multiple(changer.step, ofVariable(positions[c])));
    return draft.define('k', { owner: name }, ratio, Math.min(...ends), Math.max(...ends));
  });
  return circuit.links.flatMap((link) => {
    const { seen, into } = addLink(draft, link, ratios[link.control], loadings.get(link.branch?.name ?? '') ?? 1);
    if (link.branch) return [];
    const taken = complexSum(...seen.map((voltage, i) => timesConjugate(voltage, into[i])));
    const whose = { owner: link.nearBus.name };
    return [[draft.define('Ps', whose, multiple(-1, taken.re)), draft.define('Qs', whose, multiple(-1, taken.im))]];
  });
}

function limitExchanges(draft: CircuitDraft, given: readonly number[][]): void {
  const { exchanges } = draft.circuit;
  const { high } = draft.limits;
  exchanges.forEach((exchange, n) => {
    const { direction, limit, source, bus } = exchange;
    const amount = sum(
      ...[amountOf(exchange, 1, 0), amountOf(exchange, 0, 1)].map((k, i) => multiple(k, ofVariable(given[source][i]))),
    );
    const most = amountAt(exchange, high[high.length - exchanges.length + n]) / BASE_KVA;
    draft.constrain(`grid_${direction}_${limit.unit === 'kW' ? 'P' : 'Q'}`, { owner: bus }, amount, -Infinity, most);
  });
}

function addObjective(draft: CircuitDraft, costs: Costs, { pGiven }: Settings, given: readonly number[][]): void {
  const { model, circuit } = draft;
  const charge = (variable: number, cost: number): void => void (model.variables[variable].cost += cost);
  model.constant += costs.constant;
  costs.power.forEach((cost, g) => charge(pGiven[g], cost));
  for (const [p] of given) charge(p, costs.demand);
  // In kW, so that a solver's tolerance is not a large share of it.
  const lossKw = multiple(BASE_KVA, draft.losses.flat());
  if (costs.losses > 0) charge(draft.define('loss', { owner: 'all' }, lossKw), costs.losses / BASE_KVA);
  let point = 0;
  for (const bus of circuit.buses) {
    for (const [i, squared] of squaredVoltages(draft, bus).entries()) {
      const whose = { owner: bus.name, phase: bus.phases[i] };
      const [low, high] = draft.rangeOfPoint(point++);
      const v = draft.define('v', whose, squared, low ** 2 * (1 - LIMIT_TOLERANCE), high ** 2 * (1 + LIMIT_TOLERANCE));
      const off = sum(ofVariable(v), fixed(-1));
      if (costs.deviation > 0)
        charge(draft.define('d', whose, product(off, off), 0), costs.deviation / bus.phases.length);
    }
  }
}

/** As `measureVoltages` reads them. */
function squaredVoltages({ voltages }: CircuitDraft, { firstNode, phases, reference }: CircuitBus): Polynomial[] {
  const own = voltages.slice(firstNode, firstNode + phases.length);
  if (reference === 'ground') return own.map(squaredSize);
  const center = realMultiple(-1 / own.length, complexSum(...own));
  return own.map((voltage) => multiple(reference === 'pair' ? 4 / 3 : 1, squaredSize(complexSum(voltage, center))));
}
