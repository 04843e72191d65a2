import { parentPort, workerData } from 'node:worker_threads';
import { takeShare, type Share } from '../../engine/balanced/solve/sharing.js';

void takeShare(workerData as Share).then((finished) => parentPort?.postMessage(finished));
