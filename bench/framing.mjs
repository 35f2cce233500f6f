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
 * Puts a 16-bit length before each packet.
 * @param {Uint8Array[]} packets
 */
export function joinPackets(packets) {
  const bytes = new Uint8Array(packets.reduce((sum, { length }) => sum + 2 + length, 0));
  let at = 0;
  for (const packet of packets) {
    bytes.set([packet.length, packet.length >> 8], at);
    bytes.set(packet, at + 2);
    at += 2 + packet.length;
  }
  return bytes;
}

/** @param {Uint8Array} bytes */
export function splitPackets(bytes) {
  const packets = [];
  for (let at = 0; at < bytes.length; ) {
    const end = at + 2 + bytes[at] + 256 * bytes[at + 1];
    packets.push(bytes.subarray(at + 2, end));
    at = end;
  }
  return packets;
}

/** @param {Uint8Array} bytes the floats of one channel, and then those of the other */
export function stereoPlanes({ buffer, length }) {
  return [0, length / 2].map((start) => new Float32Array(buffer, start, length / 8));
}
