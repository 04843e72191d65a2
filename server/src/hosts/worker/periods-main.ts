// A thread that takes its share of a solve's periods, or of a study's pieces.
import { parentPort, workerData } from 'node:worker_threads';
import type { Share } from '../../engine/search/sharing.js';
import { takeShare } from '../../engine/take-share.js';
import { studyNamed, type StudyName } from '../../studies/registry.js';
import { joinIn, type Assignment } from '../../studies/sharing.js';
import type { StudyThread } from './study-threads.js';

async function takeStudyPieces({ assignment, port }: StudyThread): Promise<void> {
  const pieces = await studyNamed(assignment.study as StudyName).pieces?.();
  if (!pieces) throw new TypeError(`The study ${assignment.study} has no pieces to share.`);
  await joinIn(assignment as Assignment<never>, pieces, (piece, output) => port.postMessage([piece, output]));
}

if ('assignment' in workerData) void takeStudyPieces(workerData as StudyThread);
else void takeShare(workerData as Share).then((finished) => parentPort?.postMessage(finished));
