// The grammar, through Langium's parser, and the two shortcuts that must give what that parser gives.
import fc from 'fast-check';
import { CstUtils, EmptyFileSystem, GrammarUtils, isAstNode, type AstNode } from 'langium';
import { parseHelper } from 'langium/test';
import { describe, expect, it } from 'vitest';
import { createFeederServices } from '../../server/src/hosts/lsp/module.js';
import { formatFeederText } from '../../server/src/language/format.js';
import type { Branch, Model } from '../../server/src/language/generated/ast.js';
import { readFeeder, readInSteps } from '../../server/src/language/read.js';
import { withoutPause } from '../../server/src/language/steps.js';
import { START } from '../../server/src/language/syntax/automaton.js';
import { parseInBulk } from '../../server/src/language/syntax/bulk-reader.js';
import { leavesOf, placeOf, textFrom, tokenOf } from '../../server/src/language/syntax/places.js';
import { reparse } from '../../server/src/language/syntax/reparse.js';
import { writeName } from '../../server/src/language/syntax/text.js';
import { KEYWORDS, STATEMENTS } from '../../server/src/language/vocabulary/statements.js';

const services = createFeederServices(EmptyFileSystem);
const parser = services.parser.LangiumParser;
const parse = async (text: string) => (await parseHelper<Model>(services)(text, { eagerLinking: false })).parseResult;

it('has the same statements in the grammar as in the vocabulary', () => {
  expect([...START.words].sort()).toEqual(KEYWORDS.toSorted());
});

it.each([
  ['line line 150r -> 007 r=1e-3ohm open', 'line NAME BUS -> BUS KEY = NUMBER UNIT NAME'],
  ['LOAD at at at profile=007 model=power', 'load NAME at BUS KEY = REFERENCE KEY = NAME'],
  ['load at 3', 'load at BUS'],
  ['profile from from from', 'profile NAME from PATH'],
  ['profile from = [1, -2]', 'profile NAME = [ NUMBER , NUMBER ]'],
  ['limit voltage 95..105% at on, loads', 'limit voltage NUMBER .. NUMBER UNIT at BUS , BUS'],
  ['limit moves 4 on moves', 'limit moves NUMBER on NAME'],
  ['minimize losses+2*moves', 'minimize NAME + NUMBER * NAME'],
])('takes each word of "%s" for what the grammar expects there', (text, kinds) => {
  const { tokens } = services.parser.Lexer.tokenize(text);
  expect(tokens.map(({ tokenType }) => tokenType.name).join(' ')).toBe(kinds);
  expect(tokens.map(({ startOffset, endOffset = 0 }) => text.slice(startOffset, endOffset + 1)).join('')).toBe(
    text.replaceAll(' ', ''),
  );
});

it('quotes a name only where the grammar could take it for a keyword', () => {
  expect(['at', 'Loads', 'line', 'on', 'voltage'].map(writeName)).toEqual(['"at"', '"Loads"', 'line', 'on', 'voltage']);
});

it('gives each node its place in the text, and keeps the comments', async () => {
  const { value } = await parse('/* a\r\nb */ bus 1 // c\r\nline L /* d */ "a b" -> 2 conductor="4/0"\n// e');
  const line = value.statements[1] as Branch;
  expect(GrammarUtils.findNodeForProperty(line.$cstNode, 'from')).toMatchObject({
    text: '"a b"',
    range: { start: { line: 2, character: 15 }, end: { line: 2, character: 20 } },
  });
  expect(line.properties[0].target?.$refText).toBe('4/0');
  const leaves = CstUtils.flattenCst(value.$cstNode!).toArray();
  expect(leaves.map(({ text }) => text).join('|')).toBe(
    '/* a\r\nb */|bus|1|// c|\r\n|line|L|/* d */|"a b"|->|2|conductor|=|"4/0"|\n|// e',
  );
  expect(leaves[0].range.end).toEqual({ line: 1, character: 4 });
});

it('lets no broken line affect the next', async () => {
  const { value, parserErrors } = await parse('line L ->\n] x\nload D zip=[1\nbus "a\nbus b');
  expect(parserErrors).toEqual([]);
  expect(value.statements.map(({ $type }) => $type)).toEqual(['Branch', 'Unknown', 'Device', 'Bus', 'Bus']);
});

