// Makes silent FLAC frames, and gives frames new numbers (RFC 9639, section 9).

import { CodecError } from '../../../bindings/error.js';
import { type Bytes, concat } from '../../core/bytes.js';
import type { CodecStream, PacketEditor } from '../../core/codec.js';
import { crc8, crc16 } from './checksums.js';
import { writeCodedNumber, writeFrameHeader } from './frame-header.js';
import { describeFlac, MAX_FRAME_HEADER, readFrameHeader, type StreamInfo, streamInfoOf } from './head.js';

/** Joins a header that ends in its checksum and the subframes, and adds the checksum of the whole. */
function sealFrame(header: Uint8Array, subframes: Uint8Array): Bytes {
  const frame = concat([header, subframes, new Uint8Array(2)]);
  const crc = crc16(frame.subarray(0, -2));
  frame.set([crc >> 8, crc], frame.length - 2);
  return frame;
}

/** Each channel is a constant subframe of the value 0, which is nothing but zero bits. */
function silentFrame(info: StreamInfo, size: number): Bytes {
  const { channels, bits } = info;
  const header = new Uint8Array(MAX_FRAME_HEADER);
  const length = writeFrameHeader(header, info, 0, size, channels - 1);
  return sealFrame(header.subarray(0, length), new Uint8Array(Math.ceil((channels * (8 + bits)) / 8)));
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
      const moved = new Uint8Array(MAX_FRAME_HEADER);
      moved.set(data.subarray(0, 4));
      const at = writeCodedNumber(moved, number);
      moved.set(data.subarray(afterNumber, header.bytes - 1), at);
      const end = at + header.bytes - 1 - afterNumber;
      moved[end] = crc8(moved, end);
      return sealFrame(moved.subarray(0, end + 1), data.subarray(header.bytes, -2));
    },
  };
}
