import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inNewProcess, scratchFolder } from '../support/cli.js';
import { RATE, writeTrack } from '../support/radio.js';

const path = scratchFolder();
const LENGTHS = [180 * RATE + 1, 7, 241 * RATE + 333, 30 * RATE - 1];

test('over 24 simulated hours no sample is lost, the clock does not drift, and memory is flat', async () => {
  mkdirSync(path('music'));
  for (const [i, length] of LENGTHS.entries()) await writeTrack(path(`music/${i}.wav`), length, (i + 1) / 8);
  const result = inNewProcess(
    `import { fallback, mksafe, playlist, requestQueue, startStation, toFile } from 'timbrel/radio';
    const lengths = ${JSON.stringify(LENGTHS)};
    let [time, sleeps, track, left, samples, wrong, isHeader] = [0, 0, 0, lengths[0], 0, 0, true];
    const megabytes = [];
    // Every sleep is up to 30 ms too long.
    const clock = {
      now: () => time,
      async sleep(ms) {
        time += ms + ((++sleeps * 7919) % 31);
        if (sleeps % 50 === 0) await new Promise(setImmediate);
        if (time < 4 * 3600e3 * (megabytes.length + 0.5)) return;
        gc();
        const { heapUsed, external } = process.memoryUsage();
        megabytes.push((heapUsed + external) / 1e6);
      },
    };
    const checker = {
      write(bytes, done) {
        if (!isHeader) for (const value of new Int16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2)) {
          if (value !== 4096 * (track + 1)) wrong++;
          if (--left === 0) left = lengths[(track = (track + 1) % lengths.length)];
          samples++;
        }
        isHeader = false;
        done();
      },
      on() {},
      off() {},
    };
    const source = mksafe(fallback([requestQueue(), playlist(${JSON.stringify(path('music'))})]));
    const outputs = toFile(source, checker, { format: 'wav' });
    await (await startStation({ outputs, sampleRate: ${RATE}, channels: 1, durationSeconds: 86400, clock })).done;
    console.log(JSON.stringify({ samples, wrong, lateMs: time - 86400e3, megabytes }));`,
    '--expose-gc',
  );
  expect(result).toMatchObject({ samples: 86400 * RATE, wrong: 0 });
  expect(Math.abs(result.lateMs)).toBeLessThanOrEqual(30);
  expect(result.megabytes.length).toBe(6);
  expect(Math.max(...result.megabytes) - result.megabytes[0]).toBeLessThan(3);
}, 300_000);
