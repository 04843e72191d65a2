// Ways to turn mixtures of answers into whole schedules, and to improve a schedule. None of them proves anything.
import { clamp } from '../../core/numbers.js';
import { nearestWithin, type Setpoint } from '../../core/setpoint.js';
import { drawnFromStore } from '../../core/stores.js';
import { copyBox, type Box } from '../bounds/box.js';
import { Search, type Outcome } from '../bounds/search.js';
import { optimizeDispatch } from '../flow/dispatch.js';
import { cheaperOf, checkSetpoint, type Answer } from '../flow/evaluate.js';
import { presentIn } from '../snapshot.js';
import type { TreeTap } from '../tree.js';
import type { Day, Schedule } from './day.js';
import type { Mixture } from './master.js';
import { pricedCost, pricedSnapshot } from './pricing.js';
import { cheapestPath } from './tap-path.js';

const SPLITS = 40;
const REACH = 2;
const LOOSE_GAP = 3e-4;

/** Each period's box with the batteries at the mixture's power, cut back where that would overfill or drain a store. */
export function withStoresSettled(
  { engine: { tree }, links }: Day,
  boxes: readonly Box[],
  { settings }: Mixture,
): Box[] {
  const settled = boxes.map((box) => ({ ...copyBox(box), power: box.power.slice() }));
  const { hours } = tree.feeder.horizon;
  links.batteries.forEach((g, k) => {
    const inverter = tree.inverters[g];
    if (inverter.kind !== 'battery') return;
    const { energyKwh, soc, efficiency } = inverter.element;
    const full = energyKwh / tree.baseKva;
    let stored = soc * full;
    settled.forEach(({ power }, t) => {
      const p = clamp(
        settings[t][links.taps.length + k],
        (stored - full) / efficiency / hours,
        (stored * efficiency) / hours,
      );
      power[4 * g] = power[4 * g + 1] = clamp(p, -inverter.size, inverter.size);
      stored -= hours * drawnFromStore(inverter.element, power[4 * g]);
    });
  });
  return settled;
}

/** Batteries at rest always keep their stores, and taps that stay where they are keep any budget. */
export function offerIdleSchedules(day: Day, apart: readonly Outcome[]): void {
  const idle = day.boxes.map((box) => {
    const power = box.power.slice();
    for (const g of day.links.batteries) power.fill(0, 4 * g, 4 * g + 2);
    return { ...box, power };
  });
  if (day.links.batteries.length > 0)
    day.offer(apart.map(({ best }, t) => best && answerNear(day, t, idle[t], best.setpoint)));
  if (day.links.taps.length > 0)
    day.offer(day.snapshots.map((snapshot, t) => answerNear(day, t, idle[t], presentIn(snapshot))));
}

/** Rounds the linked taps down after adding `lift`, which on average keeps the number of moves. */
export function roundedSchedule(day: Day, boxes: readonly Box[], mixture: Mixture, lift: number): Schedule | undefined {
  const answers: Answer[] = [];
  for (const [t, whole] of boxes.entries()) {
    const box = copyBox(whole);
    day.links.taps.forEach((c, k) => box.positions.fill(Math.floor(mixture.settings[t][k] + lift), 2 * c, 2 * c + 2));
    const starts = mixture.shares[t].slice(0, 2).map(({ answer }) => answer.setpoint);
    const answer = starts.map((start) => answerNear(day, t, box, start)).reduce(cheaperOf, undefined);
    if (!answer) return undefined;
    answers.push(answer);
  }
  return day.offer(answers);
}

