// What another thread runs when a solve shares out its periods.
import { solvePeriod, type Aim } from './balanced/solve/period.js';
import { Engine } from './balanced/solve/engine.js';
import { evaluatorOf } from './evaluator-of.js';
import { isBalanced } from './plan-for.js';
import { joinShare, type Finished, type Share } from './search/sharing.js';
import { Prover, type ProofAim } from './unbalanced/bounds/prover.js';

export function takeShare(share: Share): Promise<Finished> {
  const evaluator = evaluatorOf(share.problem.feeder).under(share.problem);
  return joinShare(share, (job) => {
    if (!isBalanced(evaluator)) {
      const prover = new Prover(evaluator, job);
      return { solve: (t, known) => prover.provePeriod(t, share.aim as ProofAim, known) };
    }
    const engine = new Engine(evaluator, job);
    return { solve: (t, known) => solvePeriod(engine, t, share.aim as Aim, known), dispose: () => engine.dispose() };
  });
}
