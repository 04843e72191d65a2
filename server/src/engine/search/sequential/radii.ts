import type { Linearization, StepVariable } from './linearize.js';
import type { Proposal } from './proposer.js';

/** A radius below this share of its inverter's size has settled. */
const SETTLED = 1e-3;
const GROWTH = 1.3;

/**
 * How far each inverter's P and Q may go in a step, as shares of its size, and each source's voltage. A radius is halved when its variable turns
 * back, since it has then passed its best.
 */
export class Radii {
  private readonly byVariable = new Map<string, { radius: number; moved: number }>();
  private scale = 1;

  constructor(private readonly first: number) {}

  readonly of = (t: number, variable: StepVariable): number => this.scale * this.entry(t, variable).radius;

  get haveSettled(): boolean {
    return [...this.byVariable.values()].every(({ radius }) => this.scale * radius < SETTLED);
  }

  halve(): void {
    this.scale /= 2;
  }

  follow(around: readonly Linearization[], { units }: Proposal): void {
    around.forEach(({ variables }, t) =>
      variables.forEach((variable, n) => {
        if (variable.kind !== 'continuous') return;
        const [entry, moved] = [this.entry(t, variable), units[t][n]];
        if (moved * entry.moved < 0) entry.radius /= 2;
        else if (Math.abs(moved) > 0.99 * this.of(t, variable))
          entry.radius = Math.min(GROWTH * entry.radius, this.first / this.scale);
        entry.moved = moved;
      }),
    );
  }

  private entry(t: number, { field, index }: StepVariable): { radius: number; moved: number } {
    const key = `${t} ${field} ${index}`;
    const entry = this.byVariable.get(key) ?? { radius: this.first, moved: 0 };
    this.byVariable.set(key, entry);
    return entry;
  }
}
