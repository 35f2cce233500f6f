import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { Writable } from 'node:stream';
import { decodeAudio, encodeAudio } from 'timbrel';
import { startStation, toFile } from 'timbrel/radio';
import { onTestFinished } from 'vitest';

export const RATE = 8000;

/** A mono WAV file of floats. A number of samples gives a constant `level`. */
export async function writeTrack(path, samples, level, tags) {
  const plane =
    typeof samples === 'number' ? new Float32Array(samples).fill(level) : Float32Array.from(samples);
  writeFileSync(
    path,
    await encodeAudio({ sampleRate: RATE, channelData: [plane] }, { format: 'wav', bits: 'f32', tags }),
  );
  return path;
}

/** Starts a mono station, which is stopped when the test ends. `recorded` outputs the samples of `source`. */
export async function onAir(source, options = {}) {
  const [chunks, log, titles] = [[], [], []];
  const target = new Writable({ write: (chunk, _, done) => done(void chunks.push(chunk)) });
  const station = await startStation({
    sampleRate: RATE,
    channels: 1,
    onLog: ({ message }) => log.push(message),
    onTrack: ({ TITLE }) => titles.push(TITLE),
    ...options,
    outputs: [
      toFile(source, target, { format: 'wav', bits: 'f32', fallible: true }),
      ...(options.outputs ?? []),
    ],
  });
  onTestFinished(() => station.stop().catch(() => {}));
  return {
    station,
    log,
    titles,
    recorded: async () => (await decodeAudio(Buffer.concat(chunks))).channelData[0],
  };
}

/** Plays a source to its end, or for some seconds, as fast as it can. */
export async function render(source, durationSeconds, options) {
  const air = await onAir(source, { realTime: false, durationSeconds, ...options });
  await air.station.done;
  return { ...air, samples: await air.recorded() };
}

/** [value, count] for each stretch of equal samples. */
export function runsOf(samples) {
  const runs = [];
  for (const value of samples)
    if (runs.at(-1)?.[0] === value) runs.at(-1)[1]++;
    else runs.push([value, 1]);
  return runs;
}

/** Sends text to a control port, and gives all that comes back. */
export async function command(port, text) {
  const socket = connect(port, '127.0.0.1').end(text);
  return Buffer.concat(await socket.toArray().catch(() => [])).toString();
}

/** Its time passes only in `sleep`, which oversleeps by `lateMs()`. */
export function simulatedClock(lateMs = () => 0) {
  let [time, sleeps] = [0, 0];
  return {
    now: () => time,
    async sleep(milliseconds) {
      time += milliseconds + lateMs();
      if (++sleeps % 50 === 0) await new Promise(setImmediate);
    },
  };
}
