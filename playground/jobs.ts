// The work of the worker.

import { openAudio, type Tags } from 'timbrel';
import { synthesize } from '../examples/synthesize.mjs';
import { CODECS, type Format } from './codecs.js';
import { type Audio, codingOf } from './coding.js';
import { pictureOf } from './picture.js';

/** All codecs are given the same samples, and their output is brought back to this rate. */
const SAMPLE_RATE = 48000;
/** The page holds the audio four times over. */
const MAX_SECONDS = 600;

export interface Side {
  readonly sampleRate: number;
  readonly channelData: Float32Array[];
  readonly picture: ImageBitmap;
}

export interface Speeds {
  readonly encoding: number;
  readonly decoding: number;
}

export interface Comparison extends Speeds {
  readonly before: Side;
  readonly after: Side;
  readonly file: Uint8Array<ArrayBuffer>;
  readonly tags: Tags;
  readonly warnings: readonly string[];
}

const sample = (seconds: number) => ({
  sampleRate: SAMPLE_RATE,
  channelData: [1, 2].map((seed) => synthesize(SAMPLE_RATE, seconds, seed)),
  tags: { TITLE: 'Plucked notes' },
  warnings: [],
});

async function load(source: Blob) {
  const whole = await openAudio(source);
  await whole.close();
  const reader = await openAudio(source, {
    sampleRate: SAMPLE_RATE,
    channels: Math.min(whole.info.channels, 2),
  });
  const chunk = await reader.read(MAX_SECONDS * SAMPLE_RATE).finally(() => reader.close());
  if (!chunk) throw new Error('The file holds no audio.');
  const warnings = [...reader.warnings];
  if (chunk.channelData[0].length < (reader.info.length ?? 0))
    warnings.push(
      `Only the first ${Math.round(chunk.channelData[0].length / SAMPLE_RATE)} seconds are used.`,
    );
  return { sampleRate: SAMPLE_RATE, channelData: chunk.channelData, tags: whole.info.tags, warnings };
}

async function roundTrip(audio: Audio, format: Format, kilobits: number) {
  const milliseconds = (1000 * audio.channelData[0].length) / SAMPLE_RATE;
  const coding = codingOf(audio, format, kilobits);
  const start = performance.now();
  const file = await coding.encode();
  const middle = performance.now();
  const decoded = await coding.decode(file);
  return {
    file,
    decoded,
    encoding: milliseconds / (middle - start),
    decoding: milliseconds / (performance.now() - middle),
  };
}

const sideOf = ({ sampleRate, channelData }: Omit<Side, 'picture'>): Side => ({
  sampleRate,
  channelData,
  picture: pictureOf(channelData, sampleRate),
});

export const jobs = {
  /** Without a source, it takes the sample. */
  async compare(source: Blob | undefined, format: Format, kilobits: number): Promise<Comparison> {
    const audio = source ? await load(source) : sample(10);
    const { decoded, ...coded } = await roundTrip(audio, format, kilobits);
    return {
      ...coded,
      before: sideOf(audio),
      after: sideOf(decoded),
      tags: audio.tags,
      warnings: audio.warnings,
    };
  },

  async benchmark(format: Format): Promise<Speeds> {
    const audio = sample(20);
    const best = { encoding: 0, decoding: 0 };
    for (let round = 0; round < 4; round++) {
      const { encoding, decoding } = await roundTrip(audio, format, CODECS[format].usual);
      Object.assign(best, {
        encoding: Math.max(best.encoding, encoding),
        decoding: Math.max(best.decoding, decoding),
      });
    }
    return best;
  },
};
