// What all flavours of `opus_encode` and `opus_decode` do: check, copy in, call, copy out.

import { elementsOf, type Floats, holdsBytes, inRange, type Shorts } from '../c-values.js';
import { isHandle, orAllocFail } from './c-handle.js';
import { OPUS_BAD_ARG } from './constants.js';
import { decodeAnyLength } from './state.js';

/** libopus pads a packet on its stack, so it is given no more room than this for each channel. */
const MAX_PACKET_BYTES = 1 << 16;

export function encode(
  st: unknown,
  kind: string,
  width: number,
  pcm: Shorts | Floats,
  frames: number,
  data: Uint8Array,
  capacity: number,
): number {
  if (!isHandle(st, kind) || !inRange(frames, 1, 2 ** 24) || !holdsBytes(data, capacity)) return OPUS_BAD_ARG;
  const elements = elementsOf(pcm, width, frames * st.channels);
  if (elements === 0) return OPUS_BAD_ARG;
  const { heap, shorts, floats } = st.methods;
  return orAllocFail(() => {
    const room = Math.min(capacity, MAX_PACKET_BYTES * st.channels);
    const input = heap.samples.reserve(elements * pcm.BYTES_PER_ELEMENT);
    const output = heap.packets.reserve(room);
    heap.put(pcm, input, elements);
    const length = (width === 2 ? shorts : floats)(st.address, input, frames, output, room);
    if (length > 0) heap.take(output, length, data);
    return length;
  });
}

export function decode(
  st: unknown,
  kind: string,
  width: number,
  data: Uint8Array | null,
  len: number,
  pcm: Shorts | Floats,
  frames: number,
  fec: number | boolean,
): number {
  if (!isHandle(st, kind) || !inRange(frames, 1, 2 ** 24) || (data !== null && !holdsBytes(data, len)))
    return OPUS_BAD_ARG;
  if (elementsOf(pcm, width, frames * st.channels) === 0 || !(typeof fec === 'boolean' || inRange(fec, 0, 1)))
    return OPUS_BAD_ARG;
  const { heap, shorts, floats } = st.methods;
  const length = data ? len : 0;
  const frameBytes = width * st.channels;
  // Only the plain decoder conceals more than 120 ms in one call, and it is given a second at a time.
  const piece = kind === 'decoder' && frames % (st.rate / 400) === 0 ? st.rate : frames;
  if (piece > st.rate && kind === 'decoder' && (fec || length === 0)) return OPUS_BAD_ARG;
  return orAllocFail(() => {
    const output = heap.samples.reserve(frames * frameBytes);
    const input = heap.packets.reserve(length);
    if (data) heap.put(data, input, length);
    const call = width === 2 ? shorts : floats;
    const count = decodeAnyLength(
      call,
      st.address,
      data ? input : 0,
      length,
      output,
      frames,
      Number(fec),
      piece,
      frameBytes,
    );
    if (count > 0) heap.take(output, (count * frameBytes) / pcm.BYTES_PER_ELEMENT, pcm);
    return count;
  });
}
