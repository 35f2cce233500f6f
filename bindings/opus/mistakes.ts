// What people pass to a decoder that is no Opus packet.

import { CodecError } from '../error.js';

const WHOLE_FILE = 'To decode a file, use decodeAudio.';

/** By the first four bytes. */
const CONTAINERS: ReadonlyMap<number, string> = /* @__PURE__ */ new Map([
  [0x4f676753, `This is an Ogg page, not an Opus packet. ${WHOLE_FILE}`],
  [0x1a45dfa3, `This is the start of a WebM file, as MediaRecorder makes, not an Opus packet. ${WHOLE_FILE}`],
  [0x52494646, `This is a WAV file, not an Opus packet. ${WHOLE_FILE}`],
  [
    0x4f707573,
    'This is the OpusHead or OpusTags header of an Ogg stream. Audio starts with its third packet.',
  ],
]);

function signatureOf(packet: Uint8Array): number {
  return packet.length < 4 ? 0 : (packet[0] << 24) | (packet[1] << 16) | (packet[2] << 8) | packet[3];
}

/** A WebM header and a WAV file's would pass for packets. */
export function isContainer(packet: Uint8Array): boolean {
  return CONTAINERS.has(signatureOf(packet));
}

export function damagedPacket(packet: Uint8Array, streams: number): CodecError {
  const cure =
    'Pass exactly one packet, with no RTP header or length before it (OpusPacketReader splits a byte stream), ' +
    'or null to conceal it.';
  const found = `These ${packet.length} bytes are no Opus packet${streams > 1 ? ` of ${streams} streams` : ''}.`;
  return new CodecError('invalid-data', CONTAINERS.get(signatureOf(packet)) ?? `${found} ${cure}`);
}
