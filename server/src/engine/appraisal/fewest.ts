// The fewest changes that come near the best: first by undoing the answer's, then by building up from today.
import { costOfMoves, hasLinks } from '../core/schedule.js';
import type { Setpoint } from '../core/setpoint.js';
import { patternSearch } from '../search/pattern-search.js';
import { compareScores, type Score, type Scorer } from '../search/scorer.js';
import { changedAmong, withSettingsOf, type Schedule, type Settable } from './changes.js';

export interface FewestRequest {
  settables: readonly Settable[];
  answer: Schedule;
  today: Schedule;
  /** The highest objective that will do. */
  ceiling: number;
  /** So many of the best sets of each size are built upon. */
  breadth: number;
}

interface Candidate {
  devices: Settable[];
  schedule: Schedule;
  score: Score;
}

/** The answer itself, if nothing with fewer changes is found. */
export function fewestChanges(scorer: Scorer, request: FewestRequest): Schedule {
  const pruned = undoWhileNear(scorer, request);
  return buildUp(scorer, request, changedAmong(request.settables, pruned, request.today).length) ?? pruned;
}

function suffices({ excess, objective }: Score, { ceiling }: FewestRequest): boolean {
  return excess === 0 && objective <= ceiling;
}

/** The changes that are worth least go first. */
function undoWhileNear(scorer: Scorer, request: FewestRequest): Schedule {
  const { settables, answer, today } = request;
  const ranked = changedAmong(settables, answer, today)
    .map((device) => ({ device, score: scorer.ofSchedule(withSettingsOf([device], today, answer)) }))
    .sort((a, b) => compareScores(a.score, b.score));
  return ranked.reduce((schedule, { device }) => {
    const undone = withSettingsOf([device], today, schedule);
    return suffices(scorer.ofSchedule(undone), request) ? undone : schedule;
  }, answer);
}

/** A beam search for fewer than `most` changes. A tap or a capacitor that the answer leaves alone may serve too. */
function buildUp(scorer: Scorer, request: FewestRequest, most: number): Schedule | undefined {
  const { settables, answer, today, breadth } = request;
  const changed = new Set(changedAmong(settables, answer, today));
  const usable = [...changed, ...settables.filter((each) => isStepped(each) && !changed.has(each))];
  let level: Candidate[] = [{ devices: [], schedule: today, score: scorer.ofSchedule(today) }];
  for (let size = 0; size < most; size++) {
    const found = level.find(({ score }) => suffices(score, request));
    if (found || scorer.ranOut || size + 1 === most) return found?.schedule;
    const next = new Map<string, Candidate>();
    for (const parent of level.slice(0, breadth)) {
      for (const device of usable) {
        const devices = usable.filter((each) => each === device || parent.devices.includes(each));
        const key = devices.map((each) => usable.indexOf(each)).join();
        if (devices.length === size || next.has(key) || scorer.ranOut) continue;
        // The answer's own settings suit devices that work together, and the parent's suit those that do not.
        const starts = [withSettingsOf(devices, answer, today), withSettingsOf([device], answer, parent.schedule)];
        const [start] = starts.sort((a, b) => compareScores(scorer.ofSchedule(a), scorer.ofSchedule(b)));
        const schedule = retuned(scorer, devices, start);
        next.set(key, { devices, schedule, score: scorer.ofSchedule(schedule) });
      }
    }
    level = [...next.values()].sort((a, b) => compareScores(a.score, b.score));
  }
  return undefined;
}

function isStepped({ kind }: Settable): boolean {
  return kind === 'tap' || kind === 'capacitor';
}

/** With the others at today's settings, the best positions of these devices are seldom the answer's. */
function retuned(scorer: Scorer, devices: readonly Settable[], schedule: Schedule): Schedule {
  const all = scorer.evaluator.devices;
  const free = devices.filter(isStepped).map(({ index }) => index);
  const tuned = schedule.map((start, t) => {
    const scoreOf = (setpoint: Setpoint): Score => {
      const { excess, objective } = scorer.ofPeriod(t, setpoint);
      return { excess, objective: objective + (schedule.length === 1 ? costOfMoves(all, [setpoint]) : 0) };
    };
    return patternSearch(all.controls, free, start, scoreOf);
  });
  // Periods that are tuned apart may break a budget of moves, or pay more for them.
  const isWorse = hasLinks(all) && compareScores(scorer.ofSchedule(tuned), scorer.ofSchedule(schedule)) > 0;
  return isWorse ? schedule : tuned;
}
