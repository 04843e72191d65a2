// A piece of the study is a run of buses, with the taps in one mode.
import { capacityAt } from '../../engine/hosting/capacity.js';
import type { Capacity, Question, TapMode } from '../../engine/hosting/question.js';
import { Rig, Stopped } from '../../engine/hosting/rig.js';
import type { Feeder } from '../../network/feeder.js';
import type { Pieces } from '../sharing.js';
import type { NamedSite } from './sites.js';

/** The searches, of one bus in one period, that make a piece. Its first bus has no neighbour's answer to start from. */
const SEARCHES = 64;

export interface Piece {
  taps: TapMode;
  sites: NamedSite[];
}

export interface Work {
  feeder: Feeder;
  question: Question;
  pieces: Piece[];
}

export function piecesOf({ horizon }: Feeder, modes: readonly TapMode[], sites: readonly NamedSite[]): Piece[] {
  return modes.flatMap((taps) => {
    const length = taps === 'optimal' ? 1 : Math.ceil(SEARCHES / horizon.periods);
    const count = Math.ceil(sites.length / length);
    return Array.from({ length: count }, (_, n) => ({ taps, sites: sites.slice(n * length, (n + 1) * length) }));
  });
}

/** The capacities of a piece's sites, or of its first few if it is stopped. */
export function piecesOn(rig: Rig, { pieces }: Work): (piece: number) => Promise<Capacity[]> {
  return async (piece) => {
    const { taps, sites } = pieces[piece];
    const capacities: Capacity[] = [];
    const latest = new Map<string, Capacity>();
    try {
      for (const { site, kin } of sites) {
        const capacity = await capacityAt(rig, site, taps, latest.get(kin) ?? capacities.at(-1));
        capacities.push(capacity);
        latest.set(kin, capacity);
      }
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
    }
    return capacities;
  };
}

export const pieces: Pieces<Work, Capacity[]> = (work, shouldStop) =>
  piecesOn(new Rig(work.feeder, work.question, shouldStop), work);
