// What a study tells its hosts about itself. docs/contributing/studies.md shows how to add one.
import type { WorkerPool } from '../engine/search/sharing.js';
import type { Progress } from '../engine/core/result.js';
import type { Feeder } from '../network/feeder.js';
import type { Diagnosed, Report } from '../present/report.js';
import type { Subject } from '../present/terminal/overview.js';
import type { OptionTable } from './options.js';
import type { Pieces, StartThreads } from './sharing.js';

/** Loads a part when it is first needed. Every study is declared at each start of the command, and only one runs. */
export type Lazy<Part> = () => Promise<Part>;

/** How a study ended. The command turns it into its exit status. */
export type Ending = 'done' | 'input' | 'infeasible' | 'noAnswer';

/** How a caller follows a long study, and stops it. */
export interface Hooks {
  onProgress?: (progress: Progress) => void;
  /** Polled during the work. Once it is true, the study gives what it has so far. */
  shouldStop?: () => boolean;
}

/** What the host lends a study while it runs. */
export interface Context extends Hooks {
  /** What remains of a time limit, once the host's own work is counted. */
  secondsLeft: (timeLimit: number | undefined) => number | undefined;
  /** Threads to share periods with: by default one for each core. */
  workerPoolOf: (threads?: number) => WorkerPool | undefined;
  /** What `sharePieces` needs. Without it, all pieces are done on the calling thread. */
  startThreads?: StartThreads;
  /** The feeder's path, for diagnostics that stand deeper in a result than its own. */
  file?: string;
  /** The host can apply fixes, so their notes keep the changes. */
  appliesFixes?: boolean;
}

export type Run<Options, Result> = (feeder: Feeder, options: Options, context: Context) => Result | Promise<Result>;

export interface ReportFile<Shown extends Diagnosed> {
  /** With it, the command has a flag for this file. Without it, only the panel exports the file. */
  help?: string;
  /** Why a feeder cannot have this file, if it cannot. The command asks before it does any work. */
  lack?: (feeder: Feeder) => string | undefined;
  /** It gives the text in pieces. `dist` is the folder that holds the page's bundle. */
  writer: Lazy<(report: Report<Shown>, dist: string) => Iterable<string>>;
}

/** `Result` is what the library gives and `--json` prints. `Shown` is as much of it as the page and the files need. */
export interface StudyKind<Options extends object, Result extends Diagnosed, Shown extends Diagnosed = Result> {
  command: {
    summary: string;
    description: string;
    /** The help of its argument. */
    files: string;
    takesOneFile?: boolean;
    examples: string[];
    /** Its diagnostics are its answer, and go to standard output. */
    printsDiagnostics?: boolean;
    /** Why flags that are each allowed do not go together. */
    misuse?: (options: Options) => string | undefined;
  };
  /** With it, the extension has a command for the study, and the page needs client/webview/studies/NAME.ts. */
  editor?: {
    /** As in package.json. */
    command: string;
    /** Stands before the file's name while it runs: "Optimizing". */
    doing: string;
    /** Follows "Open a .feeder file to". */
    purpose: string;
    /** What a hover on a bus in the text says of the latest result. */
    busNotes?: Lazy<(result: Shown, feeder: Feeder) => [bus: string, lines: string[]][]>;
  };
  options: OptionTable<Options>;
  /** It is over too soon to report progress or to be stopped. */
  isBrief?: boolean;
  run: Lazy<Run<Options, Result>>;
  /** What another thread loads, if `run` shares its work by `sharePieces`. */
  pieces?: Lazy<Pieces<never, unknown>>;
  /** The result for a file that has errors. */
  unread: (options: Options) => Result;
  ending: (result: Result) => Ending;
  /** The lines that the command prints. */
  text: Lazy<(subject: Subject, result: Result) => string[]>;
  /** Without it, the whole result is shown. */
  digest?: Lazy<(result: Result, feeder: Feeder) => Shown>;
  /** By file extension, which is also the flag. */
  files?: Record<string, ReportFile<Shown>>;
}

/** A study as a host sees it, which passes its options and its result along unread. */
export type AnyStudy = StudyKind<object, Diagnosed>;

/** The study's view in the page, with its data, as one file. */
export const HTML_FILE: ReportFile<Diagnosed> = {
  help: 'write a self-contained report',
  writer: async () => (await import('../present/html.js')).htmlReport,
};
