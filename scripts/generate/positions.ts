// Unfolds the grammar's statements into the positions at which a token can stand, and which may follow which
// (Glushkov's construction). The lexer and the bulk reader run on the result.
import { GrammarAST as ast, GrammarUtils } from 'langium';
import { reflection } from '../../server/src/language/generated/ast.js';
import { FeederGrammar } from '../../server/src/language/generated/grammar.js';
import type { Assignment, Nesting, Position } from '../../server/src/language/syntax/position.js';

/** The positions at which a part of a rule can begin and end. */
interface Ends {
  first: number[];
  last: number[];
  mayBeEmpty: boolean;
}

interface Context {
  nodes: Nesting[];
  assignment?: Assignment;
  /** The rules that are being unfolded. */
  rules: ast.ParserRule[];
}

const EMPTY: Ends = { first: [], last: [], mayBeEmpty: true };

class Unfolding {
  readonly positions: Position[] = [{ kind: '', nodes: [], next: [] }];

  constructor(statement: ast.ParserRule) {
    this.link([0], this.rule(statement, { nodes: [{ type: statement.name }], rules: [] }).first, 0);
  }

  /** Links are made from the inside out, so the first to fit a token is the one that Langium's parser takes. */
  private link(from: number[], to: number[], depth: number): void {
    for (const index of from) this.positions[index].next.push(...to.map((next): [number, number] => [next, depth]));
  }

  private element(element: ast.AbstractElement, context: Context): Ends {
    const ends = this.once(element, context);
    const { cardinality } = element;
    if (GrammarUtils.isArrayCardinality(cardinality)) this.link(ends.last, ends.first, context.nodes.length);
    return { ...ends, mayBeEmpty: ends.mayBeEmpty || GrammarUtils.isOptionalCardinality(cardinality) };
  }

  private once(element: ast.AbstractElement, context: Context): Ends {
    if (ast.isKeyword(element)) return this.token(element.value, context);
    if (ast.isAssignment(element)) {
      const { feature, operator, terminal } = element;
      return this.element(terminal, { ...context, assignment: { feature, operator } });
    }
    if (ast.isCrossReference(element) && element.terminal && context.assignment && !element.isMulti) {
      const assignment = { ...context.assignment, refersTo: element.type.$refText || element.type.ref?.name };
      return this.element(element.terminal, { ...context, assignment });
    }
    if (ast.isAlternatives(element)) {
      const all = element.elements.map((each) => this.element(each, context));
      const [first, last] = [all.flatMap((each) => each.first), all.flatMap((each) => each.last)];
      return { first, last, mayBeEmpty: all.some((each) => each.mayBeEmpty) };
    }
    if (ast.isGroup(element) && !element.guardCondition) return this.sequence(element.elements, context);
    if (ast.isRuleCall(element)) {
      const rule = element.rule.ref;
      if (ast.isTerminalRule(rule)) return this.token(rule.name, context);
      if (ast.isParserRule(rule)) return this.rule(rule, within(rule, context));
    }
    if (ast.isAction(element) && GrammarUtils.getTypeName(element) === context.nodes.at(-1)?.type) return EMPTY;
    throw new Error(`The lexer's table has no place for this ${element.$type} in ${context.rules.at(-1)?.name}.`);
  }

  private sequence(elements: ast.AbstractElement[], context: Context): Ends {
    return elements.reduce((before: Ends, element) => {
      const ends = this.element(element, context);
      this.link(before.last, ends.first, context.nodes.length);
      return {
        first: before.mayBeEmpty ? [...before.first, ...ends.first] : before.first,
        last: ends.mayBeEmpty ? [...before.last, ...ends.last] : ends.last,
        mayBeEmpty: before.mayBeEmpty && ends.mayBeEmpty,
      };
    }, EMPTY);
  }

  private rule(rule: ast.ParserRule, context: Context): Ends {
    if (context.rules.includes(rule)) throw new Error(`The rule ${rule.name} may not contain itself.`);
    return this.element(rule.definition, { ...context, rules: [...context.rules, rule] });
  }

  private token(kind: string, { nodes, assignment }: Context): Ends {
    const index = this.positions.push({ kind, nodes, assignment, next: [] }) - 1;
    return { first: [index], last: [index], mayBeEmpty: false };
  }
}

/** A rule gives a text, fills the present node, takes its place, or makes a node within it. */
function within(rule: ast.ParserRule, { nodes, assignment, rules }: Context): Context {
  if (GrammarUtils.isDataTypeRule(rule))
    return { nodes, rules, assignment: assignment && { ...assignment, joins: true } };
  if (rule.fragment) return { nodes, rules };
  const type = GrammarUtils.getTypeName(rule);
  if (assignment) return { nodes: [...nodes, { type, assignment }], rules };
  return { nodes: nodes.with(-1, { ...nodes.at(-1), type }), rules };
}

/** A node as Langium's parser makes it before anything is assigned. */
function blank(type: string): string {
  const defaults = Object.values(reflection.getTypeMetaData(type).properties).flatMap(({ name, defaultValue }) =>
    defaultValue === undefined ? [] : [`${name}: ${JSON.stringify(defaultValue)}`],
  );
  const parts = [`$type: '${type}'`, '$tokens', '$depth', '$first', '$last: $first', ...defaults];
  return `  ${type}: ($tokens, $depth, $first) => ({ ${parts.join(', ')} }),`;
}

/** The source of `generated/positions.ts`. */
export function positionsModule(): string {
  const statement = FeederGrammar().rules.find(({ name }) => name === 'Statement');
  if (!ast.isParserRule(statement)) throw new Error('The grammar has no rule Statement.');
  const { positions } = new Unfolding(statement);
  const types = new Set(positions.flatMap(({ nodes }) => nodes.map(({ type }) => type)));
  return [
    '// Generated from grammar/feeder.langium by scripts/generate/positions.ts.',
    "import type { BlankNode, Position } from '../syntax/position.js';",
    `export const POSITIONS: readonly Position[] = JSON.parse(${JSON.stringify(JSON.stringify(positions))});`,
    'export const BLANK_NODES: Readonly<Record<string, BlankNode>> = {',
    ...[...types].map(blank),
    '};',
    '',
  ].join('\n');
}
