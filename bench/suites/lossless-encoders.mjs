// The lossless encoders, FLAC and ALAC.

import { join } from 'node:path';
import { encodeWav } from 'timbrel/wav';
import { loadAudio } from '../audio.mjs';
import { command, inHost } from '../runners.mjs';

/** So that the start-up of a program, which is taken off, is a small part of its time. */
const COPIES = 4;
const FORMAT = /** @type {const} */ ({ kind: 'music', sampleRate: 48000, channels: 2 });

const WORKS = /** @type {const} */ ([
  { format: 'flac', bits: 16, compressionLevel: 5 },
  { format: 'flac', bits: 24, compressionLevel: 5 },
  { format: 'flac', bits: 16, compressionLevel: 8 },
  { format: 'caf', codec: 'alac', bits: 16 },
]);

/**
 * The gain fills the low bits of 24-bit samples.
 * @param {Int16Array} pcm
 * @param {16 | 24} bits
 * @param {number} frames
 */
function wavOf(pcm, bits, frames) {
  const gain = (bits === 24 ? 0.9 : 1) / 32768;
  const channelData = [0, 1].map((channel) =>
    Float32Array.from({ length: frames }, (_, i) => gain * pcm[(2 * i + channel) % pcm.length]),
  );
  return encodeWav({ sampleRate: FORMAT.sampleRate, channelData }, { bits });
}

/**
 * Timbrel turns floats in memory into the bytes of a file, and the programs turn a WAV file into another file. All of
 * them work out the MD5 of FLAC.
 * @type {import('../race.mjs').Suite}
 */
export function lossless(context) {
  const output = join(context.folder, 'lossless-output');
  return WORKS.map((options) => {
    const level = 'compressionLevel' in options ? options.compressionLevel : undefined;
    const name = level === undefined ? 'ALAC encode' : `FLAC encode, level ${level}`;
    return {
      title: `${name}, music, 48 kHz stereo, ${options.bits} bits`,
      async prepare() {
        const pcm = new Int16Array(loadAudio(context, FORMAT).buffer);
        const frames = (COPIES * pcm.length) / FORMAT.channels;
        const [file, empty] = [frames, 4096].map((length) => wavOf(pcm, options.bits, length));
        const codec = level === undefined ? '-c:a alac' : `-c:a flac -compression_level ${level}`;
        const ffmpeg = `-v error -threads 1 -i INPUT ${codec} -f null -`.split(' ');
        return {
          seconds: frames / FORMAT.sampleRate,
          runners: {
            Timbrel: () => inHost(context, 'timbrel', 'encodeLossless', options, file),
            ...(level !== undefined && {
              'native flac': () =>
                command(context, 'flac', ['-s', '-f', `-${level}`, '-o', output, 'INPUT'], file, empty),
            }),
            ffmpeg: () => command(context, 'ffmpeg', ffmpeg, file, empty),
          },
        };
      },
    };
  });
}
