/** Sets of buses that can be joined: a union-find structure. */
export class BusGroups {
  private readonly parents = new Map<string, string>();

  /** One bus of the group, the same for all its members. */
  find(bus: string): string {
    let root = bus;
    for (let up = this.parents.get(root); up !== undefined; up = this.parents.get(root)) root = up;
    for (let member = bus; member !== root;) {
      const up = this.parents.get(member) ?? root;
      this.parents.set(member, root);
      member = up;
    }
    return root;
  }

  /** False if they were one group already. */
  join(a: string, b: string): boolean {
    const [rootA, rootB] = [this.find(a), this.find(b)];
    if (rootA !== rootB) this.parents.set(rootB, rootA);
    return rootA !== rootB;
  }
}
