/** Hands out names, each only once. */
export class Names {
  private readonly taken: Set<string>;
  private readonly lastSuffix = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  /** The name itself if it is free, or else the name with `_2`, `_3` and so on. */
  claim(wanted: string): string {
    let name = wanted;
    while (this.taken.has(name)) {
      const suffix = (this.lastSuffix.get(wanted) ?? 1) + 1;
      this.lastSuffix.set(wanted, suffix);
      name = `${wanted}_${suffix}`;
    }
    this.taken.add(name);
    return name;
  }
}
