// Makes silent FLAC frames, and gives frames new numbers (RFC 9639, section 9).

import { CodecError } from '../../../bindings/error.js';
import { type Bytes, concat } from '../../core/bytes.js';
import type { CodecStream, PacketEditor } from '../../core/codec.js';
import { crc8, crc16 } from './checksums.js';
import { BITS, describeFlac, RATES, readFrameHeader, type StreamInfo, streamInfoOf } from './head.js';

/** A number of up to 36 bits, coded like a character of UTF-8. */
function codedNumber(number: number): number[] {
  if (number < 128) return [number];
  const bytes: number[] = [];
  let rest = number;
  for (; rest >= 64 >> bytes.length; rest = Math.floor(rest / 64)) bytes.unshift(128 | (rest % 64));
  return [((0xff80 >> bytes.length) & 255) | rest, ...bytes];
}

/** Joins a header and the subframes, and adds the checksum of each. */
function sealFrame(header: readonly number[], subframes: Uint8Array): Bytes {
  const frame = concat([
    Uint8Array.of(...header, crc8(Uint8Array.from(header))),
    subframes,
    new Uint8Array(2),
  ]);
  const crc = crc16(frame.subarray(0, -2));
  frame.set([crc >> 8, crc], frame.length - 2);
  return frame;
}

/** The code of a rate in a frame's header, and the bytes that go with it. The code 0 points to STREAMINFO. */
function codedRate(rate: number): number[] {
  if (RATES.includes(rate)) return [RATES.indexOf(rate)];
  if (rate < 2 ** 16) return [13, rate >> 8, rate & 255];
  return rate % 10 === 0 && rate < 10 * 2 ** 16 ? [14, (rate / 10) >> 8, (rate / 10) & 255] : [0];
}

/** Each channel is a constant subframe of the value 0, which is nothing but zero bits. */
function silentFrame({ sampleRate, channels, bits, blockSize }: StreamInfo, size: number): Bytes {
  // The header states the rate and the bits as encoders do, because ffmpeg takes a frame that does not for damage.
  const [rateCode, ...rateBytes] = codedRate(sampleRate);
  const header = [
    0xff,
    blockSize ? 0xf8 : 0xf9,
    0x70 | rateCode,
    ((channels - 1) << 4) | (Math.max(BITS.indexOf(bits), 0) << 1),
    0,
    (size - 1) >> 8,
    (size - 1) & 255,
    ...rateBytes,
  ];
  return sealFrame(header, new Uint8Array(Math.ceil((channels * (8 + bits)) / 8)));
}

export function flacEditor({ config }: CodecStream): PacketEditor {
  const info = streamInfoOf(config);
  return {
    partDescription: describeFlac(config, 0),
    check(data) {
      if (!readFrameHeader(data, info))
        throw new CodecError('invalid-data', `These ${data.length} bytes are no FLAC frame of this stream.`);
    },
    filler(frames) {
      const size = info.blockSize ?? Math.min(frames, info.maxBlockSize);
      return size >= 16 && size <= frames ? silentFrame(info, size) : undefined;
    },
    moveTo(data, frames) {
      const header = readFrameHeader(data, info);
      // A frame that is damaged keeps its wrong checksum, so that a decoder still finds the damage.
      if (!header || header.start === frames || crc16(data) !== 0) return data;
      const countsFrames = (data[1] & 1) === 0 && info.blockSize !== undefined;
      const number = countsFrames ? Math.ceil(frames / (info.blockSize || header.size)) : frames;
      const afterNumber = 4 + Math.max(Math.clz32(~(data[4] << 24)), 1);
      return sealFrame(
        [...data.subarray(0, 4), ...codedNumber(number), ...data.subarray(afterNumber, header.bytes - 1)],
        data.subarray(header.bytes, -2),
      );
    },
  };
}
