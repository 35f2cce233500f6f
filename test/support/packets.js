import { createPacketWriter, decodeAudio, openPackets } from 'timbrel';

/** The config and all the packets of a file. */
export async function readPackets(source, options) {
  const reader = await openPackets(source, options);
  const packets = [];
  for await (const packet of reader) packets.push(packet);
  await reader.close();
  return { config: reader.config, packets, warnings: reader.warnings };
}

export async function writePackets({ config, packets }, options) {
  const writer = await createPacketWriter(config, options);
  for (const packet of packets) await writer.write(packet);
  return writer.end();
}

/** Leaves out the packets that start between two positions. */
export const withGap = ({ config, packets }, start, end) => ({
  config,
  packets: packets.filter(({ position }) => position < start || position >= end),
});

/** A target that cannot seek, and the bytes that it has been sent. */
export function liveTarget() {
  const parts = [];
  return {
    target: new WritableStream({ write: (bytes) => void parts.push(bytes) }),
    sent: () => Buffer.concat(parts),
  };
}

export const lengthOf = async (source, options) => (await decodeAudio(source, options)).channelData[0].length;
