// The part of MATLAB that case files use. `at` is an offset in the text.

/** A plain number stands for itself, since a large case has millions. */
export type Expression = number | (Node & { at: number });

type Node =
  | { kind: 'text'; text: string }
  | Reference
  | { kind: 'all' | 'end' }
  | { kind: 'matrix' | 'cells'; rows: Expression[][]; rowStarts: number[] }
  | { kind: 'transpose'; operand: Expression }
  | { kind: 'range'; parts: Expression[] }
  /** Worked out from left to right. A sign is an operator with 0 before it. */
  | { kind: 'chain'; first: Expression; rest: [operator: string, operand: Expression][] };

/** A variable, a field such as `mpc.bus`, or a function. */
export interface Reference {
  kind: 'reference';
  at: number;
  name: string;
  indexes?: Expression[];
}

export type Statement = { at: number } & (
  | { kind: 'assign'; targets: Reference[]; value: Expression }
  | { kind: 'for'; name: string; values: Expression; body: Statement[] }
  /** It cannot be worked out, and gives values to these variables alone. That is an error only if one is read. */
  | { kind: 'unknown'; names: string[]; error: MatlabError }
  | { kind: 'constants' | 'return' }
);

export interface Script {
  /** What the function gives, if the file is one. */
  outputs: string[];
  statements: Statement[];
}

export class MatlabError extends Error {
  constructor(
    message: string,
    public at?: number,
    readonly code: 'import-invalid' | 'import-unsupported' | 'too-large' = 'import-invalid',
  ) {
    super(message);
  }
}

export function unsupported(what: string, at: number): MatlabError {
  const message = `${what} is outside the part of MATLAB that can be imported, and skipping it could change the case. Run the file in MATLAB or Octave, and save the result with savecase.`;
  return new MatlabError(message, at, 'import-unsupported');
}

/** The variables that the statements may change. */
export function namesSetBy(statements: readonly Statement[]): string[] {
  return statements.flatMap((statement) => {
    if (statement.kind === 'assign') return statement.targets.map(({ name }) => name);
    if (statement.kind === 'for') return [statement.name, ...namesSetBy(statement.body)];
    return statement.kind === 'unknown' ? statement.names : [];
  });
}

/** Whether the statements may end the script, or define names that they do not spell out. */
export function reachesFurther(statements: readonly Statement[]): boolean {
  return statements.some(
    (it) => it.kind === 'return' || it.kind === 'constants' || (it.kind === 'for' && reachesFurther(it.body)),
  );
}
