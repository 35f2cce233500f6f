// REDIS_PORT=6379 node examples/batch/worker.mjs
//
// Converts the files that submit.mjs has queued. Start one for each core. If one dies, BullMQ gives its job to another.

import { mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Worker } from 'bullmq';
import { createAudioWriter, openAudio } from 'timbrel';
import { connection, QUEUE } from './redis.mjs';

/**
 * @param {string} input
 * @param {string} target
 */
async function convert(input, target) {
  const probe = await openAudio(input);
  await probe.close();
  const { sampleRate, channels, tags, pictures } = probe.info;
  // With these options, all links of a chain come in one format.
  const reader = await openAudio(input, { sampleRate, channels });
  try {
    const writer = await createAudioWriter(
      { sampleRate, channels },
      { format: 'opus', target, tags, pictures },
    );
    try {
      for await (const { channelData } of reader) await writer.write(channelData);
      await writer.end();
    } finally {
      await writer.abort();
    }
  } finally {
    await reader.close();
  }
  return reader.warnings;
}

/** @param {import('bullmq').Job<{ input: string, output: string }>} job */
async function work({ id, data: { input, output } }) {
  // A killed process cannot tidy up, so the job has a folder that its next attempt clears.
  const staging = join(dirname(output), `.job-${id}`);
  await rm(staging, { recursive: true, force: true });
  await mkdir(staging, { recursive: true });
  try {
    const warnings = await convert(input, join(staging, 'audio'));
    await rename(join(staging, 'audio'), output);
    return warnings;
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

// Timbrel lets other tasks run every few milliseconds, so even a short lock is renewed in time.
const worker = new Worker(QUEUE, work, { connection, lockDuration: 5000, stalledInterval: 2000 });
worker.on('ready', () => console.log('Ready.'));
worker.on('error', ({ message }) => console.error(message));
