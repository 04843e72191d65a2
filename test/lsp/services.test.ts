// The language's services, through Langium's own test helpers and without a connection.
import { AstUtils, Cancellation, EmptyFileSystem, isOperationCancelled, URI, type Reference } from 'langium';
import {
  expectCompletion,
  expectError,
  expectFindReferences,
  expectFormatting,
  expectGoToDefinition,
  expectHover,
  expectNoIssues,
  expectSemanticToken,
  highlightHelper,
  parseHelper,
  setTextDocument,
  validationHelper,
} from 'langium/test';
import { beforeEach, expect, it } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { createFeederServices } from '../../server/src/hosts/lsp/module.js';
import type { FeederServices } from '../../server/src/hosts/lsp/services.js';
import type { Device, Model, Statement } from '../../server/src/language/generated/ast.js';
import { LIMIT, NETWORK } from './support.js';

let services: FeederServices;
beforeEach(() => {
  services = createFeederServices(EmptyFileSystem);
});

/** An open document, in a folder that is nowhere on disk. */
function open(name: string, text: string) {
  const documentUri = URI.file(`/no/such/folder/${name}`).toString();
  setTextDocument(services, TextDocument.create(documentUri, 'feeder', 0, text));
  return parseHelper<Model>(services)(text, { documentUri });
}

function linksIn(model: Model) {
  const references = AstUtils.streamAst(model).flatMap(AstUtils.streamReferences);
  return references.toArray().map(({ reference }) => {
    const target = (reference as Reference<Statement>).ref;
    return target && `${target.keyword} in ${AstUtils.getDocument(target).uri.path.split('/').at(-1)}`;
  });
}

it('links each cross-reference to a statement of its own kind', async () => {
  const text = 'profile x = [1]\nconductor "x"\nltc x\nline L\nline M conductor=x\nload D profile="x"\n';
  const { parseResult } = await open('a.feeder', `${text}horizon loads=L\nlimit moves 1 on x, L`);
  expect(linksIn(parseResult.value)).toEqual([
    'conductor in a.feeder',
    'profile in a.feeder',
    undefined,
    'ltc in a.feeder',
    undefined,
  ]);
});

it('has a scope that follows include, and leaves out other files', async () => {
  await open('other.feeder', 'profile night = [1]');
  await open('profiles.feeder', 'profile day = [1]');
  await open('network.feeder', `include "profiles.feeder"\n${NETWORK}`);
  const text = 'include "network.feeder"\nlimit moves 1 on T1\nload A profile=day\nload B profile=night';
  const { value } = (await open('study.feeder', text)).parseResult;
  expect(linksIn(value)).toEqual(['ltc in network.feeder', 'profile in profiles.feeder', undefined]);

  const [first, second] = (value.statements.slice(2) as Device[]).map(({ properties: [container] }) =>
    services.references.ScopeProvider.getScope({ container, property: 'target', reference: container.target! }),
  );
  expect(first).toBe(second);
});

it("validates, with one error in the reader's words for a name that is not linked", async () => {
  const validate = validationHelper<Model>(services);
  expectNoIssues(await validate(NETWORK + LIMIT));
  const result = await validate(`${NETWORK}${LIMIT}profile day = [1]\nload D2 at mill p=1 kW pf=1 profile=dya`);
  const [, , node] = (result.document.parseResult.value.statements.at(-1) as Device).properties;
  expectError(result, "There is no profile 'dya'. Did you mean 'day'?", { node, property: 'target' });
  expect(result.diagnostics).toHaveLength(1);
});

it('gives up a validation that is cancelled between two checks', async () => {
  const document = await open('a.feeder', NETWORK + LIMIT);
  const source = new Cancellation.CancellationTokenSource();
  const { ValidationRegistry, DocumentValidator } = services.validation;
  let hasEnded = false;
  ValidationRegistry.registerBeforeDocument(() => source.cancel());
  ValidationRegistry.register({ Model: () => void (hasEnded = true) });
  await expect(DocumentValidator.validateDocument(document, {}, source.token)).rejects.toSatisfy(isOperationCancelled);
  expect(hasEnded).toBe(false);
});

it('goes to a declaration, and finds its references', async () => {
  const text = 'profile <|"a day"|> = [1]\nload D at 1 profile=<|"a <|>day"|>\nbus "a day"';
  await expectGoToDefinition(services)({ text, index: 0, rangeIndex: 0 });
  await expectFindReferences(services)({ text, includeDeclaration: true });
});

it('completes, explains, colours and formats', async () => {
  const text = 'conductor c r=1 ohm/km\nprofile day = [1]\nline L a -> b conductor=<|>c';
  await expectCompletion(services)({ text, index: 0, expectedItems: ['c'] });
  await expectHover(services)({ text, index: 0, hover: /conductor c[^]*ohm/ });
  expectSemanticToken(await highlightHelper(services)('load D at <|line|>'), { tokenType: 'variable' });
  await expectFormatting(services)({ before: 'BUS a\nbus  b', after: 'bus a\nbus b\n' });
});
