// Converts many files on worker threads. One that fails does not stop the others.

import { existsSync } from 'node:fs';
import { mkdir, realpath } from 'node:fs/promises';
import { join, parse, resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../../../bindings/error.js';
import { ioError } from '../../../node/io-error.js';
import { unfinished } from '../../../node/unfinished.js';
import { WRITTEN_FORMATS } from '../../../pipeline/registry.js';
import { beforeSignal } from '../../signals.js';
import { clearProgress, report, showProgress } from '../../terminal.js';
import type { Job } from './job.js';
import type { Report } from './worker.js';

/** Without regard to letter case, which many file systems ignore. */
async function identityOf(path: string): Promise<string> {
  return (await realpath(path).catch(() => resolve(path))).toLowerCase();
}

/** No output may replace an input, or another output. */
async function withoutClashes(
  jobs: readonly Job[],
  fail: (job: Job, reason: string) => void,
): Promise<Job[]> {
  const taken = new Map<string, string>();
  for (const { input } of jobs) taken.set(await identityOf(input), 'is one of the inputs');
  const safe: Job[] = [];
  for (const job of jobs) {
    const identity = await identityOf(job.output);
    if (taken.has(identity)) fail(job, `Its output ${job.output} ${taken.get(identity)}.`);
    else {
      taken.set(identity, `is that of ${job.input} too`);
      safe.push(job);
    }
  }
  return safe;
}

/** Settles with the reason of a failure, and whether the thread lives on. */
function send(
  worker: Worker,
  job: Job,
  onProgress: (share: number) => void,
): Promise<{ reason?: string; alive: boolean }> {
  worker.removeAllListeners('message').removeAllListeners('error').postMessage(job);
  return new Promise((settle) => {
    worker.on('error', (error) => settle({ reason: messageOf(error), alive: false }));
    worker.on('message', (message: Report) => {
      if (message.kind === 'progress') onProgress(message.share);
      else if (message.kind === 'temporary') unfinished.add(message.text);
      else if (message.kind === 'warning') report(`warning: ${message.text}`);
      else settle({ reason: message.kind === 'done' ? undefined : message.text, alive: true });
    });
  });
}

export async function convertBatch(
  inputs: readonly string[],
  folder: string,
  threads: number,
  common: Omit<Job, 'input' | 'output' | 'derived'>,
): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((cause) => {
    throw ioError(`make the folder ${folder}`, cause);
  });
  let [ended, failed] = [0, 0];
  function fail({ input }: Job, reason: string): void {
    failed++;
    report(reason.includes(input) ? reason : `${input}: ${reason}`);
  }
  const all = inputs.map((input) => ({
    ...common,
    input,
    derived: true,
    output: join(folder, parse(input).name + WRITTEN_FORMATS[common.options.format].extensions[0]),
  }));
  const jobs = (await withoutClashes(all, fail)).filter(({ output }) => {
    const isKept = common.policy === 'no-clobber' && existsSync(output);
    if (isKept) report(`${output} exists, and was kept.`);
    return !isKept;
  });
  const total = jobs.length;
  const shares = new Map<Worker, number>();
  function show(worker: Worker, share: number): void {
    shares.set(worker, share);
    const done = [...shares.values()].reduce((sum, each) => sum + each, ended);
    showProgress(`${ended} of ${total} files (${Math.floor((100 * done) / total)}%)`);
  }
  async function work(): Promise<void> {
    const worker = new Worker(new URL('./worker.js', import.meta.url));
    beforeSignal.add(() => worker.terminate());
    for (let job = jobs.shift(); job; job = jobs.shift()) {
      const { reason, alive } = await send(worker, job, (share) => show(worker, share));
      if (reason !== undefined) fail(job, reason);
      ended++;
      show(worker, 0);
      if (!alive) return work();
    }
    await worker.terminate();
  }
  await Promise.all(Array.from({ length: Math.min(threads, total) }, work));
  clearProgress();
  if (failed > 0) throw new Error(`${failed} of ${inputs.length} files could not be converted.`);
}
