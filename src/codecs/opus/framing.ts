// Opus packets do not mark their ends. These framings carry them over a socket or a serial link.

import { checkBytes, checkChoice, checkInteger } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { MAX_STREAM_BYTES, parsePacket } from '../../../bindings/opus/packet.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { type Bytes, concat, pack, readUint } from '../../core/bytes.js';
import { codedSize } from './frames.js';

/**
 * 'self-delimited' is that of RFC 6716, appendix B. The others put the length first: as an unsigned
 * integer of a width and byte order, or seven bits to a byte, highest first, as MIDI does.
 */
export type OpusFraming = 'self-delimited' | 'u8' | 'u16be' | 'u16le' | 'u32be' | 'u32le' | 'varint';

export interface OpusFramingOptions {
  readonly framing: OpusFraming;
  /** The streams in each packet: `config.streams` of the encoder. 1 by default. */
  readonly streams?: number;
}

const FRAMINGS: readonly OpusFraming[] = [
  'self-delimited',
  'u8',
  'u16be',
  'u16le',
  'u32be',
  'u32le',
  'varint',
];

function checkFraming(options: OpusFramingOptions): Required<OpusFramingOptions> {
  options = watchOptions(options, ['framing', 'streams']);
  const { framing, streams } = options;
  warnOfUnread(options);
  return {
    framing: checkChoice('framing', framing, FRAMINGS),
    streams: checkInteger('streams', streams ?? 1, 1, 255),
  };
}

function widthOf(framing: OpusFraming): number {
  return Number.parseInt(framing.slice(1), 10) / 8;
}

/** All streams of a packet but the last are self-delimited already. Gives where the last starts, and its layout. */
function lastStream(bytes: Uint8Array, streams: number, selfDelimited: boolean) {
  for (let left = streams, start = 0; ; left--) {
    const layout = parsePacket(bytes.subarray(start), selfDelimited || left > 1);
    if (typeof layout === 'string') return layout;
    if (left === 1) return { start, ...layout };
    start += layout.length;
  }
}

function selfDelimit(packet: Uint8Array, streams: number): Bytes {
  const last = lastStream(packet, streams, false);
  if (typeof last === 'string')
    throw new CodecError(
      'invalid-data',
      `These ${packet.length} bytes are no Opus packet of ${streams} stream(s).`,
    );
  const size = last.sizes[last.sizes.length - 1];
  const at = last.start + last.delimiterStart;
  const delimiter = Uint8Array.from(codedSize(size));
  return concat([packet.subarray(0, at), delimiter, packet.subarray(at)]);
}

/** The bytes to send for a packet. With a length, an empty packet can stand for a lost one. */
export function frameOpusPacket(data: BytesLike, options: OpusFramingOptions): Uint8Array<ArrayBuffer> {
  const { framing, streams } = checkFraming(options);
  const packet = checkBytes('The packet', data);
  const { length } = packet;
  const most = Math.min(256 ** (widthOf(framing) || 4) - 1, MAX_STREAM_BYTES * streams);
  if (length > most)
    throw wrongArgument(
      'The packet',
      `at most ${most} bytes in this framing (see the encoder's maxPacketBytes)`,
      packet,
    );
  if (framing === 'self-delimited') return selfDelimit(packet, streams);
  if (framing === 'varint') {
    const shifts = [21, 14, 7].filter((shift) => length >> shift);
    return concat([Uint8Array.of(...shifts.map((shift) => 128 | (length >> shift)), length & 127), packet]);
  }
  const prefix = pack([widthOf(framing), length]);
  return concat([framing.endsWith('be') ? prefix.reverse() : prefix, packet]);
}

/** Splits a stream of framed packets that arrives in chunks, cut anywhere. */
export class OpusPacketReader {
  readonly #framing: OpusFraming;
  readonly #streams: number;
  #waiting: Uint8Array = new Uint8Array(0);

  constructor(options: OpusFramingOptions) {
    ({ framing: this.#framing, streams: this.#streams } = checkFraming(options));
  }

  /** The bytes that wait for the rest of their packet. At the end of a stream, any mean that it was cut off. */
  get pendingBytes(): number {
    return this.#waiting.length;
  }

  /**
   * Returns the packets that the chunk completes. Bytes that cannot be framing throw `invalid-data`, once the
   * packets before them have been returned, and go on doing so until `reset()`.
   */
  push(chunk: BytesLike): Uint8Array<ArrayBuffer>[] {
    const packets: Bytes[] = [];
    this.#waiting = concat([this.#waiting, checkBytes('The chunk', chunk)]);
    for (;;) {
      const next = this.#framing === 'self-delimited' ? this.#takeDelimited() : this.#takePrefixed();
      if (next === 'invalid' && packets.length === 0) {
        throw new CodecError(
          'invalid-data',
          `The stream is not in the '${this.#framing}' framing, or has lost bytes.`,
        );
      }
      if (typeof next === 'string') return packets;
      packets.push(next);
    }
  }

  reset(): void {
    this.#waiting = new Uint8Array(0);
  }

  #takeDelimited(): Bytes | 'short' | 'invalid' {
    const bytes = this.#waiting;
    const last = lastStream(bytes, this.#streams, true);
    if (typeof last === 'string')
      return bytes.length > MAX_STREAM_BYTES * this.#streams + 2 ? 'invalid' : last;
    const { start, delimiterStart, payloadStart, length } = last;
    this.#waiting = bytes.subarray(start + length);
    return concat([
      bytes.subarray(0, start + delimiterStart),
      bytes.subarray(start + payloadStart, start + length),
    ]);
  }

  #takePrefixed(): Bytes | 'short' | 'invalid' {
    const bytes = this.#waiting;
    const varint = this.#framing === 'varint';
    const width = varint ? bytes.subarray(0, 4).findIndex((byte) => byte < 128) + 1 : widthOf(this.#framing);
    if (width === 0 || bytes.length < width) return bytes.length >= 4 ? 'invalid' : 'short';
    const length = varint
      ? bytes.subarray(0, width).reduce((sum, byte) => 128 * sum + (byte & 127), 0)
      : readUint(bytes, 0, width, this.#framing.endsWith('le'));
    if (length > MAX_STREAM_BYTES * this.#streams) return 'invalid';
    if (bytes.length < width + length) return 'short';
    this.#waiting = bytes.subarray(width + length);
    return concat([bytes.subarray(width, width + length)]);
  }
}
