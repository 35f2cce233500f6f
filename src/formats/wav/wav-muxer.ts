// Writes WAV files, and RF64 where they pass 4 GiB.

import { CodecError } from '../../../bindings/error.js';
import { codingOf } from '../../codecs/pcm/coding.js';
import { type Bytes, escaped, pack } from '../../core/bytes.js';
import type { TagList } from '../../core/metadata.js';
import type { Muxer, MuxerFormat, MuxerSetup } from '../../core/muxer.js';
import type { CodecConfig } from '../../core/packet.js';
import { writeId3 } from '../../metadata/id3-writer.js';
import { usualMask } from '../../pcm/speakers.js';
import { chunk, fitsInfoList, writeInfoList } from './info-list.js';

const UNKNOWN_SIZE = 0xffffffff;
const GUID_TAIL = /* @__PURE__ */ escaped('%00%00%00%00%10%00%80%00%00%aa%00%38%9b%71');
const FORMAT_TAGS: Readonly<Record<string, number>> = { float: 3, alaw: 6, mulaw: 7 };

/**
 * The plain form is used wherever it says enough, because the simplest readers know no other. Without a
 * `channelMask`, any number of channels get it.
 */
function formatOf(config: CodecConfig): Uint8Array {
  const { sampleRate, channels, channelMask, description } = config;
  const { kind, bigEndian, blockBytes } = codingOf(config);
  if (bigEndian || kind === 'ima-qt' || config.encoding === 's8')
    throw new CodecError(
      'unsupported',
      'WAV has no samples of this kind, so they can be converted but not copied.',
    );
  const [tag, bits] = [FORMAT_TAGS[kind] ?? 1, (8 * blockBytes) / channels];
  const bytesPerSecond = Math.min(sampleRate * blockBytes, UNKNOWN_SIZE);
  const common = pack([2, channels], [4, sampleRate], [4, bytesPerSecond], [2, blockBytes], [2, bits]);
  const validBits = config.bits ?? bits;
  const isUsual =
    channels <= 2 && validBits === bits && (channelMask || usualMask(channels)) === usualMask(channels);
  if (channelMask === undefined || isUsual)
    return description ?? pack([2, tag], common, tag === 1 ? '' : '\0\0');
  return (
    description ?? pack([2, 0xfffe], common, [2, 22], [2, validBits], [4, channelMask], [2, tag], GUID_TAIL)
  );
}

/** INFO is what most programs read. It has few names, so ID3 is added when some tag needs it. */
function tagChunks(tags: TagList, givenId3?: Uint8Array): Bytes {
  const zero = tags.find(([, value]) => value.includes('\0'));
  if (zero)
    throw new CodecError(
      'invalid-argument',
      `The tag ${zero[0]} has a zero character, which WAV cannot hold.`,
    );
  const id3 = givenId3 ?? (tags.every(fitsInfoList) ? undefined : writeId3(tags));
  return pack(writeInfoList(tags), id3 ? chunk('id3 ', id3) : '');
}

/**
 * A file that is expected to pass 4 GiB becomes RF64. One that does so unexpectedly gets the sizes of a stream,
 * which mean "to the end". `id3For` gives the ID3 tag for a length, in place of one that has only tags.
 */
export function wavMuxer(
  { config, metadata, length = 0 }: Omit<MuxerSetup<unknown>, 'options'>,
  id3For?: (frames: number) => Uint8Array,
): Muxer {
  const { kind, blockBytes, blockFrames } = codingOf(config);
  const bytesOf = (frames: number) => Math.ceil(frames / blockFrames) * blockBytes;
  const described = chunk('fmt ', formatOf(config));
  const tagged = (frames: number) => tagChunks(metadata.tags, id3For?.(frames));
  const long = bytesOf(length) + tagged(length).length > UNKNOWN_SIZE - 2 ** 16;
  const short = (value: number) => [4, long ? UNKNOWN_SIZE : Math.min(value, UNKNOWN_SIZE)] as const;
  let odd = 0;
  return {
    header(frames = Number.POSITIVE_INFINITY) {
      const dataBytes = bytesOf(frames);
      const fact = kind.endsWith('signed') ? '' : chunk('fact', pack(short(frames)));
      const rest = pack(described, fact, tagged(frames), 'data', short(dataBytes));
      const total = 4 + (long ? 36 : 0) + rest.length + 2 * Math.ceil(dataBytes / 2);
      const sizes = long ? chunk('ds64', pack([8, total], [8, dataBytes], [8, frames], [4, 0])) : '';
      return pack(long ? 'RF64' : 'RIFF', short(total), 'WAVE', sizes, rest);
    },
    write: (packets) =>
      packets.map(({ data }) => {
        odd ^= data.length & 1;
        return data;
      }),
    end: () => [new Uint8Array(odd)],
  };
}

export const wavFormat: MuxerFormat = {
  options: ['tags'],
  trims: (codec) => ({ start: false, end: codec === 'ms-adpcm' }),
  create: wavMuxer,
};