const SOUND = `feeder "A town" system=unbalanced
source 1 base=12.47 kV // the substation
conductor c r=[0.3, 0.1 0.3] ohm/km x=[0.6, 0.3 0.6] ohm/km
ltc T 1 -> 2 taps=-16..16 step=0.625 % fixed
/* one
   lateral */ line L 2 -> "a b" phases=ab conductor=c length=1 km
load D at "a b" p=10 kW pf=0.9 profile=day
profile day = [1, // night
  2]
horizon periods=2
limit voltage 0.9..1.1 pu at 2, "a b"
limit moves 4 on T
minimize losses + 0.2 * moves
`;
/** Every statement's form, so that a new one is tried without being named here. */
const FORMS = Object.values(STATEMENTS).flatMap(({ forms }) => forms.map((form) => `${form.replaceAll('…', '1')}\n`));
const SCRAPS = [...' \n\r=,[]"“+-*#→\ufeff', '\r\n', '..', '->', '//', '/*', '*/', ' at ', ' on ', '1', 'kW', 'line '];
const edit = fc.tuple(fc.nat(600), fc.nat(6), fc.constantFrom('', ...SCRAPS, ...SCRAPS, ...FORMS));
const edits = fc.array(edit, { maxLength: 6 });

function edited(text: string, [at, removed, added]: [number, number, string]) {
  const start = at % (text.length + 1);
  return text.slice(0, start) + added + text.slice(start + removed);
}

/** All that the reader can ask of a node. */
function described(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(described);
  if ((value as { $refText?: string })?.$refText !== undefined) {
    return (value as { $refText: string }).$refText;
  }
  if (!isAstNode(value)) return value;
  const parts = Object.entries(value).filter(([part]) => !part.startsWith('$'));
  const partOf = ([part, given]: [string, unknown]) => [
    part,
    [described(given), textFrom(value, part), [given].flat().map((_, at) => placeOf(value, 'f', part, at))],
  ];
  return { type: value.$type, place: placeOf(value, 'f'), ...Object.fromEntries(parts.map(partOf)) };
}

describe('the bulk reader', () => {
  it("gives the tree, the feeder, the diagnostics and the layout that Langium's parser gives", () => {
    let sound = 0;
    const property = fc.property(edits, (changes) => {
      const text = changes.reduce(edited, SOUND);
      const parsed = parser.parse<Model>(text);
      const { statements, $cstNode } = parsed.value;
      expect(parsed.parserErrors).toEqual([]);
      expect(described(parseInBulk(text).value.statements)).toEqual(described(statements));
      const { feeder, diagnostics } = withoutPause(readInSteps(text, {}, () => parsed));
      expect(readFeeder(text)).toEqual({ feeder, diagnostics });
      const comments = leavesOf($cstNode!, true).map(tokenOf);
      expect(formatFeederText(text)).toBe(formatFeederText(text, { statements, comments }));
      if (feeder) sound++;
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
    expect(sound).toBeGreaterThan(10);
  });
});

describe('parsing again after an edit', () => {
  const concrete = (model: AstNode) =>
    CstUtils.streamCst(model.$cstNode!)
      .map(({ text, offset, range, astNode }) => [text, offset, range, astNode.$type, astNode.$containerIndex])
      .toArray();

  it('gives the tree of the whole text', () => {
    const property = fc.property(edits, (changes) => {
      let [text, parsed] = [SOUND, parser.parse<Model>(SOUND)];
      for (const change of changes) {
        text = edited(text, change);
        parsed = reparse(parser, parsed, text);
        expect(JSON.stringify(concrete(parsed.value))).toBe(JSON.stringify(concrete(parser.parse(text).value)));
        expect(parsed.value.statements.every(({ $container }) => $container === parsed.value)).toBe(true);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
  });

  it('keeps the statements that are far from it', () => {
    const earlier = parser.parse<Model>(SOUND);
    const { statements } = reparse(parser, earlier, SOUND.replace('10 kW', '200 kW')).value;
    expect(statements.filter((each) => !earlier.value.statements.includes(each))).toHaveLength(2);
  });
});
