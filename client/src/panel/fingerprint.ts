import { createHash } from 'node:crypto';
import type * as vscode from 'vscode';
import type { Feeder } from '../../../server/src/network/feeder.js';
import type { WorkerHost } from '../../../server/src/hosts/worker/host.js';
import { readInputOf } from '../documents.js';

/** Tells one state of a feeder's files from another. The feeder stands for the files that the text names. */
export interface Fingerprint {
  text: string;
  feeder: string;
}

export function hash(text: string): string {
  return createHash('sha256').update(text).digest('base64');
}

export function fingerprintOf(text: string | undefined, feeder: Feeder | undefined): Fingerprint {
  return { text: hash(text ?? ''), feeder: hash(JSON.stringify(feeder ?? null)) };
}

export async function takeFingerprint(uri: vscode.Uri, reader: WorkerHost): Promise<Fingerprint> {
  const input = await readInputOf(uri);
  return fingerprintOf(input.text, (await reader.run('read', input)).feeder);
}

/** Whether a document and the files that it names are as they were. A file that is gone is not. */
export async function matches(uri: vscode.Uri, before: Fingerprint | undefined, reader: WorkerHost): Promise<boolean> {
  try {
    if (hash((await readInputOf(uri)).text ?? '') !== before?.text) return false;
    return (await takeFingerprint(uri, reader)).feeder === before.feeder;
  } catch {
    return false;
  }
}
