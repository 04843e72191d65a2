// Ways to turn mixtures of answers into whole schedules, and to improve a schedule. None of them proves anything.
import { alwaysHeld } from '../../core/inverters.js';
import { clamp } from '../../core/numbers.js';
import { priceOfStep } from '../../core/schedule.js';
import { nearestWithin, presentSetpoint, type Setpoint } from '../../core/setpoint.js';
import { drawnFromStore } from '../../core/stores.js';
import { copyBox, type Box } from './box.js';
import type { Outcome, Solution } from '../outcome.js';
import type { CoupledHorizon, Schedule } from './coupled-horizon.js';
import type { Mixture } from './master.js';
import { dispatchPriced, noPrices, pricedCost, pricedTask } from './pricing.js';
import { cheapestPath } from './tap-path.js';

const REACH = 2;
const LOOSE_GAP = 3e-4;

/** Each period's box with the batteries at the mixture's power, cut back where that would overfill or drain a store. */
export function withStoresSettled(
  { devices, links, boxes: whole }: CoupledHorizon,
  boxes: readonly Box[],
  { settings }: Mixture,
): Box[] {
  const settled = boxes.map((box) => ({ ...copyBox(box), power: box.power.slice() }));
  const { hours } = devices.feeder.horizon;
  links.batteries.forEach((g, k) => {
    const inverter = devices.inverters[g];
    if (inverter.kind !== 'battery') return;
    const { energyKwh, soc, efficiency } = inverter.element;
    const full = energyKwh / devices.baseKva;
    let stored = soc * full;
    settled.forEach(({ power }, t) => {
      const p = clamp(
        settings[t][links.controls.length + k],
        (stored - full) / efficiency / hours,
        (stored * efficiency) / hours,
      );
      power[4 * g] = power[4 * g + 1] = clamp(p, whole[t].power[4 * g], whole[t].power[4 * g + 1]);
      stored -= hours * drawnFromStore(inverter.element, power[4 * g]);
    });
  });
  return settled;
}

/** Batteries at rest always keep their stores, and taps that stay where they are keep any budget. */
export function offerIdleSchedules(coupled: CoupledHorizon, apart: readonly Outcome[]): void {
  const idle = coupled.boxes.map((box) => {
    const power = box.power.slice();
    for (const g of coupled.links.batteries) power.fill(0, 4 * g, 4 * g + 2);
    return { ...box, power };
  });
  if (coupled.links.batteries.length > 0)
    coupled.offer(apart.map(({ incumbent }, t) => incumbent && answerNear(coupled, t, idle[t], incumbent.setpoint)));
  if (coupled.links.controls.length > 0)
    coupled.offer(
      idle.map((box, t) =>
        answerNear(coupled, t, box, presentSetpoint(coupled.devices, coupled.solver.evaluator.rangesAt(t))),
      ),
    );
}

/** Rounds the linked taps down after adding `lift`, which on average keeps the number of moves. */
export function roundedSchedule(
  coupled: CoupledHorizon,
  boxes: readonly Box[],
  mixture: Mixture,
  lift: number,
): Schedule | undefined {
  const answers: Solution[] = [];
  for (const [t, whole] of boxes.entries()) {
    const box = copyBox(whole);
    coupled.links.controls.forEach((c, k) =>
      box.positions.fill(Math.floor(mixture.settings[t][k] + lift), 2 * c, 2 * c + 2),
    );
    const starts = mixture.shares[t].slice(0, 2).map(({ answer }) => answer.setpoint);
    const found = starts.flatMap((start) => [
      answerNear(coupled, t, box, start),
      ...(coupled.peak.price > 0 ? answersUnderPeak(coupled, t, box, mixture, start) : []),
    ]);
    const costOf = (each: Solution): number => coupled.costBeside(each, mixture.peak);
    const answer = found
      .filter((each) => each !== undefined)
      .sort((a, b) => costOf(a) - costOf(b))
      .at(0);
    if (!answer) return undefined;
    answers.push(answer);
  }
  return coupled.offer(answers);
}

/** At the positions of `start`: the mixture's own dispatch, and the best one at its price of demand. */
function answersUnderPeak(
  coupled: CoupledHorizon,
  period: number,
  box: Box,
  { shares, prices }: Mixture,
  start: Setpoint,
): (Solution | undefined)[] {
  const [p, q, voltages] = (['p', 'q', 'voltages'] as const).map((field) =>
    start[field].map((_, i) =>
      shares[period].reduce((sum, { answer, share }) => sum + share * answer.setpoint[field][i], 0),
    ),
  );
  const mixed = nearestWithin(coupled.devices, box, { positions: start.positions, p, q, voltages });
  const onDemand = noPrices(coupled).with(-1, prices[period].at(-1) ?? 0);
  return [
    coupled.solver.judge(period, mixed),
    dispatchPriced(coupled, period, box, { weight: 1, prices: onDemand }, mixed),
  ];
}

