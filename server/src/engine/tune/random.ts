/** Mulberry32, with a fixed seed, so that a file gets the same settings every time. */
export class Random {
  private state = 1;

  /** From 0 up to 1. */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.next() * items.length)];
  }

  /** Up or down, by a size whose logarithm is spread evenly. */
  change(least: number, most: number): number {
    return (this.chance(0.5) ? -1 : 1) * least * Math.max(1, most / least) ** this.next();
  }
}
