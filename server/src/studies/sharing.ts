// A study's work in numbered pieces, shared among threads. Each thread takes the next piece that none has taken.
import type { Context } from './study-kind.js';

/**
 * Prepares one thread, and gives the function that does a piece. The input and the outputs must survive structured cloning.
 * Once `shouldStop` is true, a piece returns what it has.
 */
export type Pieces<Input, Output> = (input: Input, shouldStop: () => boolean) => (piece: number) => Promise<Output>;

/** What another thread needs to join in. */
export interface Assignment<Input = unknown> {
  /** Its name in the registry. The thread loads that study's `pieces`. */
  study: string;
  input: Input;
  count: number;
  /** In shared memory: the next piece to take, and whether to stop. */
  board: Int32Array;
}

export interface Threads {
  /** The pieces that they have done since the last call. It throws if one of the threads has failed. */
  collect(): [piece: number, output: unknown][];
  dismiss(): void;
}

/** `most` counts the calling thread. By default there is one for each core. */
export type StartThreads = (assignment: Assignment, most?: number) => Threads | undefined;

export interface SharedWork<Input, Output> extends Omit<Assignment<Input>, 'board'> {
  /** For the calling thread. */
  pieces: Pieces<Input, Output>;
  threads?: number;
  /** In any order. */
  onPiece: (piece: number, output: Output) => void;
}

const [NEXT, STOP] = [0, 1];
/** A thread takes a while to start and to warm up, so it is called only for at least this much work. */
const WORTH_SHARING_MS = 1000;
const LONG_ENOUGH_TO_JUDGE_MS = 200;
const POLL_MS = 10;

export async function sharePieces<Input, Output>(
  { study, input, count, pieces, threads: most, onPiece }: SharedWork<Input, Output>,
  { startThreads, shouldStop }: Pick<Context, 'startThreads' | 'shouldStop'>,
): Promise<void> {
  const board = new Int32Array(startThreads ? new SharedArrayBuffer(8) : new ArrayBuffer(8));
  const began = performance.now();
  let others: Threads | undefined;
  let [done, mayStart] = [0, true];
  const taken = (): number => Math.min(count, Atomics.load(board, NEXT));
  const deliver = (piece: number, output: Output): void => {
    done++;
    onPiece(piece, output);
  };
  const collect = (): void => others?.collect().forEach(([piece, output]) => deliver(piece, output as Output));
  // Threads are called from here, since the first piece may itself be long.
  const poll = (): boolean => {
    if (shouldStop?.()) Atomics.store(board, STOP, 1);
    const spent = mayStart ? performance.now() - began : 0;
    if (spent > LONG_ENOUGH_TO_JUDGE_MS && (spent / taken()) * (count - taken()) > WORTH_SHARING_MS) {
      mayStart = false;
      others = startThreads?.({ study, input, count, board }, most);
    }
    return isStopped(board);
  };
  try {
    await takePieces({ count, board }, pieces(input, poll), (piece, output) => {
      deliver(piece, output);
      collect();
    });
    for (mayStart = false; done < taken(); collect()) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      poll();
    }
  } finally {
    others?.dismiss();
  }
}

/** The part of another thread. */
export function joinIn<Input, Output>(
  assignment: Assignment<Input>,
  pieces: Pieces<Input, Output>,
  deliver: (piece: number, output: Output) => void,
): Promise<void> {
  const doPiece = pieces(assignment.input, () => isStopped(assignment.board));
  return takePieces(assignment, doPiece, deliver);
}

async function takePieces<Output>(
  { count, board }: Pick<Assignment, 'count' | 'board'>,
  doPiece: (piece: number) => Promise<Output>,
  deliver: (piece: number, output: Output) => void,
): Promise<void> {
  while (!isStopped(board)) {
    const piece = Atomics.add(board, NEXT, 1);
    if (piece >= count) return;
    deliver(piece, await doPiece(piece));
  }
}

function isStopped(board: Int32Array): boolean {
  return Atomics.load(board, STOP) !== 0;
}
