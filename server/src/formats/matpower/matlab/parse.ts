import { IMPORT_CAPACITY } from '../../import/importer.js';
import { shown } from '../../import/log.js';
import { Cursor } from './cursor.js';
import {
  MatlabError,
  namesSetBy,
  reachesFurther,
  unsupported,
  type Expression,
  type Reference,
  type Script,
  type Statement,
} from './syntax.js';

const NAME = /[A-Za-z]\w*(?:\.[A-Za-z]\w*){0,20}/y;
const NUMBER = /(?:\d+(?:\.(?![*/^']|\.\.)\d*)?|\.\d+)(?:[ed][-+]?\d+)?/iy;
/** A number that is a whole cell of a matrix. Nearly all are, and this spares them the descent. */
const PLAIN_CELL = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?=[,;\r\n\]]|[ \t]+-?\d)/y;
const SEPARATOR = /[;,\r\n]/y;
const SIGN = /[-+~](?!=)/y;
const END = /end(?:for|function|if|while|switch|_try_catch)?\b/y;
const OPENING = /(?:if|while|switch|try)\b/y;
const ALTERNATIVE = /(?:elseif|else|case|otherwise|catch)\b/y;
/** They print or draw, and change no variable. */
const SHOWING =
  /(?:disp|display|fprintf|printf|warning|figure|plot|title|[xy]label|legend|tic|toc)\b(?![ \t]*(?:=|\.|\([^()\r\n]*\)[ \t]*=))/y;
/** They can change any variable, whatever their result is given to. */
const FAR_REACHING = /\b(?:eval|evalc|evalin|assignin)\b/;
const EQUALS = /(?<![=~<>!])=(?!=)/;
/** The variable, if the code is an assignment to it or to a part of it. A computed field, as in `s.(name)`, may be any. */
const ASSIGNED = /^([A-Za-z]\w*(?:\.[A-Za-z]\w*){0,20})(?: ?[({.].*?)? ?(?<![=~<>])=(?!=)/s;
/** They only tidy up MATLAB's own window and workspace. */
const TIDYING = /(?:clc|clear|close|format)\b(?:[ \t]+(?:all|long|short|compact))?(?=[ \t]*(?:[;,%\r\n]|$))/y;
/** From the loosest to the tightest. The range's colon comes between the comparisons and the sums. */
const LEVELS = [/\|\|?/y, /&&?/y, /[=~<>]=|[<>]/y, /:/y, /[-+]/y, /\.?[*/]/y];
const RANGE_LEVEL = 3;

export function parseMatlab(text: string): Script {
  return new Parser(new Cursor(text)).script();
}

class Parser {
  private depth = 0;
  private cells = 0;
  /** How many `if` and the like are open. */
  private conditions = 0;
  private inMatrix = false;

  constructor(private readonly cursor: Cursor) {}

  script(): Script {
    const { cursor } = this;
    this.passSeparators();
    const outputs = cursor.take(/function\b/y) ? this.heading() : [];
    const statements = this.block();
    if (outputs.length > 0) cursor.take(END);
    this.passSeparators();
    if (cursor.next) throw unsupported('What follows the case', cursor.at);
    return { outputs, statements };
  }

  private heading(): string[] {
    const [outputs] = (this.cursor.take(/[^\r\n%;]*/y) ?? '').split('=');
    return outputs.match(/\w+/g) ?? [];
  }

  private passSeparators(): void {
    do this.cursor.skip();
    while (this.cursor.take(SEPARATOR));
  }

  private block(): Statement[] {
    const { cursor } = this;
    const statements: Statement[] = [];
    for (this.passSeparators(); cursor.next && !cursor.sees(END); this.passSeparators()) {
      // Once something is defined, `clear` is no longer harmless.
      if (statements.length === 0 && this.depth === 0 && cursor.take(TIDYING)) continue;
      if (this.conditions > 0 && this.passAlternative()) continue;
      statements.push(this.statementOrUnknown());
    }
    return statements;
  }

  private statementOrUnknown(): Statement {
    const { cursor, depth, inMatrix } = this;
    const { at } = cursor;
    if (cursor.sees(OPENING)) return this.conditional(at);
    const [isLoop, isShowing] = [cursor.sees(/for\b/y), cursor.sees(SHOWING)];
    try {
      const statement = this.statement();
      cursor.skip();
      if (cursor.next && !cursor.sees(SEPARATOR)) throw cursor.unexpected('the end of the statement');
      return statement;
    } catch (error) {
      if (!(error instanceof MatlabError) || error.code === 'too-large' || isLoop) throw error;
      [cursor.at, this.depth, this.inMatrix] = [at, depth, inMatrix];
      const code = cursor.takeRest();
      const name = ASSIGNED.exec(code ?? '')?.[1];
      if (code === undefined || FAR_REACHING.test(code) || (name === undefined && !isShowing)) throw error;
      return { kind: 'unknown', at, names: isShowing || name === undefined ? [] : [name], error };
    }
  }

  /** Conditions are not worked out, so whatever is set under one is unknown. */
  private conditional(at: number): Statement {
    const { cursor } = this;
    const error = unsupported(`This statement, with ${shown(cursor.take(OPENING) ?? '')},`, at);
    const condition = cursor.takeRest();
    if (condition === undefined || FAR_REACHING.test(condition) || EQUALS.test(condition)) throw error;
    this.conditions++;
    const body = this.nested(false, () => this.block());
    this.conditions--;
    if (!cursor.take(END) || reachesFurther(body)) throw error;
    return { kind: 'unknown', at, names: namesSetBy(body), error };
  }

  private passAlternative(): boolean {
    const { cursor } = this;
    const { at } = cursor;
    const word = cursor.take(ALTERNATIVE);
    if (word === undefined || word === 'else' || word === 'otherwise') return word !== undefined;
    const condition = cursor.takeRest();
    if (condition === undefined || EQUALS.test(condition)) throw unsupported(`This ${shown(word)}`, at);
    return true;
  }

  private statement(): Statement {
    const { cursor } = this;
    const { at } = cursor;
    if (cursor.take(/define_constants\b(?:\(\))?/y)) return { kind: 'constants', at };
    if (cursor.take(/return\b/y)) return { kind: 'return', at };
    if (cursor.take(/for\b/y)) return this.loop(at);
    const word = cursor.take(NAME);
    cursor.at = at;
    if (word === undefined && cursor.next !== '[') throw cursor.unexpected('a statement');
    const what = word === undefined ? 'This statement' : `This statement, with ${shown(word)},`;
    if (cursor.sees(/(?:function|global)\b/y)) throw unsupported(what, at);
    const targets = word === undefined ? this.targets() : [this.reference()];
    cursor.skip();
    if (!cursor.take(/=(?!=)/y)) throw unsupported(what, at);
    return { kind: 'assign', at, targets, value: this.expression() };
  }

  private targets(): Reference[] {
    const { cursor } = this;
    const targets: Reference[] = [];
    cursor.expect('[');
    for (cursor.skip(); !cursor.take(/\]/y); cursor.skip()) {
      if (cursor.take(/,/y)) continue;
      const { at } = cursor;
      const name = cursor.take(NAME) ?? cursor.take(/~/y);
      if (name === undefined) throw cursor.unexpected('a name');
      targets.push({ kind: 'reference', at, name });
    }
    return targets;
  }

  private loop(at: number): Statement {
    this.cursor.skip();
    const name = this.cursor.take(NAME);
    if (name === undefined) throw this.cursor.unexpected("the loop's variable");
    this.cursor.expect('=');
    const values = this.expression();
    const body = this.nested(false, () => this.block());
    if (!this.cursor.take(END)) throw new MatlabError("This loop has no 'end'.", at);
    return { kind: 'for', at, name, values, body };
  }

  private nested<Result>(inMatrix: boolean, parse: () => Result): Result {
    if (++this.depth > IMPORT_CAPACITY.depth) {
      throw new MatlabError(`This is nested more than ${IMPORT_CAPACITY.depth} deep.`, this.cursor.at, 'too-large');
    }
    const outer = this.inMatrix;
    this.inMatrix = inMatrix;
    const result = parse();
    this.inMatrix = outer;
    this.depth--;
    return result;
  }

  private operator(pattern: RegExp): string | undefined {
    const { cursor } = this;
    const start = cursor.at;
    // In a matrix `1 -2` is two cells, while `1 - 2` and `1-2` are one.
    const startsCell = cursor.skip() && this.inMatrix && cursor.sees(/[-+]\S/y);
    const operator = startsCell ? undefined : cursor.take(pattern);
    if (operator === undefined) cursor.at = start;
    return operator;
  }

  private chain(pattern: RegExp, operand: () => Expression, later = operand): Expression {
    const { at } = this.cursor;
    const first = operand();
    const rest: [string, Expression][] = [];
    for (let operator = this.operator(pattern); operator; operator = this.operator(pattern)) {
      rest.push([operator, later()]);
    }
    if (rest.length === 0) return first;
    if (pattern !== LEVELS[RANGE_LEVEL]) return { kind: 'chain', at, first, rest };
    return { kind: 'range', at, parts: [first, ...rest.map(([, part]) => part)] };
  }

  private expression(level = 0): Expression {
    this.cursor.skip();
    if (level < LEVELS.length) return this.chain(LEVELS[level], () => this.expression(level + 1));
    const operand = (): Expression => this.transposed();
    return this.signed(() => this.chain(/\.?\^/y, operand, () => this.signed(operand)));
  }

  private signed(operand: () => Expression): Expression {
    this.cursor.skip();
    const { at } = this.cursor;
    const sign = this.cursor.take(SIGN);
    if (!sign) return operand();
    const value = this.nested(this.inMatrix, () => this.signed(operand));
    return { kind: 'chain', at, first: 0, rest: [[sign === '~' ? '==' : sign, value]] };
  }

  private transposed(): Expression {
    const { at } = this.cursor;
    const operand = this.primary();
    return this.cursor.take(/\.?'/y) ? { kind: 'transpose', at, operand } : operand;
  }

  private primary(): Expression {
    const { cursor } = this;
    const { at, next } = cursor;
    const digits = cursor.take(NUMBER);
    if (digits) return Number(digits.replace(/d/i, 'e'));
    if (next === "'" || next === '"') return { kind: 'text', at, text: cursor.takeQuoted() };
    if (next === '[' || next === '{') return this.nested(true, () => this.matrix());
    if (cursor.take(/end\b/y)) return { kind: 'end', at };
    if (cursor.sees(NAME)) return this.reference();
    if (!cursor.take(/\(/y)) throw cursor.unexpected('a value');
    const inner = this.nested(false, () => this.expression());
    cursor.expect(')');
    return inner;
  }

  private reference(): Reference {
    const { cursor } = this;
    const reference: Reference = { kind: 'reference', at: cursor.at, name: cursor.take(NAME) ?? '' };
    if (FAR_REACHING.test(reference.name) && !reference.name.includes('.'))
      throw unsupported(shown(reference.name), reference.at);
    if (!cursor.take(this.inMatrix ? /\(/y : /[ \t]*\(/y)) return reference;
    const indexes: Expression[] = [];
    cursor.skip();
    while (cursor.next !== ')') {
      if (indexes.length > 0 && !cursor.take(/,/y)) throw cursor.unexpected("',' or ')'");
      cursor.skip();
      const { at } = cursor;
      indexes.push(cursor.take(/:/y) ? { kind: 'all', at } : this.nested(false, () => this.expression()));
      cursor.skip();
    }
    cursor.at++;
    return { ...reference, indexes };
  }

  private matrix(): Expression {
    const { cursor } = this;
    const { at } = cursor;
    const [kind, closing] = cursor.next === '[' ? (['matrix', ']'] as const) : (['cells', '}'] as const);
    const [rows, rowStarts]: [Expression[][], number[]] = [[], []];
    let row: Expression[] | undefined;
    cursor.at++;
    for (cursor.skip(); cursor.next !== closing;) {
      if (!cursor.next) throw new MatlabError(`This matrix has no closing '${closing}'.`, at);
      const separator = cursor.take(SEPARATOR);
      if (separator === undefined) {
        if (!row) {
          rows.push((row = []));
          rowStarts.push(cursor.at);
        }
        this.checkSize(rows.length);
        const plain = cursor.take(PLAIN_CELL);
        row.push(plain === undefined ? this.expression() : Number(plain));
      } else if (separator !== ',') row = undefined;
      const isParted = cursor.skip() || separator !== undefined || cursor.sees(/[;,\r\n\]}]|$/y);
      if (!isParted) throw cursor.unexpected('a space or a comma');
    }
    cursor.at++;
    return { kind, at, rows, rowStarts };
  }

  private checkSize(rows: number): void {
    const { rows: mostRows, cells: mostCells } = IMPORT_CAPACITY;
    if (rows <= mostRows && ++this.cells <= mostCells) return;
    const [most, what] = rows > mostRows ? [mostRows, 'rows in a matrix'] : [mostCells, 'cells'];
    throw new MatlabError(`At most ${most.toLocaleString('en')} ${what} can be imported.`, this.cursor.at, 'too-large');
  }
}
