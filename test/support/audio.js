import { expect } from 'vitest';
import { join, peakError, range, synthesize } from './signals.js';

/** Each channel is other music. */
export function music(sampleRate, channels, seconds) {
  return { sampleRate, channelData: range(channels, (seed) => synthesize(sampleRate, seconds, seed + 1)) };
}

/** The chunks of a reader, from its position on. */
export async function chunksOf(reader) {
  const chunks = [];
  for await (const chunk of reader) chunks.push(chunk);
  return chunks;
}

export const channelOf = (chunks, channel = 0) => join(chunks.map(({ channelData }) => channelData[channel]));

/** A source that counts the bytes that are read from it. */
export function counted(bytes) {
  const source = {
    size: bytes.length,
    bytesRead: 0,
    closed: 0,
    read(offset, length) {
      const part = bytes.subarray(offset, offset + length);
      source.bytesRead += part.length;
      return part;
    },
    close: () => void source.closed++,
  };
  return source;
}

export async function* trickle(bytes, size = 999) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Seeks to the ends and to random places, and compares with the audio that was decoded straight through. */
export async function expectExactSeeks(reader, channelData, random, tolerance, count = 12) {
  const { length } = channelData[0];
  expect(reader.info.length).toBe(length);
  for (const position of [length - 1, 0, ...range(count, () => random.int(0, length - 1))]) {
    await reader.seek(position);
    const chunk = await reader.read(700);
    expect(chunk.position).toBe(position);
    chunk.channelData.forEach((plane, channel) => {
      expect(
        peakError(plane, channelData[channel].subarray(position, position + plane.length)),
        `at ${position}`,
      ).toBeLessThanOrEqual(tolerance);
    });
  }
  await reader.seek(length);
  expect(await reader.read()).toBeNull();
}
