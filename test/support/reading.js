// What has to hold for every file that is read, whatever its format and however it arrives.

import { decodeAudio, openAudio } from 'timbrel';
import { expect } from 'vitest';
import { channelOf, chunksOf, expectExactSeeks, trickle } from './audio.js';
import { expectSame, peakError } from './signals.js';

/** After a seek, the state of an Opus decoder converges to within a step of 16 bits. The other codecs are exact. */
export const toleranceOf = ({ codec }) => (codec === 'opus' ? 2 ** -15 : 0);

/**
 * Checks that `info.length` is what decodes, and that seeks, ranges and a stream give the samples of a straight decode.
 * Returns the decoded audio.
 */
export async function expectConsistent(file, random, options = {}) {
  const audio = await decodeAudio(file, options);
  const { sampleRate, channelData } = audio;
  const [samples] = channelData;

  const reader = await openAudio(file, options);
  const tolerance = toleranceOf(reader.info);
  await expectExactSeeks(reader, channelData, random, tolerance, 4);
  await reader.close();

  const stream = await openAudio(trickle(file, 4999), options);
  expectSame(channelOf(await chunksOf(stream)), samples);
  if (stream.warnings.length === 0) expect([undefined, samples.length]).toContain(stream.info.length);
  await stream.close();

  for (const source of [file, trickle(file, 4999)]) {
    const start = random.int(0, samples.length - 1);
    const end = start + random.int(1, sampleRate);
    const range = { startSeconds: start / sampleRate, endSeconds: end / sampleRate };
    const [part] = (await decodeAudio(source, { ...options, ...range })).channelData;
    expect(peakError(part, samples.subarray(start, end)), `from ${start} to ${end}`).toBeLessThanOrEqual(
      tolerance,
    );
  }
  return audio;
}
