import { OpusEncoder } from 'timbrel/opus';
import { loadAudio } from '../audio.mjs';
import { joinPackets } from '../framing.mjs';
import { inHost, native } from '../runners.mjs';

const CASES = /** @type {const} */ ([
  { kind: 'music', sampleRate: 48000, channels: 2, bitrate: 128000, application: 'audio' },
  { kind: 'speech', sampleRate: 16000, channels: 1, bitrate: 20000, application: 'voip' },
]);

/** Each package, and its name in bench/subjects/opus-peers.mjs. */
const CODECS = { opusscript: 'Opusscript', 'libopus-wasm': 'LibopusWasm', '@evan/opus, wasm': 'Evan' };
const PEERS = { encode: CODECS, decode: { ...CODECS, 'opus-decoder': 'OpusDecoder' } };

/** @type {import('../race.mjs').Suite} */
export function opus(context) {
  const { inNode } = context;
  if (!inNode) context.note("Opus's peers from npm run in Node only.");
  return CASES.flatMap((settings) =>
    Object.entries(PEERS).map(([direction, peers]) => ({
      title: `Opus ${direction}, ${settings.kind}, ${settings.sampleRate / 1000} kHz ${settings.channels > 1 ? 'stereo' : 'mono'}, ${settings.bitrate / 1000} kbit/s`,
      async prepare() {
        const { sampleRate, channels, bitrate, application } = settings;
        const pcm = loadAudio(context, settings);
        const input = direction === 'encode' ? pcm : joinPackets(new OpusEncoder(settings).push(pcm));
        const runner = (/** @type {string} */ subject, /** @type {string} */ name) => () =>
          inHost(context, subject, direction + name, settings, input);
        return {
          seconds: Math.floor((50 * pcm.length) / channels / sampleRate) / 50,
          runners: {
            Timbrel: runner('timbrel', 'Opus'),
            ...Object.fromEntries(
              Object.entries(inNode ? peers : {}).map(([peer, name]) => [peer, runner('opus-peers', name)]),
            ),
            'native libopus': () =>
              native(context, 'opus', [direction, sampleRate, channels, bitrate, application], input),
          },
        };
      },
    })),
  );
}
