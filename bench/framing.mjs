// How the benchmark's input is cut up, which is done before the clock starts.

/**
 * The whole frames of interleaved 16-bit samples.
 * @param {Uint8Array} bytes
 * @param {number} length the samples of all channels in a frame
 */
export function framesOf({ buffer, byteOffset, byteLength }, length) {
  return Array.from(
    { length: Math.floor(byteLength / 2 / length) },
    (_, i) => new Int16Array(buffer, byteOffset + 2 * length * i, length),
  );
}

/**
 * Puts a little-endian length of `width` bytes before each packet.
 * @param {readonly Uint8Array[]} packets
 */
export function joinPackets(packets, width = 2) {
  const bytes = new Uint8Array(packets.reduce((sum, { length }) => sum + width + length, 0));
  let at = 0;
  for (const packet of packets) {
    for (let i = 0; i < width; i++) bytes[at++] = packet.length >> (8 * i);
    bytes.set(packet, at);
    at += packet.length;
  }
  return bytes;
}

/** @param {Uint8Array} bytes */
export function splitPackets(bytes, width = 2) {
  const packets = [];
  for (let at = 0; at < bytes.length; ) {
    const end = at + width + bytes.subarray(at, at + width).reduceRight((sum, byte) => 256 * sum + byte, 0);
    packets.push(bytes.subarray(at + width, end));
    at = end;
  }
  return packets;
}

/** @param {Uint8Array} bytes the floats of one channel, and then those of the other */
export function stereoPlanes({ buffer, length }) {
  return [0, length / 2].map((start) => new Float32Array(buffer, start, length / 8));
}
