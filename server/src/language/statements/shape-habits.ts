// Ways of laying out a statement that people bring from elsewhere. Each gets one error that says how it is written here.
import type { Place } from '../../network/place.js';
import type { Header, Limit, Statement } from '../generated/ast.js';
import { figure, type Problems } from '../problems.js';
import { placeOf, textFrom } from '../syntax/places.js';
import { keyOfChoice, propertySpec } from '../vocabulary/statements.js';

/** Keeps the patterns quick on a line that is nothing like a statement. */
const LONGEST = 1000;
const NAME = String.raw`(?!(?:to|from|at|[-–>]+)\s)(?:"[^"]*"|[^\s"=,>]+)`;
const HEAD = String.raw`^(\S+\s+${NAME}\s+)`;
const PROPERTIES = String.raw`(?=\s+\w+\s*=|\s*$)`;
const JOINT = String.raw`\s+(?:to|[-–]+|=>|-->|<->|>)\s+|\s+(?:to|bus2)=|\s*,\s*|\s+`;
const BUSES = new RegExp(String.raw`${HEAD}(?:from[\s=]+|bus1=)?(${NAME})(?:${JOINT})(${NAME})${PROPERTIES}`, 'i');
const BUS = new RegExp(String.raw`${HEAD}(?:(?:on|in|bus)\s+|(?:at|bus1?)=|@\s*)?(${NAME})${PROPERTIES}`, 'i');
const TITLE = new RegExp(String.raw`^[^"“=]*?[^\s"“=]${PROPERTIES}`);
const BAND = /^(\d*\.?\d+) ?(pu|%)? ?(?:[-–…]|to|\.{2,3}) ?(\d*\.?\d+)(?= ?(pu|%)?)/i;
const TOLERANCE = /^(?:±|\+\/?-) ?(\d{1,2}(?:\.\d+)?) ?%/;
const COMMA_BEFORE_KEY = /,\s*(?=\w+\s*=)/g;

function lineFrom(node: Statement, part: string): string {
  return (textFrom(node, part) ?? '').slice(0, LONGEST).split(/[\r\n]/, 1)[0];
}

function within({ file, line, column }: Place, start: number, end: number): Place {
  const place = { line, column: column + start, endLine: line, endColumn: column + end };
  return file === undefined ? place : { file, ...place };
}

/** True if the statement was written in such a way. It can then not be used. */
export function reportShapeHabit(node: Statement, file: string | undefined, problems: Problems): boolean {
  if (node.$type === 'Limit') return reportLimit(node, file, problems);
  if (node.$type === 'Header') return reportTitle(node, file, problems);
  const isBranch = node.$type === 'Branch' && node.to === undefined;
  if (!isBranch && !(node.$type === 'Device' && node.bus === undefined)) return false;
  const [typed, head, first, second] = (isBranch ? BUSES : BUS).exec(lineFrom(node, 'keyword')) ?? [];
  if (!typed) return false;
  const [message, meant] = isBranch
    ? ["A branch's buses have '->' between them.", `${first} -> ${second}`]
    : ["A device's bus follows 'at'.", `at ${first}`];
  problems.suggest('statement-malformed', within(placeOf(node, file), head.length, typed.length), message, meant);
  return true;
}

/** The rest of a line without the commas between its properties, where those are what is wrong with it. */
export function withoutCommas(stray: string): string | undefined {
  const isMeant = stray.length <= LONGEST && stray.search(COMMA_BEFORE_KEY) === 0 && !/["\r\n]/.test(stray);
  return isMeant ? stray.replace(COMMA_BEFORE_KEY, ' ') : undefined;
}

function reportTitle(node: Header, file: string | undefined, problems: Problems): boolean {
  const title = TITLE.exec(lineFrom(node, 'title'))?.[0] ?? '';
  const [, ...later] = title.toLowerCase().split(/\s+/);
  const last = later.at(-1);
  if (last === undefined || /^[#!;%]/.test(later[0])) return false;
  if (keyOfChoice('feeder', last) || propertySpec('feeder', last)) return false;
  const place = within(placeOf(node, file, 'title'), 0, title.length);
  problems.suggest('statement-malformed', place, 'A title of several words goes in quotes.', JSON.stringify(title));
  return true;
}

function reportLimit(node: Limit, file: string | undefined, problems: Problems): boolean {
  if (node.subject === undefined && /^(current|loading|thermal|power|flow)\b/i.test(lineFrom(node, 'stray'))) {
    const message = "A limit on a branch's current or power is its rating, such as rating=400 A.";
    problems.add('statement-malformed', placeOf(node, file, 'stray'), message);
    return true;
  }
  if (node.subject?.toLowerCase() !== 'voltage') return false;
  // `0.95...1.05` and `95...105` read as bands whose upper end begins with its point.
  if (node.high !== undefined && !/^[\d.]*\d\.{3}\d/.test(lineFrom(node, 'number'))) return false;
  const part = node.number === undefined ? 'stray' : 'number';
  const [typed, band] = bandIn(lineFrom(node, part)) ?? [];
  if (!typed) return false;
  const message = 'A band is written LOW..HIGH, with one unit after it.';
  problems.suggest('value-invalid', within(placeOf(node, file, part), 0, typed.length), message, band);
  return true;
}

/** A band such as `0.95-1.05 pu`, `95 %..105 %` or `±5 %`. */
function bandIn(text: string): [typed: string, meant: string] | undefined {
  const tolerance = TOLERANCE.exec(text);
  if (tolerance)
    return [tolerance[0], `${[-1, 1].map((side) => figure(1 + (side * +tolerance[1]) / 100)).join('..')} pu`];
  const [typed, from, firstUnit, to, lastUnit] = BAND.exec(text) ?? [];
  if (!typed || (firstUnit && lastUnit && firstUnit.toLowerCase() !== lastUnit.toLowerCase())) return undefined;
  return [typed, `${from}..${to}${firstUnit && !lastUnit ? ` ${firstUnit}` : ''}`];
}
