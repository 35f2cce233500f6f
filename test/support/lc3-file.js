/** The header's fields and the packets of a .lc3 file. */
export function parseLc3File(bytes) {
  const file = Buffer.from(bytes);
  const headerBytes = file.readUInt16LE(2);
  const packets = [];
  for (let at = headerBytes; at < file.length; at += 2 + packets.at(-1).length) {
    packets.push(file.subarray(at + 2, at + 2 + file.readUInt16LE(at)));
  }
  return { header: file.subarray(0, headerBytes), packets };
}

export function joinLc3File(header, packets) {
  return Buffer.concat([
    header,
    ...packets.flatMap((packet) => [Uint8Array.of(packet.length, packet.length >> 8), packet]),
  ]);
}
