import { checkChoice } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import type { CodecStream, PacketEditor } from '../../core/codec.js';
import { chunkFrames } from '../../pcm/planes.js';
import { codingOf, PCM_ENCODINGS } from './coding.js';

/** The byte of a silent sample, where that is not 0. */
const SILENCE: Readonly<Record<string, number>> = { unsigned: 0x80, alaw: 0xd5, mulaw: 0xff };

export function pcmEditor({ config }: CodecStream): PacketEditor {
  checkChoice('encoding', config.encoding ?? 's16le', PCM_ENCODINGS);
  if (config.places?.some((place, channel) => place !== channel))
    throw new CodecError(
      'unsupported',
      'These channels are not in WAV order, so they can be converted but not copied.',
    );
  const { kind, blockBytes, blockFrames } = codingOf(config);
  return {
    check({ length }) {
      if (length % blockBytes !== 0)
        throw new CodecError(
          'invalid-data',
          `A packet of this stream has a multiple of ${blockBytes} bytes, not ${length}.`,
        );
    },
    filler(frames) {
      const blocks = Math.floor(Math.min(frames, chunkFrames(config.channels)) / blockFrames);
      return blocks > 0 ? new Uint8Array(blocks * blockBytes).fill(SILENCE[kind] ?? 0) : undefined;
    },
    slice:
      blockFrames === 1
        ? (data, start, end) => data.subarray(start * blockBytes, end * blockBytes)
        : undefined,
  };
}
