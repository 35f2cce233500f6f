import { CodecError } from '../../../bindings/error.js';
import { type Bytes, escaped, pack } from '../bytes.js';
import { writeId3 } from '../id3-writer.js';
import { usualMask } from '../speakers.js';
import type { TagList } from '../tags.js';
import { chunk, fitsInfoList, writeInfoList } from './info-list.js';

export interface WavFormat {
  readonly sampleRate: number;
  readonly channels: number;
  /** Without it, any number of channels get the plain header. */
  readonly channelMask?: number;
  readonly bits: number;
  readonly float: boolean;
}

const UNKNOWN_SIZE = 0xffffffff;
const GUID_TAIL = /* @__PURE__ */ escaped('%00%00%00%00%10%00%80%00%00%aa%00%38%9b%71');

/** The plain form wherever it says enough, because the simplest readers know no other. */
function formatChunk({ sampleRate, channels, channelMask, bits, float }: WavFormat): Bytes {
  const tag = float ? 3 : 1;
  const block = (channels * bits) / 8;
  const bytesPerSecond = Math.min(sampleRate * block, UNKNOWN_SIZE);
  const common = pack([2, channels], [4, sampleRate], [4, bytesPerSecond], [2, block], [2, bits]);
  if (
    channelMask === undefined ||
    (channels <= 2 && (channelMask || usualMask(channels)) === usualMask(channels))
  )
    return chunk('fmt ', pack([2, tag], common, float ? '\0\0' : ''));
  return chunk('fmt ', pack([2, 0xfffe], common, [2, 22], [2, bits], [4, channelMask], [2, tag], GUID_TAIL));
}

/** INFO is what most programs read. It has few names, so ID3 is added when some tag needs it. */
function tagChunks(tags: TagList): Bytes {
  const zero = tags.find(([, value]) => value.includes('\0'));
  if (zero)
    throw new CodecError(
      'invalid-argument',
      `The tag ${zero[0]} has a zero character, which WAV cannot hold.`,
    );
  return pack(writeInfoList(tags), tags.every(fitsInfoList) ? '' : chunk('id3 ', writeId3(tags)));
}

/**
 * Returns a function that gives the header for a length, always of one size so that it can be
 * overwritten. A file that is expected to pass 4 GiB becomes RF64. One that does so unexpectedly gets the
 * sizes of a stream, which mean "to the end".
 */
export function wavHeader(format: WavFormat, tags: TagList, expectedFrames = 0): (frames?: number) => Bytes {
  const block = (format.channels * format.bits) / 8;
  const described = formatChunk(format);
  const tagged = tagChunks(tags);
  const long = expectedFrames * block + tagged.length > UNKNOWN_SIZE - 2 ** 16;
  return (frames = Number.POSITIVE_INFINITY) => {
    const short = (value: number) => [4, long ? UNKNOWN_SIZE : Math.min(value, UNKNOWN_SIZE)] as const;
    const dataBytes = frames * block;
    const rest = pack(
      described,
      format.float ? chunk('fact', pack(short(frames))) : '',
      tagged,
      'data',
      short(dataBytes),
    );
    const total = 4 + (long ? 36 : 0) + rest.length + 2 * Math.ceil(dataBytes / 2);
    const sizes = long ? chunk('ds64', pack([8, total], [8, dataBytes], [8, frames], [4, 0])) : '';
    return pack(long ? 'RF64' : 'RIFF', short(total), 'WAVE', sizes, rest);
  };
}