/** Settles one tap changer's whole path at a time, from the source outward. The others follow at the mixture's prices. */
export function scheduleFromSource(day: Day, settled: readonly Box[], mixture: Mixture): Schedule | undefined {
  const { workspace } = day.engine;
  const boxes = settled.map((box, t) => withDispatchOf(day, t, box, mixture.shares[t][0].answer.setpoint));
  let answers: Answer[] = [];
  for (const [k, c] of day.links.taps.entries()) {
    const options = boxes.map((box, t) => {
      const pricing = { weight: 1, prices: mixture.prices[t].map((price, n) => (n > k ? price : 0)) };
      const snapshot = pricedSnapshot(day, t, pricing);
      const found = new Map<number, Answer & { priced: number }>();
      const centre = Math.round(mixture.settings[t][k]);
      const [low, high] = box.positions.subarray(2 * c);
      for (
        let position = Math.max(low, centre - REACH - 1);
        position <= Math.min(high, centre + REACH + 1);
        position++
      ) {
        const fixed = copyBox(box);
        fixed.positions.fill(position, 2 * c, 2 * c + 2);
        const search = new Search(snapshot, workspace, fixed, { gap: LOOSE_GAP, shouldStop: day.shouldStop });
        search.run(SPLITS);
        const answer = search.best && checkSetpoint(workspace.flow, day.snapshots[t], search.best.setpoint);
        if (answer) found.set(position, { ...answer, priced: pricedCost(day, answer, pricing) });
      }
      return found;
    });
    const chosen = choose(day, c, options, ({ priced }) => priced);
    if (!chosen) return undefined;
    answers = chosen;
    answers.forEach(({ setpoint }, t) => boxes[t].positions.fill(setpoint.positions[c], 2 * c, 2 * c + 2));
  }
  return day.offer(answers.map(({ setpoint }, t) => answerNear(day, t, settled[t], setpoint)));
}

/** Finds each control's best path with all the others held, again and again until none improves. */
export function improveSchedule(day: Day, start: Schedule): void {
  const { controls } = day.engine.tree;
  let schedule = start;
  for (let c = 0, unchanged = 0; unchanged < controls.length && !day.shouldStop(); c = (c + 1) % controls.length) {
    const reach = day.engine.tree.inverters.length > 0 ? 1 : REACH;
    const options = schedule.answers.map((answer, t) => {
      const box = withBatteriesOf(day, day.boxes[t], answer.setpoint);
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
            : answerNear(day, t, box, { ...answer.setpoint, positions: answer.setpoint.positions.with(c, position) });
        if (moved) found.set(position, moved);
      }
      return found;
    });
    const next = day.offer(choose(day, c, options, ({ cost }) => cost) ?? []);
    const isBetter = next !== undefined && next.cost < schedule.cost - 1e-7 * Math.abs(schedule.cost);
    if (isBetter) schedule = next;
    unchanged = isBetter ? 1 : unchanged + 1;
  }
}

function choose<T extends Answer>(
  day: Day,
  c: number,
  options: readonly Map<number, T>[],
  costOf: (option: T) => number,
): T[] | undefined {
  const { controls, feeder } = day.engine.tree;
  if (!day.links.taps.includes(c))
    return options.map((found) => [...found.values()].reduce((a, b) => (costOf(b) < costOf(a) ? b : a)));
  const costs = options.map((found) => new Map([...found].map(([position, option]) => [position, costOf(option)])));
  const path = cheapestPath(controls[c] as TreeTap, feeder.objective.weights.moves ?? 0, costs);
  return path?.flatMap((position, t) => options[t].get(position) ?? []);
}

/** The best dispatch at the positions in the box that are nearest to these. */
export function answerNear(
  { engine, snapshots, shouldStop }: Day,
  period: number,
  box: Box,
  wanted: Setpoint,
): Answer | undefined {
  const start = nearestWithin(snapshots[period].tree, box, wanted);
  return optimizeDispatch(engine.workspace.flow, snapshots[period], box.power, start, shouldStop);
}

function withBatteriesOf({ links }: Day, box: Box, { p }: Setpoint): Box {
  const power = box.power.slice();
  for (const g of links.batteries) power.fill(p[g], 4 * g, 4 * g + 2);
  return { ...box, power };
}

function withDispatchOf({ snapshots }: Day, period: number, box: Box, wanted: Setpoint): Box {
  const { p, q } = nearestWithin(snapshots[period].tree, box, wanted);
  return { ...copyBox(box), power: box.power.map((_, end) => (end % 4 < 2 ? p : q)[end >> 2]) };
}
