// QCP files (RFC 3625): RIFF chunks, of which "data" holds packets that each start with their rate.

import { CodecError } from '../../../bindings/error.js';
import { FRAME_SIZE, MAX_PACKET_BYTES, packetBytesOf, SAMPLE_RATE } from '../../codecs/qcelp/packets.js';
import { type Bytes, escaped, hasText, pack, readUint } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';
import type { Framing } from '../framed/framing.js';
import { type DataChunk, findData } from '../pcm/chunks.js';
import { isQcp } from '../signatures.js';

/** The first four bytes of a codec's identifier. QCELP has this one and the next. */
const QCELP = 0x5e7f6d41;
const QCELP_REST = /* @__PURE__ */ escaped('%15%b1%d0%11%ba%91%00%80%5f%b4%b9%7e');
const EVRC = 0xe689d48d;
const SMV = 0x8d7c2b75;

const FORMAT_BYTES = 150;
const PACKET_SIZE_AT = 102;
const RATE_MAP_AT = 110;

export interface QcpFile extends DataChunk {
  readonly framing: Framing;
}

function checkCodec(format: Uint8Array): void {
  if (format.length < RATE_MAP_AT + 20)
    throw new CodecError('invalid-data', 'The fmt chunk of this QCP file is missing or cut off.');
  const id = readUint(format, 2, 4, true);
  if ((id === QCELP || id === QCELP + 1) && hasText(format, 6, QCELP_REST)) return;
  const found = id === EVRC ? 'EVRC' : id === SMV ? 'SMV' : 'an unknown codec';
  throw new CodecError('unsupported', `This QCP file holds ${found}, which is not supported. QCELP 13k is.`);
}

/** The file's own map counts only for rates that the decoder does not know, which are concealed. */
function framingOf(format: Uint8Array, isFixed: boolean): Framing {
  const sizes = new Map<number, number>();
  for (let i = 0; i < Math.min(readUint(format, RATE_MAP_AT, 4, true), 8); i++)
    sizes.set(format[RATE_MAP_AT + 5 + 2 * i], 1 + format[RATE_MAP_AT + 4 + 2 * i]);
  const fixed = isFixed ? readUint(format, PACKET_SIZE_AT, 2, true) : 0;
  return {
    prefixBytes: 1,
    maxPacketBytes: MAX_PACKET_BYTES,
    recordBytes: ([rate]) => Math.max(packetBytesOf(rate) || (sizes.get(rate) ?? 1), fixed),
    packetBytes: (recordBytes) => recordBytes,
    unpack: (record) => ({ data: record.subarray(0, packetBytesOf(record[0]) || 0) }),
    pack: (packet) => [packet],
  };
}

export function* readQcp(reader: ByteReader, warn: Warn): Task<QcpFile> {
  if (!hasText(yield* reader.read(12), 8, 'QLCM'))
    throw new CodecError('invalid-data', 'This is no QCP file.');
  let format: Uint8Array = new Uint8Array(0);
  let isFixed = false;
  const layout = {
    littleEndian: true,
    wide: false,
    dataId: 'data',
    readers: {
      'fmt ': (body: Uint8Array) => {
        checkCodec(body);
        format = body;
      },
      vrat: (body: Uint8Array) => {
        isFixed = readUint(body, 0, 4, true) === 0;
      },
      cnfg() {},
      text() {},
    },
    isStart: isQcp,
    hasFormat: () => format.length > 0,
    dataSize: (stated: number) => (stated === 0xffffffff ? undefined : stated),
  };
  const chunk = yield* findData(reader, layout, warn);
  checkCodec(format);
  reader.position = chunk.start;
  return { ...chunk, framing: framingOf(format, isFixed) };
}

/** A byte of padding follows an odd number of `dataBytes`. */
export function qcpHeader(packets: number, dataBytes: number): Bytes {
  const format = pack(
    [2, 1],
    [4, QCELP],
    QCELP_REST,
    [2, 1],
    'Qcelp 13K'.padEnd(80, '\0'),
    [2, packets > 0 ? Math.round((400 * dataBytes) / packets) : 13000],
    [2, MAX_PACKET_BYTES],
    [2, FRAME_SIZE],
    [2, SAMPLE_RATE],
    [2, 16],
    [4, 5],
    Uint8Array.from([4, 3, 2, 1, 0].flatMap((rate) => [packetBytesOf(rate) - 1, rate])),
    new Uint8Array(26),
  );
  const chunks = pack('QLCMfmt ', [4, FORMAT_BYTES], format, 'vrat', [4, 8], [4, 1], [4, packets], 'data', [
    4,
    dataBytes,
  ]);
  const size = chunks.length + dataBytes + (dataBytes % 2);
  if (size >= 2 ** 32) throw new CodecError('limit', 'A QCP file holds 4 GiB at most, which is 28 days.');
  return pack('RIFF', [4, size], chunks);
}
