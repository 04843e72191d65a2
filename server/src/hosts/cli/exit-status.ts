export const EXIT = { done: 0, input: 1, usage: 2, infeasible: 3, noAnswer: 4 } as const;
export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

export const EXIT_HELP = `
Exit status:
  0  done                 3  the limits cannot be met
  1  errors in the input  4  no feasible answer was found
  2  wrong usage
With several files, the lowest status other than 0 wins.`;

/** Takes one more outcome into the process's exit status. */
export function recordStatus(status: ExitStatus): void {
  if (status !== EXIT.done) process.exitCode = Math.min(Number(process.exitCode) || status, status);
}

/** A command line that turns out to be wrong only once its file is read. */
export class UsageError extends Error {}
