import type { Finding, LimitCheck } from '../../../engine/explain/check-limits.js';
import type { Optimum, Spans } from '../../../engine/explain/spans.js';
import { limitUndecided } from '../../../diagnostics/limit-undecided.js';
import type { Feeder } from '../../../network/feeder.js';
import { JobCancelled, type WorkerHost } from '../../worker/host.js';

/** In seconds. */
const TIME_LIMIT = { quick: 3, solve: 20 };

/** A long solve for one document must not hold up the quick answers for another. */
export interface Workers {
  quick: WorkerHost;
  slow: WorkerHost;
}

export interface Listener {
  onFindings: () => void;
  onFailure: (error: unknown) => void;
}

/** The user has started no search, and would take this one for the last word. */
function withAdvice(finding: Finding): Finding {
  const { code, message } = finding.diagnostic;
  if (code !== 'limit-undecided') return finding;
  const advice = `This check has ${TIME_LIMIT.solve} s; Optimize searches for longer.`;
  return { ...finding, diagnostic: { ...finding.diagnostic, message: `${message} ${advice}` } };
}

/** What the engine finds out about one version of a feeder, in workers, until it is cancelled. */
export class Analysis {
  findings: Finding[] = [];
  private readonly controller = new AbortController();
  private readonly check: Promise<LimitCheck | undefined>;
  private present?: Promise<Spans | undefined>;
  private best?: Promise<Optimum | undefined>;

  constructor(
    private readonly feeder: Feeder,
    checksLimits: boolean,
    private readonly workers: Workers,
    private readonly listener: Listener,
  ) {
    this.check = checksLimits ? this.answer(this.checkLimits()) : Promise.resolve(undefined);
  }

  get isCancelled(): boolean {
    return this.controller.signal.aborted;
  }

  cancel(): void {
    this.controller.abort();
    this.findings = [];
  }

  presentVoltages(): Promise<Spans | undefined> {
    const input = { feeder: this.feeder, timeLimit: TIME_LIMIT.quick };
    return (this.present ??= this.answer(this.workers.quick.run('voltages', input, this.controller)));
  }

  optimum(): Promise<Optimum | undefined> {
    const input = { feeder: this.feeder, timeLimit: TIME_LIMIT.solve };
    return (this.best ??= this.check.then((check) =>
      check?.verdict === 'met' ? this.answer(this.workers.slow.run('optimum', input, this.controller)) : undefined,
    ));
  }

  private async checkLimits(): Promise<LimitCheck | undefined> {
    const { feeder, workers, controller } = this;
    const quick = await this.answer(
      workers.quick.run('limits', { feeder, quick: true, timeLimit: TIME_LIMIT.quick }, controller),
    );
    if (quick && quick.verdict !== 'undecided') this.show(quick.findings);
    if (quick?.isFinal || this.isCancelled) return quick;
    const full = await this.answer(workers.slow.run('limits', { feeder, timeLimit: TIME_LIMIT.solve }, controller));
    const isDecided = quick !== undefined && quick.verdict !== 'undecided';
    if (isDecided && (full?.verdict ?? 'undecided') === 'undecided') return quick;
    this.show((full?.findings ?? [{ diagnostic: limitUndecided(feeder), fixes: [] }]).map(withAdvice));
    return full;
  }

  private show(findings: Finding[]): void {
    if (this.isCancelled || findings.length + this.findings.length === 0) return;
    this.findings = findings;
    this.listener.onFindings();
  }

  /** What a job returns after it was cancelled is about a text that is gone. */
  private async answer<Output>(job: Promise<Output>): Promise<Output | undefined> {
    try {
      const output = await job;
      return this.isCancelled ? undefined : output;
    } catch (error) {
      if (!(error instanceof JobCancelled)) this.listener.onFailure(error);
      return undefined;
    }
  }
}
