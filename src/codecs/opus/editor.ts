import { damagedPacket, isContainer } from '../../../bindings/opus/mistakes.js';
import { frameSamples, packetSamples } from '../../../bindings/opus/packet.js';
import type { CodecStream, PacketEditor } from '../../core/codec.js';
import { joinFrames } from './frames.js';
import { opusHeaderOf } from './head.js';

/** The modes of CELT at full bandwidth, from 20 ms down to 2.5 ms. */
const MODES = [0xf8, 0xf0, 0xe8, 0xe0];
const STEREO = 4;
/** A CELT frame whose first symbol says that it is silent. */
const SILENCE = /* @__PURE__ */ Uint8Array.of(0xff, 0xfe);
/** A gap starts with frames of no bytes, which a decoder conceals (RFC 7845, section 4.1), and then falls silent. */
const CONCEALED_FRAMES = 5760;

export function opusEditor({ config }: CodecStream): PacketEditor {
  const { streams, coupledStreams } = opusHeaderOf(config);
  return {
    check(data) {
      if (packetSamples(data) === 0 || isContainer(data)) throw damagedPacket(data, streams);
    },
    filler(frames, done) {
      const mode = MODES.find((each) => frameSamples(each) <= frames);
      if (mode === undefined) return undefined;
      const modes = Array.from(
        { length: streams },
        (_, stream) => mode | (stream < coupledStreams ? STEREO : 0),
      );
      const parts = modes.map(() => [done < CONCEALED_FRAMES ? new Uint8Array(0) : SILENCE]);
      return joinFrames([{ modes, parts, duration: frameSamples(mode) }]);
    },
  };
}
