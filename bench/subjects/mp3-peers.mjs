// Other MP3 packages on npm. They run in Node only.

import { framesOf } from '../framing.mjs';

/** @type {(settings: object, input: Uint8Array) => Promise<() => unknown>} */
export async function decodeMp3(_settings, input) {
  const decoder = new (await import('mpg123-decoder')).MPEGDecoder();
  await decoder.ready;
  return () => decoder.decode(input);
}

/** @type {(settings: { sampleRate: number, channels: 1 | 2, kilobits: 64 | 128 | 320 }, input: Uint8Array) => Promise<() => unknown>} */
export async function encodeMp3({ sampleRate, channels, kilobits }, input) {
  const encoder = await (await import('wasm-media-encoders')).createMp3Encoder();
  const pieces = framesOf(input, 1152 * channels).map((pcm) =>
    Array.from({ length: channels }, (_, channel) =>
      Float32Array.from({ length: 1152 }, (_, i) => pcm[i * channels + channel] / 32768),
    ),
  );
  return () => {
    encoder.configure({ sampleRate, channels, bitrate: kilobits });
    for (const planes of pieces) encoder.encode(planes);
    encoder.finalize();
  };
}
