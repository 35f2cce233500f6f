/// <reference lib="esnext.disposable" preserve="true" />
// The repacketizer and the padding functions of opus.h, which are in the encoding module.

import { Block } from '../block.js';
import { areInts, holdsBytes, inRange } from '../c-values.js';
import { type OpusHandle, orAllocFail } from './c-handle.js';
import { OPUS_BAD_ARG, OPUS_OK } from './constants.js';
import { encoderHeap } from './encoders.js';
import { parsePacket } from './packet.js';

export type opus_repacketizer_t = OpusHandle<'repacketizer'>;

// libopus copies a packet that it pads to its stack, and lists the extensions in padding there.
const MAX_PADDED_BYTES = 1 << 17;
const MAX_EXTENSION_BYTES = 1 << 14;

class Repacketizer extends Block {
  readonly kind = 'repacketizer';
  /** The C state points into these copies. */
  readonly packets: Block[] = [];
  extensionBytes = 0;

  clear(): this {
    for (const packet of this.packets.splice(0)) packet.dispose();
    this.extensionBytes = 0;
    encoderHeap().wasm.opus_repacketizer_init(this.address);
    return this;
  }

  override dispose(): void {
    if (this.address !== 0) this.clear();
    super.dispose();
  }
}

function isLive(rp: unknown): rp is Repacketizer {
  return rp instanceof Repacketizer && rp.address !== 0;
}

/** The bytes in the padding of a packet's streams that are not zero. */
function extensionBytes(packet: Uint8Array, streams: number): number {
  let count = 0;
  for (let left = streams, rest = packet; left > 0; left--) {
    const layout = parsePacket(rest, left > 1);
    if (typeof layout === 'string') break;
    const start = layout.sizes.reduce((sum, size) => sum + size, layout.payloadStart);
    count += rest.subarray(start, layout.length).filter(Boolean).length;
    rest = rest.subarray(layout.length);
  }
  return count;
}

export function opus_repacketizer_get_size(): number {
  return encoderHeap().wasm.opus_repacketizer_get_size();
}

export function opus_repacketizer_create(): opus_repacketizer_t {
  return new Repacketizer(encoderHeap(), opus_repacketizer_get_size()).clear();
}

export function opus_repacketizer_init(rp: opus_repacketizer_t | null): opus_repacketizer_t | null {
  return isLive(rp) ? rp.clear() : null;
}

export function opus_repacketizer_destroy(rp: opus_repacketizer_t | null): void {
  if (isLive(rp)) rp.dispose();
}

/** The packet is copied, so unlike in C its array may be used again. */
export function opus_repacketizer_cat(rp: opus_repacketizer_t | null, data: Uint8Array, len: number): number {
  if (!isLive(rp) || !holdsBytes(data, len)) return OPUS_BAD_ARG;
  const extensions = rp.extensionBytes + extensionBytes(data.subarray(0, len), 1);
  if (extensions > MAX_EXTENSION_BYTES) return OPUS_BAD_ARG;
  const heap = encoderHeap();
  return orAllocFail(() => {
    const copy = new Block(heap, len);
    heap.put(data, copy.address, len);
    const code = heap.wasm.opus_repacketizer_cat(rp.address, copy.address, len);
    if (code === OPUS_OK) {
      rp.packets.push(copy);
      rp.extensionBytes = extensions;
    } else copy.dispose();
    return code;
  });
}

export function opus_repacketizer_get_nb_frames(rp: opus_repacketizer_t | null): number {
  return isLive(rp) ? encoderHeap().wasm.opus_repacketizer_get_nb_frames(rp.address) : OPUS_BAD_ARG;
}

/** Runs a function on a copy of the first `length` bytes, and copies as many back as `outLength` says. */
function inPlace(
  data: Uint8Array,
  length: number,
  room: number,
  call: (at: number) => number,
  outLength?: number,
): number {
  const heap = encoderHeap();
  return orAllocFail(() => {
    const address = heap.packets.reserve(room);
    heap.put(data, address, length);
    const result = call(address);
    if (result >= 0) heap.take(address, outLength ?? result, data);
    return result;
  });
}

export function opus_repacketizer_out_range(
  rp: opus_repacketizer_t | null,
  begin: number,
  end: number,
  data: Uint8Array,
  maxlen: number,
): number {
  if (!isLive(rp) || !areInts(begin, end) || !holdsBytes(data, maxlen)) return OPUS_BAD_ARG;
  return inPlace(data, 0, maxlen, (at) =>
    encoderHeap().wasm.opus_repacketizer_out_range(rp.address, begin, end, at, maxlen),
  );
}

export function opus_repacketizer_out(
  rp: opus_repacketizer_t | null,
  data: Uint8Array,
  maxlen: number,
): number {
  return opus_repacketizer_out_range(rp, 0, opus_repacketizer_get_nb_frames(rp), data, maxlen);
}

export function opus_multistream_packet_pad(
  data: Uint8Array,
  len: number,
  new_len: number,
  nb_streams: number,
): number {
  if (!holdsBytes(data, new_len) || !inRange(nb_streams, 1, 255) || !inRange(len, 1, MAX_PADDED_BYTES))
    return OPUS_BAD_ARG;
  if (len > new_len || extensionBytes(data.subarray(0, len), nb_streams) > MAX_EXTENSION_BYTES)
    return OPUS_BAD_ARG;
  return inPlace(
    data,
    len,
    new_len,
    (at) => encoderHeap().wasm.opus_multistream_packet_pad(at, len, new_len, nb_streams),
    new_len,
  );
}

export function opus_packet_pad(data: Uint8Array, len: number, new_len: number): number {
  return opus_multistream_packet_pad(data, len, new_len, 1);
}

export function opus_multistream_packet_unpad(data: Uint8Array, len: number, nb_streams: number): number {
  if (!holdsBytes(data, len) || !inRange(nb_streams, 1, 255)) return OPUS_BAD_ARG;
  return inPlace(data, len, len, (at) =>
    encoderHeap().wasm.opus_multistream_packet_unpad(at, len, nb_streams),
  );
}

export function opus_packet_unpad(data: Uint8Array, len: number): number {
  return opus_multistream_packet_unpad(data, len, 1);
}
