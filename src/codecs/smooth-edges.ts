// Lets the tracks of an album join without a click. An encoder that has silence around a track codes a step at each of
// its ends, and the step's ringing and noise reach into the audio. So the audio is continued for a few milliseconds on
// both sides, in the delay and the padding that a player leaves out.

import type { EncoderFactory, PacketEncoder } from '../core/codec.js';
import { type Packet, trimmedAt } from '../core/packet.js';
import { joinPlanes, newPlanes, type Planes, slicePlanes } from '../pcm/planes.js';
import { type ExtrapolatorHeap, KNOWN_FRAMES, Tail } from './tail.js';

/** The samples by which the audio is continued, while it fades out. */
const EDGE_FRAMES = 256;

const reversed = (planes: readonly Float32Array[]): Planes => planes.map((plane) => plane.slice().reverse());

/** Returns `frames` samples that lead up to the start of some audio. */
function leadUpTo(start: readonly Float32Array[], frames: number, heap: ExtrapolatorHeap): Planes {
  const backwards = new Tail(start.length, heap);
  backwards.add(reversed(slicePlanes(start, 0, KNOWN_FRAMES)));
  const silence = newPlanes(start.length, frames - EDGE_FRAMES);
  return joinPlanes([silence, reversed(backwards.extrapolate(EDGE_FRAMES))], start.length);
}

function smoothed(encoder: PacketEncoder, heap: ExtrapolatorHeap, droppedFrames: number): PacketEncoder {
  const { channels } = encoder.input;
  const leadFrames = droppedFrames || EDGE_FRAMES;
  const delay = (encoder.config.delay ?? 0) + leadFrames - droppedFrames;
  const tail = new Tail(channels, heap);
  /** The first samples wait here until there are enough to tell what might have come before them. */
  let start: Planes | undefined = newPlanes(channels, 0);
  let length = 0;

  const placed = (packets: readonly Packet[]) =>
    packets
      .map((packet) => ({ ...packet, position: packet.position - leadFrames }))
      .filter(({ position }) => position >= -delay);

  function begin(planes: Planes): Packet[] {
    start = undefined;
    return [...encoder.encode(leadUpTo(planes, leadFrames, heap)), ...encoder.encode(planes)];
  }

  return {
    ...encoder,
    config: { ...encoder.config, delay },
    encode(planes) {
      length += planes[0].length;
      tail.add(planes);
      if (!start) return placed(encoder.encode(planes));
      start = joinPlanes([start, planes], channels);
      return length < KNOWN_FRAMES ? [] : placed(begin(start));
    },
    end: () =>
      placed([
        ...(start ? begin(start) : []),
        ...encoder.encode(tail.extrapolate(EDGE_FRAMES)),
        ...encoder.end(),
      ])
        .filter(({ position }) => position < length)
        .map((packet) => trimmedAt(packet, length)),
  };
}

/**
 * What leads up to the audio adds to the codec's delay. A codec whose first packet can be left out keeps its delay, if
 * it names the samples of a packet as `droppedFrames`.
 */
export function withSmoothEdges<Options>(
  factory: EncoderFactory<Options>,
  heap: ExtrapolatorHeap,
  droppedFrames = 0,
): EncoderFactory<Options> {
  return {
    ...factory,
    create: (source, options) => smoothed(factory.create(source, options), heap, droppedFrames),
  };
}
