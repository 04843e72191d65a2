import type { Control } from '../../core/controls.js';

interface Step {
  position: number;
  moves: number;
  cost: number;
  before?: Step;
}

/**
 * One control's cheapest way through the periods, by dynamic programming. `costs` gives, for each period, the
 * positions that it may take and what each costs. Undefined if no way keeps its budget.
 */
export function cheapestPath(
  control: Control,
  pricePerMove: number,
  costs: readonly ReadonlyMap<number, number>[],
): number[] | undefined {
  const isBudgeted = control.maxMoves < Infinity;
  let steps: Step[] = [{ position: control.present, moves: 0, cost: 0 }];
  for (const choices of costs) {
    const earlier = steps;
    steps = [...choices].flatMap(([position, own]) => {
      const ways = earlier
        .map((before) => {
          const moved = Math.abs(position - before.position);
          return { position, moves: before.moves + moved, cost: before.cost + own + pricePerMove * moved, before };
        })
        .filter(({ moves }) => moves <= control.maxMoves)
        .sort((a, b) => a.cost - b.cost || a.moves - b.moves);
      // A dearer way is worth keeping only if it leaves more of the budget.
      let fewest = Infinity;
      return isBudgeted ? ways.filter(({ moves }) => moves < fewest && ((fewest = moves), true)) : ways.slice(0, 1);
    });
  }
  const path: number[] = [];
  for (let step = steps.sort((a, b) => a.cost - b.cost || a.moves - b.moves).at(0); step?.before; step = step.before)
    path.push(step.position);
  return path.length > 0 ? path.reverse() : undefined;
}
