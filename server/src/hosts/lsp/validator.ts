import { basename } from 'node:path';
import {
  AstUtils,
  DefaultDocumentValidator,
  interruptAndCheck,
  toDiagnosticSeverity,
  type AstNode,
  type Cancellation,
  type LangiumDocument,
  type ValidateSingleNodeOptions,
  type ValidationCheck,
  type ValidationChecks,
  type ValidationOptions,
} from 'langium';
import type { Diagnostic } from 'vscode-languageserver';
import type { CheckContext } from '../../language/checks/context.js';
import { CHECKS } from '../../language/checks/index.js';
import type { FeederAstType, Model } from '../../language/generated/ast.js';
import type { Problem } from '../../language/problems.js';
import type { Steps } from '../../language/steps.js';
import { analysesOf } from './live/analyses.js';
import { shownIn, type ShownFinding } from './live/findings.js';
import { rangeOf } from './ranges.js';
import { DocumentReader, readingOf, type Reading } from './reading.js';
import type { FeederServices, FeederSharedServices } from './services.js';

/**
 * The checks are the command's own, and work on the whole feeder with all that it includes. So the feeder is built
 * before them, and their problems are ordered, bounded and accepted after them. A keystroke cancels any of the three.
 */
export function registerValidationChecks({ shared, validation: { ValidationRegistry } }: FeederServices): void {
  const drafts = new WeakMap<AstNode, { reader: DocumentReader; context: CheckContext }>();

  ValidationRegistry.registerBeforeDocument(async (model, _accept, _categories, token) => {
    const reader = new DocumentReader(AstUtils.getDocument(model), shared);
    drafts.delete(model);
    drafts.set(model, { reader, context: await untilCancelled(reader.draft(), token) });
  });

  const checks: ValidationChecks<FeederAstType> = {
    Model: CHECKS.map((check): ValidationCheck<Model> => async (model, _accept, token) => {
      await interruptAndCheck(token);
      const draft = drafts.get(model);
      if (draft) check(draft.context);
    }),
  };
  ValidationRegistry.register(checks);

  ValidationRegistry.registerAfterDocument(async (model, accept, _categories, token) => {
    const draft = drafts.get(model);
    if (!draft) return;
    drafts.delete(model);
    const reading = await untilCancelled(draft.reader.conclude(draft.context), token);
    for (const problem of ownProblems(reading)) {
      const { range, code, relatedInformation, data } = toProtocol(problem, AstUtils.getDocument(model), shared);
      accept(problem.severity, problem.message, { node: model, range, code, relatedInformation, data });
    }
  });
}

async function untilCancelled<Result>(steps: Steps<Result>, token: Cancellation.CancellationToken): Promise<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await interruptAndCheck(token);
  }
}

export class FeederDocumentValidator extends DefaultDocumentValidator {
  constructor(private readonly services: FeederServices) {
    super(services);
  }

  /** Requests wait for this, so it only starts the check of the limits, which runs in a worker. */
  override async validateDocument(
    document: LangiumDocument,
    options?: ValidationOptions,
    token?: Cancellation.CancellationToken,
  ): Promise<Diagnostic[]> {
    const diagnostics = await super.validateDocument(document, options, token);
    return [...diagnostics, ...findingsOf(document, this.services.shared)];
  }

  // The reader words all three, the same for the command. It knows what a broken line may have declared, for one.
  protected override processLexingErrors(): void {}
  protected override processParsingErrors(): void {}
  protected override processLinkingErrors(): void {}

  /** Every check is on the model, which spares a walk over all its nodes. */
  protected override validateSingleNodeOptions(): ValidateSingleNodeOptions {
    return { validateNode: true, validateChildren: false };
  }
}

/** The reader's diagnostics, and what is known so far of the limits. */
export function diagnosticsOf(document: LangiumDocument, shared: FeederSharedServices): Diagnostic[] {
  const own = ownProblems(readingOf(document, shared)).map((problem) => toProtocol(problem, document, shared));
  return [...own, ...findingsOf(document, shared)];
}

/** The errors of an included file show on its `include`. So does all else about a model, which has no editor to show it. */
function ownProblems({ diagnostics, path, draft, includedAt }: Reading): Problem[] {
  return diagnostics.flatMap((problem) => {
    const { file = '', severity, message, related = [] } = problem;
    if (problem.file === path) return [problem];
    const include = severity !== 'error' && draft.importedFiles?.includes(file) && includedAt.get(file);
    if (!include) return [];
    const origin = { ...problem, message: 'In the model.' };
    return [{ ...problem, ...include, message: `In ${basename(file)}: ${message}`, related: [origin, ...related] }];
  });
}

function findingsOf(document: LangiumDocument, shared: FeederSharedServices): Diagnostic[] {
  const findings = analysesOf(shared).of(document)?.findings ?? [];
  return findings.map((finding) => toProtocol(shownIn(document, finding, shared), document, shared));
}

function toProtocol(
  problem: Problem & Partial<ShownFinding>,
  { uri }: LangiumDocument,
  { workspace: { Files } }: FeederSharedServices,
): Diagnostic {
  const { severity, code, message, related, replacement, fixes = [] } = problem;
  return {
    range: rangeOf(problem),
    severity: toDiagnosticSeverity(severity),
    code,
    source: 'feeder',
    message,
    relatedInformation: related?.map((place) => ({
      location: { uri: Files.uriOf(place.file, uri).toString(), range: rangeOf(place) },
      message: place.message,
    })),
    data: replacement !== undefined ? { replacement } : fixes.length > 0 ? { fixes } : undefined,
  };
}
