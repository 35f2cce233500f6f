import { TheoraDecoder } from 'timbrel/theora';
import { loadFilm } from '../film.mjs';
import { joinPackets } from '../framing.mjs';
import { inHost, native } from '../runners.mjs';

const SMALL = { file: 'sign_irene_cif-3qi-b.ogv', width: 352, height: 288 };
const CAMERA = { file: 'pixel_aspect_ratio.ogv', width: 352, height: 288 };
const LARGE = { file: 'stockholm-vfr.ogv', width: 1280, height: 720 };
/** Speeds count this many frames as a second. */
const RATE = 25;
/** What the encoders get is cut out of a decoded frame this far in, so that its blocks are not theirs. */
const [MARGIN, CUT] = [6, 16];

/**
 * @param {import('../race.mjs').Context} context
 * @param {string} title
 * @param {typeof SMALL} clip
 * @returns {import('../race.mjs').Work}
 */
function decoding(context, title, clip) {
  return {
    title: `Theora decode, ${title}, ${clip.width} by ${clip.height}`,
    async prepare() {
      const packets = loadFilm(
        context,
        clip,
        Math.round((context.seconds * RATE * 60_000) / clip.width / clip.height) + 9,
      );
      const input = joinPackets(packets, 4);
      return {
        seconds: (packets.length - 3) / RATE,
        runners: {
          Timbrel: () => inHost(context, 'video', 'decodeTheora', {}, input),
          ...(context.inNode && { 'ogv.js': () => inHost(context, 'ogv', 'decodeTheora', {}, input) }),
          'native libtheora': () => native(context, 'theora', ['decode'], input, ['theoraenc', 'theoradec']),
        },
      };
    },
  };
}

/** @param {Uint8Array[]} packets */
function cutFrames(packets) {
  const decoder = new TheoraDecoder({ headers: packets.slice(0, 3) });
  return Buffer.concat(
    packets.slice(3).flatMap((packet) => {
      const { y, u, v } = decoder.decode(packet);
      return [y, u, v].flatMap(({ data, width, height, stride }, plane) => {
        const [margin, cut] = plane === 0 ? [MARGIN, CUT] : [MARGIN / 2, CUT / 2];
        return Array.from({ length: height - cut }, (_, row) =>
          data.subarray((row + margin) * stride + margin).subarray(0, width - cut),
        );
      });
    }),
  );
}

/**
 * Each contestant goes between packets and planes in memory of the caller's.
 * @type {import('../race.mjs').Suite}
 */
export function theora(context) {
  const format = { width: CAMERA.width - CUT, height: CAMERA.height - CUT };
  return [
    {
      title: `Theora encode, street, ${format.width} by ${format.height}, quality 6`,
      async prepare() {
        const packets = loadFilm(context, CAMERA, 4 * context.seconds + 9);
        const input = cutFrames(packets);
        return {
          seconds: (packets.length - 3) / RATE,
          runners: {
            Timbrel: () => inHost(context, 'video', 'encodeTheora', format, input),
            'native libtheora': () =>
              native(context, 'theora', ['encode', format.width, format.height], input, [
                'theoraenc',
                'theoradec',
              ]),
          },
        };
      },
    },
    decoding(context, 'street', CAMERA),
    decoding(context, 'studio', SMALL),
    decoding(context, 'city', LARGE),
  ];
}
