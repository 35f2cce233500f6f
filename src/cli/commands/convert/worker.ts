// A thread of a batch. It converts the files that it is sent, one at a time.

import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../../../bindings/error.js';
import { unfinished } from '../../../node/unfinished.js';
import { overwrite } from '../../overwrite-policy.js';
import { convertFile, type Job } from './job.js';

export type Report =
  | { readonly kind: 'warning' | 'temporary' | 'failed'; readonly text: string }
  | { readonly kind: 'progress'; readonly share: number }
  | { readonly kind: 'done' };

const post = (report: Report) => parentPort?.postMessage(report);

// Signals reach only the main thread, so that has to know what to remove.
unfinished.onAdd = (text) => post({ kind: 'temporary', text });

parentPort?.on('message', (job: Job) => {
  let told = 0;
  overwrite.policy = job.policy;
  convertFile(job, {
    warn: (text) => post({ kind: 'warning', text }),
    progress({ doneSeconds: done, totalSeconds: total }) {
      if (!total || done / total < told + 0.01) return;
      told = done / total;
      post({ kind: 'progress', share: told });
    },
  }).then(
    () => post({ kind: 'done' }),
    (error) => post({ kind: 'failed', text: messageOf(error) }),
  );
});
