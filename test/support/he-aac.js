// Makes HE-AAC streams out of AAC-LC packets and SBR payloads.

import { readAdtsHeader } from '#dist/src/codecs/aac/head.js';
import { field } from './sbr-writer.js';
import { join } from './signals.js';

const RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000];

const toBits = (bytes) => Array.from(bytes, (byte) => field(byte, 8)).join('');
export const toBytes = (bits) =>
  Uint8Array.from(bits.match(/.{1,8}/g), (byte) => Number.parseInt(byte.padEnd(8, '0'), 2));

/** The packets of an ADTS file. */
export function splitAdts(bytes) {
  const packets = [];
  for (let at = 0; at < bytes.length; ) {
    const header = readAdtsHeader(bytes, at);
    packets.push(bytes.subarray(at + header.headerBytes, at + header.bytes));
    at += header.bytes;
  }
  return packets;
}

export function joinAdts(packets, coreRate, channels) {
  const start = `1111111111110001${field(1, 2)}${field(RATES.indexOf(coreRate), 4)}0${field(channels, 3)}0000`;
  return join(
    packets.flatMap((packet) => [toBytes(`${start}${field(packet.length + 7, 13)}1111111111100`), packet]),
  );
}

/** The AudioSpecificConfig that signals SBR, and with `hasStereo` parametric stereo, explicitly. */
export function heDescription({
  coreRate,
  channels,
  sampleRate = 2 * coreRate,
  hasStereo,
  frameLength = 1024,
}) {
  const rate = (hz) => field(RATES.indexOf(hz), 4);
  const core = `${field(2, 5)}${field(frameLength === 960, 1)}00`;
  return toBytes(
    field(hasStereo ? 29 : 5, 5) + rate(coreRate) + field(channels, 4) + rate(sampleRate) + core,
  );
}

/** Puts a fill element with an SBR payload before the end of a packet. */
export function withSbr(packet, payload, hasCrc = false) {
  const data = field(hasCrc ? 14 : 13, 4) + (hasCrc ? field(0, 10) : '') + payload;
  const bytes = Math.ceil(data.length / 8);
  if (bytes > 269) throw new Error('The payload is too long for a fill element.');
  const count = bytes < 15 ? field(bytes, 4) : field(15, 4) + field(bytes - 14, 8);
  return toBytes(`${toBits(packet).replace(/1110*$/, '')}110${count}${data.padEnd(8 * bytes, '0')}111`);
}
