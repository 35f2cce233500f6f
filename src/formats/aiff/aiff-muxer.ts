// Writes AIFF files, and AIFC for floats, A-law and mu-law.

import { CodecError } from '../../../bindings/error.js';
import { codingOf } from '../../codecs/pcm/coding.js';
import { type Bytes, packBigEndian, totalLength } from '../../core/bytes.js';
import type { Muxer, MuxerFormat, MuxerSetup } from '../../core/muxer.js';
import type { CodecConfig } from '../../core/packet.js';
import { writeId3Tag } from '../../metadata/id3-tag-writer.js';
import { recoded } from '../../pcm/recoding.js';
import { pcmLayout } from './apple-layout-writer.js';

const MAX_FILE_BYTES = 2 ** 32 - 1;
/** The bytes of audio that a stream of unknown length claims. sox claims as many, so readers take it to mean "to the end". */
const STREAM_BYTES = 0x7f000000;
/** The one version of AIFC is named by its date. */
const AIFC_VERSION = 0xa2805140;

/** A body of an odd size is padded within its chunk, because sox does not skip padding after one. An empty one is left out. */
function chunk(id: string, body: Uint8Array = new Uint8Array(0)): Uint8Array {
  const padding = new Uint8Array(body.length & 1);
  return body.length > 0 ? packBigEndian(id, [4, body.length + padding.length], body, padding) : body;
}

/** An integer as a float of 80 bits: an exponent, and a mantissa with its leading one. */
function extended(value: number): Bytes {
  const zeros = Math.clz32(value);
  return packBigEndian([2, 16383 + 31 - zeros], [4, value * 2 ** zeros], [4, 0]);
}

/** The bits that the COMM chunk states, and the compression type if the samples need AIFC. */
function sampleFormatOf(config: CodecConfig): { bits: number; type?: string } {
  const { kind, bits, blockBytes } = codingOf(config);
  if (kind === 'alaw' || kind === 'mulaw') return { bits: 16, type: kind === 'alaw' ? 'alaw' : 'ulaw' };
  if (kind === 'float') return { bits, type: `fl${bits}` };
  if (Math.ceil(bits / 8) * config.channels === blockBytes) return { bits };
  throw new CodecError(
    'unsupported',
    'AIFF has no samples with spare bytes, so these can be converted but not copied.',
  );
}

function aiffMuxer({ config, metadata, length }: MuxerSetup<unknown>): Muxer {
  const { sampleRate, channels } = config;
  const { kind, bigEndian, blockBytes } = codingOf(config);
  const { bits, type } = sampleFormatOf(config);
  const width = blockBytes / channels;

  /** The tags come before the audio, so that a stream has them too. */
  function headerFor(frames: number, seconds: number): Bytes {
    const dataBytes = frames * blockBytes;
    // The compression type is followed by its name for people, which is left empty.
    const common = packBigEndian(
      [2, channels],
      [4, frames],
      [2, bits],
      extended(sampleRate),
      type ? `${type}\0\0` : '',
    );
    const chunks = packBigEndian(
      type ? packBigEndian('AIFC', chunk('FVER', packBigEndian([4, AIFC_VERSION]))) : 'AIFF',
      chunk('COMM', common),
      chunk('CHAN', pcmLayout(config)),
      chunk('ID3 ', writeId3Tag(metadata, seconds)),
      'SSND',
      [4, 8 + dataBytes],
      [8, 0],
    );
    return packBigEndian('FORM', [4, chunks.length + dataBytes + (dataBytes % 2)], chunks);
  }

  const room = MAX_FILE_BYTES - headerFor(0, 0).length;
  function checkSize(dataBytes: number): void {
    if (dataBytes > room)
      throw new CodecError(
        'limit',
        'An AIFF file holds up to 4 GiB, and this audio takes more. CAF and WAV have no limit.',
      );
  }
  checkSize((length ?? 0) * blockBytes);

  let written = 0;
  let isOpenEnded = false;
  return {
    header(frames, rewritable) {
      isOpenEnded = frames === undefined && !rewritable;
      return headerFor(frames ?? Math.ceil(STREAM_BYTES / blockBytes), (frames ?? 0) / sampleRate);
    },
    write(packets) {
      const parts = packets.map(({ data }) => {
        if (kind === 'unsigned') return recoded('flipSignBits', data, 1);
        return bigEndian || width === 1 ? data : recoded('swapBytes', data, width);
      });
      written += totalLength(parts);
      checkSize(written);
      return parts;
    },
    // Where the size is not stated, a byte of padding would pass for audio.
    end: () => [new Uint8Array(isOpenEnded ? 0 : written % 2)],
  };
}

export const aiffFormat: MuxerFormat = { options: ['tags', 'pictures', 'chapters'], create: aiffMuxer };
