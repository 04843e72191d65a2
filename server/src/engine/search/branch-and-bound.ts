// Branch and bound. It keeps the open nodes and the proven bound, and knows nothing of what a node is or what bounds it.
import TinyQueue from 'tinyqueue';

export interface Bounded {
  /** No solution in the node costs less. */
  bound: number;
}

/**
 * Gives nodes that together hold every solution of this one that may beat the incumbent, the most promising first.
 * Undefined leaves the node undecided, so that its bound, which may have been raised, caps what is proven.
 */
export type Branch<Node> = (node: Node) => Node[] | undefined;

export class BranchAndBound<Node extends Bounded> {
  private readonly open: TinyQueue<Node>;
  private readonly deferred: Node[] = [];
  /** The least bound among the nodes that were dropped without being proven empty. */
  private floor = Infinity;

  /**
   * A node whose bound reaches `cutoff` needs no more work. Nodes are taken in the order of their `rank`. Without one,
   * the search dives into the most promising part, which finds incumbents early, and then restarts from the least bound.
   */
  constructor(
    private readonly cutoff: () => number,
    private readonly rank?: (node: Node) => number,
  ) {
    this.open = new TinyQueue<Node>([], rank ? (a, b) => rank(a) - rank(b) : (a, b) => a.bound - b.bound);
  }

  /** Holds for every solution but those that `branch` has accounted for itself, as it has the incumbent. */
  get bound(): number {
    const leastOf = (nodes: readonly Node[]): number =>
      nodes.reduce((least, { bound }) => Math.min(least, bound), Infinity);
    const open = this.rank ? leastOf(this.open.data) : (this.open.peek()?.bound ?? Infinity);
    return Math.min(this.floor, open, leastOf(this.deferred));
  }

  get size(): number {
    return this.open.length + this.deferred.length;
  }

  add(node: Node): void {
    this.open.push(node);
  }

  /** Keeps a node for the next run, which may have a stronger bound for it. */
  defer(node: Node): void {
    this.deferred.push(node);
  }

  /** Records that solutions costing at least `bound` were dropped unseen. */
  setAside(bound: number): void {
    this.floor = Math.min(this.floor, bound);
  }

  /** Goes on until `shouldStop` refuses the next node. True if nothing is left to do. */
  run(branch: Branch<Node>, shouldStop: (next: Node) => boolean): boolean {
    for (const node of this.deferred.splice(0)) this.add(node);
    for (let node = this.open.pop(); node;) {
      const isPruned = node.bound >= this.cutoff();
      if (!isPruned && shouldStop(node)) {
        this.add(node);
        return false;
      }
      const parts: Node[] | undefined = isPruned ? undefined : branch(node);
      if (!parts) this.setAside(node.bound);
      const dive = this.rank ? undefined : parts?.shift();
      for (const part of parts ?? []) this.add(part);
      node = dive ?? this.open.pop();
    }
    return this.deferred.every(({ bound }) => bound >= this.cutoff());
  }
}
