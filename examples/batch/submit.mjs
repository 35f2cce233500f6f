// REDIS_PORT=6379 node examples/batch/submit.mjs OUT-FOLDER FILE...
//
// Queues files for worker.mjs, and waits until each has become Ogg Opus or has failed.

import { basename, resolve } from 'node:path';
import { Queue, QueueEvents } from 'bullmq';
import { connection, QUEUE } from './redis.mjs';

const [folder, ...files] = process.argv.slice(2);
const queue = new Queue(QUEUE, { connection });
const events = new QueueEvents(QUEUE, { connection });
await events.waitUntilReady();
const jobs = await queue.addBulk(
  files.map((file) => ({
    name: file,
    data: { input: resolve(file), output: resolve(folder, `${basename(file)}.opus`) },
  })),
);
for (const job of jobs) {
  await job.waitUntilFinished(events).catch((error) => {
    console.error(`${job.name}: ${error.message}`);
    process.exitCode = 1;
  });
}
await Promise.all([queue.close(), events.close()]);
