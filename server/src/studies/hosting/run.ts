import { controlsHunt } from '../../diagnostics/controls-hunt.js';
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { flowUnsolved } from '../../diagnostics/flow-unsolved.js';
import { limitsExisting } from '../../diagnostics/limit-existing.js';
import { todayOn } from '../../engine/controls/run.js';
import { Job } from '../../engine/core/job.js';
import { overshootsOf } from '../../engine/core/limits.js';
import { violationsOf } from '../../engine/core/report.js';
import type { Violation } from '../../engine/core/result.js';
import type { Capacity, Question, TapMode } from '../../engine/hosting/question.js';
import { Rig } from '../../engine/hosting/rig.js';
import { rungAbove } from '../../engine/hosting/sizes.js';
import { VOLT_VAR } from '../../network/devices/invcontrol.js';
import type { Feeder } from '../../network/feeder.js';
import { MODE_NAMES } from '../../present/hosting/words.js';
import { counted, decimal, someOf } from '../../present/numbers.js';
import { OptionError } from '../options.js';
import { sharePieces } from '../sharing.js';
import type { Run } from '../study-kind.js';
import { piecesOf, piecesOn, type Work } from './pieces.js';
import { sitesOf } from './sites.js';
import { misuseOf } from './study.js';
import type { Capacities, HostingOptions, HostingResult } from './types.js';

/** Unless told, sizes are tried up to this, or to so many times the feeder's load if that is more. */
const LARGEST = { kw: 20_000, timesLoad: 3 };

export const hosting: Run<HostingOptions, HostingResult> = async (given, options, context) => {
  const feeder = options.forwardOnly ? withoutExport(given) : given;
  const job = new Job({ ...context, timeLimit: context.secondsLeft(options.timeLimit) });
  const question = questionOf(feeder, options);
  const sites = sitesOf(feeder, options);
  let shouldStop = job.effort.isInterrupted;
  const rig = new Rig(feeder, question, () => shouldStop());
  const usual: TapMode = rig.isControlled ? 'controls' : 'fixed';
  const { taps = usual } = options;
  const modes = taps === 'all' ? [...new Set<TapMode>([usual, 'fixed', 'optimal'])] : [taps];
  const work: Work = { feeder, question, pieces: piecesOf(feeder, modes, sites) };
  const found: (Capacity[] | undefined)[] = [];
  const done = new Map<TapMode, number>();
  const onPiece = (piece: number, capacities: Capacity[]): void => {
    const mode = work.pieces[piece].taps;
    const count = (done.get(mode) ?? 0) + capacities.length;
    found[piece] = capacities;
    done.set(mode, count);
    const stage = `${MODE_NAMES[mode]}: ${decimal(count)} of ${counted(sites.length, 'bus', 'buses')}`;
    job.report(stage, (piece + 1) / work.pieces.length);
  };
  const { diagnostics, isSolved } = judgeToday(rig, job);
  if (isSolved && !job.effort.wasInterrupted) {
    const pieces = (_: Work, poll: () => boolean): ReturnType<typeof piecesOn> => {
      shouldStop = poll;
      return piecesOn(rig, work);
    };
    const shared = { study: 'hosting', input: work, count: work.pieces.length, threads: options.threads };
    await sharePieces({ ...shared, pieces, onPiece }, { ...context, shouldStop: job.effort.isInterrupted });
  }
  const answers = modes.map((mode): [TapMode, Capacities] => {
    const entries = work.pieces.flatMap((piece, n) =>
      piece.taps === mode ? (found[n] ?? []).map((capacity, i) => [piece.sites[i].name, capacity] as const) : [],
    );
    return [mode, Object.fromEntries(entries)];
  });
  const isComplete = modes.every((mode) => (done.get(mode) ?? 0) === sites.length);
  return {
    status: !isSolved ? 'unsolved' : isComplete ? 'complete' : 'partial',
    ...{ kind: question.kind, taps: modes[0], upToKw: question.upToKw, asked: sites.length, buses: answers[0][1] },
    ...(taps === 'all' && { answers: Object.fromEntries(answers) }),
    seconds: job.effort.seconds,
    diagnostics,
  };
};

/** A limit of the study that is stricter still holds. */
function withoutExport(feeder: Feeder): Feeder {
  const { exportLimits = [] } = feeder;
  const capped = exportLimits.map((limit) => (limit.unit === 'kW' && limit.value > 0 ? { ...limit, value: 0 } : limit));
  return { ...feeder, exportLimits: [{ value: 0, unit: 'kW' }, ...capped] };
}

function questionOf(feeder: Feeder, options: HostingOptions): Question {
  const { kind = 'generation', powerFactor = 1, voltVar, voltageStep, worsening = 0 } = options;
  const misuse = misuseOf(options, { powerFactor: 'powerFactor', voltVar: 'voltVar' });
  if (misuse) throw new OptionError(misuse);
  const loadKw = feeder.loads.reduce((sum, { pKw }) => sum + Math.abs(pKw), 0);
  return {
    kind,
    varsPerWatt: -Math.sqrt(1 - powerFactor ** 2) / powerFactor,
    voltVar: typeof voltVar === 'string' ? VOLT_VAR[voltVar] : voltVar,
    profile: options.profile === undefined ? undefined : profileNamed(feeder, options.profile),
    upToKw: options.upTo ?? Math.max(LARGEST.kw, rungAbove(LARGEST.timesLoad * loadKw)),
    stepPu: voltageStep === undefined ? undefined : voltageStep / 100,
    worsening: worsening / 100,
  };
}

function profileNamed({ profiles, horizon }: Feeder, name: string): number[] {
  const profile =
    profiles.find((it) => it.name === name) ?? profiles.find((it) => it.name.toLowerCase() === name.toLowerCase());
  if (!profile) {
    const known = profiles.length > 0 ? someOf(profiles.map((it) => it.name)) : 'none';
    throw new OptionError(`There is no profile named ${name}. The feeder has ${known}.`, 'profile');
  }
  const values = profile.values.slice(0, horizon.periods);
  if (values.every((value) => value === 0)) throw new OptionError(`${name} is 0 in every period.`, 'profile');
  return values;
}

/** The feeder without the newcomer. */
function judgeToday({ evaluator, feeder }: Rig, job: Job): { diagnostics: Diagnostic[]; isSolved: boolean } {
  const { flow, written } = evaluator;
  const run = todayOn(flow);
  const periods: { violations: Violation[] }[] = [];
  for (let t = 0; t < feeder.horizon.periods && !job.effort.isInterrupted(); t++) {
    job.report('Running the feeder as it is', 0);
    if (!flow.solve(t, evaluator.today(t))) return { diagnostics: [flowUnsolved(feeder, t)], isSolved: false };
    periods.push({ violations: violationsOf(flow, written, overshootsOf(flow, written, flow.readings)) });
  }
  return {
    diagnostics: [...controlsHunt(feeder, run?.hunts ?? []), ...limitsExisting(feeder, periods)],
    isSolved: true,
  };
}
