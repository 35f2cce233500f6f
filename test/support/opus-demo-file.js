/** The packets of a file in opus_demo's framing. */
export function parseDemoFile(file) {
  const packets = [];
  for (let at = 0; at < file.length; at += 8 + packets.at(-1).bytes.length) {
    packets.push({
      bytes: file.subarray(at + 8, at + 8 + file.readUInt32BE(at)),
      range: file.readUInt32BE(at + 4),
    });
  }
  return packets;
}
