import { encodeAudio } from 'timbrel';
import { loadAudio } from '../audio.mjs';
import { inHost, native } from '../runners.mjs';

const SETTINGS = /** @type {const} */ ({ kind: 'music', sampleRate: 48000, channels: 2, quality: 4 });
const PEERS = { encode: 'wasm-media-encoders', decode: '@wasm-audio-decoders/ogg-vorbis' };

/**
 * Each contestant goes between floats in planes and a whole Ogg file.
 * @type {import('../race.mjs').Suite}
 */
export function vorbis(context) {
  const { inNode } = context;
  if (!inNode) context.note("Vorbis's peers from npm run in Node only.");
  return Object.entries(PEERS).map(([direction, peer]) => ({
    title: `Vorbis ${direction}, music, 48 kHz stereo, quality 4`,
    async prepare() {
      const { sampleRate, channels, quality } = SETTINGS;
      const pcm = loadAudio(context, SETTINGS);
      const frames = pcm.length / channels;
      const planar = Float32Array.from(
        pcm,
        (_, i) => pcm[channels * (i % frames) + Math.floor(i / frames)] / 32768,
      );
      const channelData = [planar.subarray(0, frames), planar.subarray(frames)];
      const input =
        direction === 'encode'
          ? planar
          : await encodeAudio({ sampleRate, channelData }, { format: 'vorbis', quality });
      const runner = (/** @type {string} */ subject) => () =>
        inHost(context, subject, `${direction}Vorbis`, SETTINGS, input);
      return {
        seconds: frames / sampleRate,
        runners: {
          Timbrel: runner('timbrel'),
          ...(inNode && { [peer]: runner('vorbis-peers') }),
          'native libvorbis': () =>
            native(context, 'vorbis', [direction, sampleRate, quality], input, [
              'vorbisenc',
              'vorbisfile',
              'ogg',
            ]),
        },
      };
    },
  }));
}