/** Settles one tap changer's whole path at a time, from the source outward. The others follow at the mixture's prices. */
export function scheduleFromSource(
  coupled: CoupledHorizon,
  settled: readonly Box[],
  mixture: Mixture,
): Schedule | undefined {
  const { solver } = coupled;
  const boxes = settled.map((box, t) => withDispatchOf(coupled, box, mixture.shares[t][0].answer.setpoint));
  let answers: Solution[] = [];
  for (const [k, c] of coupled.links.controls.entries()) {
    const options = boxes.map((box, t) => {
      const pricing = { weight: 1, prices: mixture.prices[t].map((price, n) => (n > k ? price : 0)) };
      const found = new Map<number, Solution & { priced: number }>();
      const centre = Math.round(mixture.settings[t][k]);
      const [low, high] = box.positions.subarray(2 * c);
      for (
        let position = Math.max(low, centre - REACH - 1);
        position <= Math.min(high, centre + REACH + 1);
        position++
      ) {
        const fixed = copyBox(box);
        fixed.positions.fill(position, 2 * c, 2 * c + 2);
        const best = solver.searchBriefly(pricedTask(coupled, t, fixed, pricing), { gap: LOOSE_GAP });
        const answer = best && solver.judge(t, best.setpoint);
        if (answer) found.set(position, { ...answer, priced: pricedCost(coupled, answer, pricing) });
      }
      return found;
    });
    const chosen = choose(coupled, c, options, ({ priced }) => priced);
    if (!chosen) return undefined;
    answers = chosen;
    answers.forEach(({ setpoint }, t) => boxes[t].positions.fill(setpoint.positions[c], 2 * c, 2 * c + 2));
  }
  return coupled.offer(answers.map(({ setpoint }, t) => answerNear(coupled, t, settled[t], setpoint)));
}

/** Finds each control's best path with all the others held, again and again until none improves. */
export function improveSchedule(coupled: CoupledHorizon, start: Schedule): void {
  const { controls } = coupled.devices;
  let schedule = start;
  for (let c = 0, unchanged = 0; unchanged < controls.length && !coupled.shouldStop(); c = (c + 1) % controls.length) {
    const reach = coupled.devices.inverters.length > 0 ? 1 : REACH;
    const options = schedule.answers.map((answer, t) => {
      const box = withBatteriesOf(coupled, coupled.boxes[t], answer.setpoint);
      const now = answer.setpoint.positions[c];
      const found = new Map([[now, answer]]);
      for (
        let position = Math.max(controls[c].low, now - reach);
        position <= Math.min(controls[c].high, now + reach);
        position++
      ) {
        const moved =
          position === now
            ? undefined
            : answerNear(coupled, t, box, {
                ...answer.setpoint,
                positions: answer.setpoint.positions.with(c, position),
              });
        if (moved) found.set(position, moved);
      }
      return found;
    });
    const peak = schedule.answers.reduce((most, { demand }) => Math.max(most, demand), -Infinity);
    const next = coupled.offer(choose(coupled, c, options, (answer) => coupled.costBeside(answer, peak)) ?? []);
    const isBetter = next !== undefined && next.cost < schedule.cost - 1e-7 * Math.abs(schedule.cost);
    if (isBetter) schedule = next;
    unchanged = isBetter ? 1 : unchanged + 1;
  }
}

function choose<T extends Solution>(
  coupled: CoupledHorizon,
  c: number,
  options: readonly Map<number, T>[],
  costOf: (option: T) => number,
): T[] | undefined {
  const { controls, feeder } = coupled.devices;
  if (!coupled.links.controls.includes(c))
    return options.map((found) => [...found.values()].reduce((a, b) => (costOf(b) < costOf(a) ? b : a)));
  const costs = options.map((found) => new Map([...found].map(([position, option]) => [position, costOf(option)])));
  const path = cheapestPath(controls[c], priceOfStep(feeder, controls[c]), costs);
  return path?.flatMap((position, t) => options[t].get(position) ?? []);
}

/** The best dispatch at the positions in the box that are nearest to these. */
export function answerNear(
  { solver, devices, shouldStop }: CoupledHorizon,
  period: number,
  box: Box,
  wanted: Setpoint,
): Solution | undefined {
  const start = nearestWithin(devices, box, wanted);
  return solver.dispatch({ period, box, shouldStop }, start);
}

function withBatteriesOf({ links }: CoupledHorizon, box: Box, { p }: Setpoint): Box {
  const power = box.power.slice();
  for (const g of links.batteries) power.fill(p[g], 4 * g, 4 * g + 2);
  return { ...box, power };
}

function withDispatchOf({ devices }: CoupledHorizon, box: Box, wanted: Setpoint): Box {
  const { p, q, voltages } = nearestWithin(devices, box, wanted);
  const { inverters } = devices;
  const power = box.power.map((own, end) =>
    end % 4 < 2 ? p[end >> 2] : alwaysHeld(inverters[end >> 2]) ? own : q[end >> 2],
  );
  return { ...copyBox(box), power, voltages: box.voltages.map((_, end) => voltages[end >> 1]) };
}
