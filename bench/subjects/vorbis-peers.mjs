// Other Vorbis packages on npm, each through its fastest call, with the same settings. They run in Node only.

import { stereoPlanes } from '../framing.mjs';

/** @typedef {(settings: { sampleRate: number, quality: number }, input: Uint8Array) => Promise<() => unknown>} Subject */

const PIECE = 4096;

/** @type {Subject} */
export async function encodeVorbis({ sampleRate, quality }, input) {
  const encoder = await (await import('wasm-media-encoders')).createOggEncoder();
  const planes = stereoPlanes(input);
  return () => {
    encoder.configure({ sampleRate, channels: 2, vbrQuality: quality });
    for (let at = 0; at < planes[0].length; at += PIECE)
      encoder.encode(planes.map((plane) => plane.subarray(at, at + PIECE)));
    encoder.finalize();
  };
}

/** @type {Subject} */
export async function decodeVorbis(_settings, input) {
  const decoder = new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder();
  await decoder.ready;
  return () => decoder.decodeFile(input);
}
