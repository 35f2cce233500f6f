// Runs the slow, single-threaded tools side by side.

import { availableParallelism } from 'node:os';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { BuildError } from './project.mjs';

/** Each holds a compiler of several hundred megabytes. */
export const WORKERS = Math.min(availableParallelism(), 4);

/** @type {Worker[]} */
const idle = [];
/** @type {((worker: Worker) => void)[]} */
const waiting = [];
let started = 0;

/** @returns {Worker | Promise<Worker>} */
function takeWorker() {
  if (idle.length === 0 && started++ < WORKERS)
    return new Worker(new URL(import.meta.url), { resourceLimits: { stackSizeMb: 32 } });
  return idle.pop() ?? new Promise((resolve) => waiting.push(resolve));
}

/**
 * Calls an export of a module in this folder.
 * @param {string} module
 * @param {string} name
 * @param {unknown[]} args
 */
export async function inWorker(module, name, ...args) {
  const worker = await takeWorker();
  worker.ref();
  /** @type {string | undefined} */
  const failure = await new Promise((resolve, reject) => {
    worker
      .removeAllListeners('error')
      .once('error', reject)
      .once('message', resolve)
      .postMessage([module, name, args]);
  });
  worker.unref();
  (waiting.shift() ?? ((/** @type {Worker} */ free) => idle.push(free)))(worker);
  if (failure) throw new BuildError(failure);
}

if (!isMainThread) {
  parentPort?.on('message', async ([module, name, args]) => {
    try {
      await (await import(`./${module}.mjs`))[name](...args);
      parentPort?.postMessage(undefined);
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      parentPort?.postMessage(error.message);
    }
  });
}
