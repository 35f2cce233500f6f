// The file of liblc3's and ETSI's programs: a header of 16-bit fields, then each packet after its length.

import { CodecError } from '../../../bindings/error.js';
import { type Bytes, pack, readUint } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import type { Framing } from '../framed/framing.js';
import { isLc3File, LC3_SIGNATURE } from '../signatures.js';

export interface Lc3Header {
  readonly sampleRate: number;
  readonly bitrate: number;
  readonly channels: number;
  readonly frameDurationMs: number;
  /** Whether the packets have LC3plus's error protection. */
  readonly protected: boolean;
  /** The samples of each channel, without delay and padding. */
  readonly length: number;
  readonly highResolution: boolean;
}

const SHORT_HEADER = 18;

export function* readLc3Header(reader: ByteReader): Task<Lc3Header> {
  const start = yield* reader.peek(4);
  if (!isLc3File(start)) throw new CodecError('invalid-data', 'This is no LC3 file.');
  const size = readUint(start, 2, 2, true) || 0;
  const bytes = yield* reader.readExactly(Math.max(size, SHORT_HEADER), 'its LC3 header');
  if (size < SHORT_HEADER)
    throw new CodecError('invalid-data', `An LC3 header has 18 bytes or more, but this one claims ${size}.`);
  const field = (index: number, length = 2) => readUint(bytes, 2 * index, length, true);
  return {
    sampleRate: 100 * field(2),
    bitrate: 100 * field(3),
    channels: field(4),
    frameDurationMs: field(5) / 100,
    protected: field(6) !== 0,
    length: field(7, 4),
    highResolution: size >= 20 && field(9) !== 0,
  };
}

/** Whether LC3's decoder cannot play such a file. Returns the reason. */
export function lc3plusFeatureOf({
  frameDurationMs,
  highResolution,
  ...header
}: Lc3Header): string | undefined {
  if (header.protected) return 'error protection';
  return frameDurationMs === 1.25 || (frameDurationMs === 7.5 && highResolution)
    ? `frames of ${frameDurationMs} ms`
    : undefined;
}

/** Older readers of LC3 know only the short header, which has no field for high resolution. */
export function writeLc3Header(header: Lc3Header, isLong = header.highResolution): Bytes {
  if (header.length >= 2 ** 32) {
    const hours = Math.floor(2 ** 32 / header.sampleRate / 3600);
    throw new CodecError('limit', `An LC3 file at ${header.sampleRate} Hz holds ${hours} hours at most.`);
  }
  return pack(
    [2, LC3_SIGNATURE],
    [2, isLong ? 20 : SHORT_HEADER],
    [2, header.sampleRate / 100],
    [2, Math.min(Math.floor(header.bitrate / 100), 0xffff)],
    [2, header.channels],
    [2, header.frameDurationMs * 100],
    [2, Number(header.protected)],
    [4, header.length],
    isLong ? [2, Number(header.highResolution)] : '',
  );
}

export const LC3_FRAMING: Framing = {
  prefixBytes: 2,
  maxPacketBytes: 0xffff,
  recordBytes: (prefix) => 2 + readUint(prefix, 0, 2, true),
  packetBytes: (recordBytes) => recordBytes - 2,
  unpack: (record) => ({ data: record.subarray(2) }),
  pack: (packet) => [Uint8Array.of(packet.length, packet.length >> 8), packet],
};
