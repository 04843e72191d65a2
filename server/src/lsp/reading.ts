// What an open document means: its feeder and its problems.
import { URI, type LangiumDocument, type ParseResult } from 'langium';
import type { Model } from '../language/generated/ast.js';
import { readParsed, type ReadResult } from '../language/read.js';
import type { FeederSharedServices } from './services.js';

export interface Reading extends ReadResult {
  /** The `file` of the places that lie in the document itself. */
  path?: string;
  /** The URIs of the other files on which it depends, found or not. */
  dependencies: readonly string[];
  /** It is a network that leaves its limits to the studies that include it, so the default limit says nothing. */
  leavesLimitsOpen: boolean;
}

const readings = new WeakMap<LangiumDocument, Reading>();

/** The same object until the document, or a file that it reads, changes. */
export function readingOf(document: LangiumDocument, shared: FeederSharedServices): Reading {
  const reading = readings.get(document) ?? read(document, shared);
  readings.set(document, reading);
  return reading;
}

/** The open document with this URI, once all changes that have arrived are in it. */
export async function openDocument(uri: string, shared: FeederSharedServices): Promise<LangiumDocument | undefined> {
  const { WorkspaceManager, WorkspaceLock, LangiumDocuments } = shared.workspace;
  await WorkspaceManager.ready;
  return WorkspaceLock.read(() => LangiumDocuments.getDocument(URI.parse(uri)));
}

export function dependenciesOf(document: LangiumDocument): readonly string[] {
  return readings.get(document)?.dependencies ?? [];
}

export function forgetReading(document: LangiumDocument): void {
  readings.delete(document);
}

function read(document: LangiumDocument, shared: FeederSharedServices): Reading {
  const { Files } = shared.workspace;
  const path = Files.pathOf(document.uri);
  const dependencies: string[] = [];
  const readFile = (file: string): Uint8Array => {
    dependencies.push(Files.uriOf(file, document.uri).toString());
    return Files.readerFor(document.uri)(file);
  };
  const result = readParsed(document.parseResult as ParseResult<Model>, { path, readFile });
  return { ...result, path, dependencies, leavesLimitsOpen: false };
}
