// Makes silent frames of MPEG audio, to fill the gaps in a stream that is copied.

import { CodecError } from '../../../bindings/error.js';
import type { CodecStream, PacketEditor } from '../../core/codec.js';
import type { CodecConfig } from '../../core/packet.js';
import { frameAt, headerBytes, headerFor } from './frames.js';
import { HEADER_BYTES } from './head.js';

/** The lowest index whose bitrate every layer allows in both mono and stereo. */
const BITRATE_INDEX = 4;

/** In layers I and II, zeros allocate no bits to any subband. In layer III they describe granules with no lines. */
function silentFrame(config: CodecConfig): Uint8Array {
  const { layer, version, channels, bytes, sideInfoBytes } = headerFor(config, BITRATE_INDEX);
  const frame = new Uint8Array(bytes);
  frame.set(headerBytes(config, BITRATE_INDEX));
  if (layer !== 3) return frame;
  // The first granule claims the rest of the frame, in which each set bit is four lines of 0. A frame that follows
  // and points back into the bit reservoir is then known to lack its data, and is not made into noise.
  const mainStart = HEADER_BYTES + sideInfoBytes;
  const lengthStart = version === 1 ? 16 + 2 * channels : 8 + channels;
  new DataView(frame.buffer).setUint32(HEADER_BYTES, (8 * (bytes - mainStart)) << (20 - lengthStart));
  return frame.fill(0xff, mainStart);
}

export function mp3Editor({ config, grid }: CodecStream): PacketEditor {
  const silence = silentFrame(config);
  return {
    check(data) {
      if (frameAt(data, 0, config.sampleRate)) return;
      throw new CodecError(
        'invalid-data',
        `These ${data.length} bytes are no frame of MPEG audio at ${config.sampleRate} Hz.`,
      );
    },
    filler: (frames) => (frames >= grid ? silence : undefined),
  };
}
