// One bus's capacity over the horizon, from those of its periods.
import type { Settings } from '../core/result.js';
import type { Setpoint } from '../core/setpoint.js';
import { positionsByName } from '../core/settings.js';
import { Chain, type Failure } from './chain.js';
import { heldAt, underControls, type Course } from './course.js';
import { decideSize, USUAL_WORK } from './decide-size.js';
import { firstFailure, type Bracket } from './first-failure.js';
import type { Capacity, Site, TapMode } from './question.js';
import type { Rig, Trial } from './rig.js';
import { rungAbove } from './sizes.js';

/** Up to so many periods, each one's own capacity is found. California's utilities report 576 hours. */
export const MOST_PERIODS_LISTED = 576;
const FIRST_GUESS_KW = 100;
/** Where nothing is proven at the first size that fails, a proof is sought at so many times that size. */
const LOOSER_BOUNDS = [1.1, 1.5, 3];

/** `neighbour` is the answer for a bus nearby, which is the first guess. */
export async function capacityAt(rig: Rig, site: Site, taps: TapMode, neighbour?: Capacity): Promise<Capacity> {
  rig.newcomer.moveTo(site);
  return taps === 'optimal' ? optimalCapacity(rig, site) : simulatedCapacity(rig, site, taps, neighbour);
}

function simulatedCapacity(rig: Rig, site: Site, taps: TapMode, neighbour?: Capacity): Capacity {
  const { periods } = rig.feeder.horizon;
  const courseIn = (period: number): Course => {
    const today = rig.todayIn(period);
    return taps === 'controls' ? underControls(rig, today) : heldAt(rig, today, today.state.setpoint.positions);
  };
  const search = (period: number, upToKw: number, guessKw: number): Bracket & { period: number } => ({
    period,
    ...firstFailure(courseIn(period), rig.withoutNewcomer(rig.todayIn(period)), upToKw, guessKw),
  });
  const running = runningPeriods(rig);
  const isListed = periods <= MOST_PERIODS_LISTED;
  const kwByPeriod = new Array<number | null>(isListed ? periods : 0).fill(null);
  let least: ReturnType<typeof search> | undefined;
  let latestKw = neighbour?.kw;
  for (const period of running) {
    const upToKw = isListed || !least ? rig.question.upToKw : least.passes.kw;
    const guessKw = isListed || !least ? (neighbour?.kwByPeriod?.[period] ?? latestKw ?? FIRST_GUESS_KW) : upToKw;
    const found = search(period, upToKw, guessKw);
    latestKw = found.passes.kw;
    if (isListed) kwByPeriod[period] = latestKw;
    if (!least || (found.fails && found.fails.kw < (least.fails?.kw ?? Infinity))) least = found;
  }
  if (!least) throw new RangeError('The newcomer runs in no period.');
  // The other periods have passed at larger sizes. Each must also pass at this one.
  for (let n = 0; n < running.length && least.passes.kw > 0; n++) {
    const [period, { kw }] = [running[n], least.passes];
    if (period === least.period || kwByPeriod[period] === kw || !courseIn(period).attempt(kw).limit) continue;
    const lower = search(period, kw, kw);
    if (!lower.fails) continue;
    [least, n] = [lower, -1];
    if (isListed) kwByPeriod[period] = lower.passes.kw;
  }
  const { period, passes, fails } = least;
  return {
    ...capacityOf(rig, site, passes, fails && { period, trial: fails }),
    ...(periods > 1 && isListed && { kwByPeriod }),
  };
}

/** Quick descents take every period as far as they lead. Only the period that limits the bus is taken farther. */
async function optimalCapacity(rig: Rig, site: Site): Promise<Capacity> {
  const { controls, feeder } = rig.evaluator.devices;
  const all = Array.from({ length: feeder.horizon.periods }, (_, period) => period);
  const isTied = all.length > 1 && controls.some((each) => each.maxMoves < Infinity && each.low < each.high);
  const chains: Chain[] = [];
  for (const periods of isTied ? [all] : all.map((period) => [period])) {
    const chain = new Chain(rig, site, periods, FIRST_GUESS_KW);
    await chain.extend(false);
    chains.push(chain);
  }
  const endOf = ({ failure }: Chain): number => failure?.trial.kw ?? Infinity;
  for (;;) {
    const least = chains.reduce((one, other) => (endOf(other) < endOf(one) ? other : one));
    if (least.failure && !least.isDecided) {
      const decided = chains.filter(({ isDecided }) => isDecided);
      await least.extend(
        true,
        decided.reduce((end, chain) => Math.min(end, endOf(chain)), Infinity),
      );
      continue;
    }
    const { kw, failure } = least;
    const trials = chains.flatMap((chain) => chain.confirm(kw) ?? []);
    if (trials.length < all.length) continue;
    const running = runningPeriods(rig);
    const isListed = !isTied && all.length > 1 && all.length <= MOST_PERIODS_LISTED;
    return {
      ...capacityOf(rig, site, trials[failure?.period ?? running[0]], failure),
      ...(isListed && { kwByPeriod: all.map((t) => (running.includes(t) ? chains[t].kw : null)) }),
      ...(await boundOn(rig, site, least)),
      ...(all.length > 1 && { schedule: trials.map(({ setpoint }) => settingsOf(rig, setpoint)) }),
    };
  }
}

/** No setting keeps the limits at the bound, so the capacity is below it. */
async function boundOn(rig: Rig, site: Site, chain: Chain): Promise<Pick<Capacity, 'boundKw' | 'proof'>> {
  const { failure, periods } = chain;
  if (failure && chain.proof) return { boundKw: failure.trial.kw, proof: chain.proof };
  for (const factor of failure ? LOOSER_BOUNDS : []) {
    const boundKw = rungAbove(factor * chain.kw);
    const { proof } = await decideSize(rig, site, periods, boundKw, USUAL_WORK / LOOSER_BOUNDS.length);
    if (proof) return { boundKw, proof };
  }
  return { boundKw: null, proof: null };
}

function runningPeriods({ feeder, question }: Rig): number[] {
  return Array.from({ length: feeder.horizon.periods }, (_, t) => t).filter((t) => question.profile?.[t] !== 0);
}

function capacityOf(rig: Rig, site: Site, passes: Trial, failure: Failure | undefined): Capacity {
  const { kw, output, setpoint } = passes;
  return {
    ...site,
    kw,
    failsAtKw: failure?.trial.kw ?? null,
    limit: failure?.trial.limit ?? null,
    period: failure ? failure.period + 1 : null,
    ...(failure?.trial.worsens && { worsens: true }),
    // The trial of size 0 serves every bus, so its voltage may be another's.
    voltagePu:
      kw > 0 ? passes.voltagePu : rig.tryAt(rig.todayIn(failure?.period ?? 0), 0, setpoint.positions).voltagePu,
    output,
    settings: settingsOf(rig, setpoint),
  };
}

function settingsOf({ evaluator: { devices }, feeder }: Rig, { positions, p, q }: Setpoint): Settings {
  const followers = new Set(feeder.invControls?.map(({ device }) => device));
  const dispatch = devices.inverters.flatMap(({ name }, g) =>
    followers.has(name) ? [[name, { pKw: p[g] * devices.baseKva, qKvar: q[g] * devices.baseKva }] as const] : [],
  );
  return {
    taps: positionsByName(devices, positions, 'tap'),
    capacitors: positionsByName(devices, positions, 'capacitor'),
    ...(dispatch.length > 0 && { dispatch: Object.fromEntries(dispatch) }),
  };
}
