// Writes the files of liblc3's and ETSI's programs, and G.192, whose header goes into a second file.

import { CodecError } from '../../../bindings/error.js';
import type { Muxer, MuxerFormat } from '../../core/muxer.js';
import type { CodecConfig } from '../../core/packet.js';
import type { Framing } from '../framed/framing.js';
import { LC3_FRAMING, writeLc3Header } from './header.js';

export function lc3Muxer(config: CodecConfig, framing: Framing = LC3_FRAMING): Muxer {
  const {
    codec,
    sampleRate,
    channels,
    frameDurationMs = 10,
    highResolution = false,
    packetBytes = 0,
  } = config;
  let { bitrate } = config;
  function checkSize(bytes: number): void {
    if (bytes <= framing.maxPacketBytes) return;
    const found = `${channels} channels at this bitrate make packets of ${bytes} bytes`;
    throw new CodecError('limit', `${found}, and this kind of file holds ${framing.maxPacketBytes} at most.`);
  }
  checkSize(packetBytes);
  const mode = {
    sampleRate,
    channels,
    frameDurationMs,
    highResolution,
    protected: config.protected ?? false,
  };
  const header = (length = 0) =>
    writeLc3Header({ ...mode, bitrate: bitrate ?? 0, length }, highResolution || codec === 'lc3plus');
  const hasHeader = framing === LC3_FRAMING;
  return {
    needsLength: hasHeader,
    // Packets that are copied tell their bitrate only once they come.
    needsEnd: hasHeader && bitrate === undefined,
    header: (length) => (hasHeader ? header(length) : new Uint8Array(0)),
    write: (packets) =>
      packets.flatMap(({ data, duration, padding = 0 }) => {
        checkSize(data.length);
        bitrate ||= Math.ceil((8 * data.length * sampleRate) / (duration + padding));
        return framing.pack(data);
      }),
    end: () => [],
    companion: hasHeader ? undefined : (length) => ({ suffix: '.cfg', bytes: header(length) }),
  };
}

export const lc3Format: MuxerFormat = {
  options: [],
  trims: () => ({ start: false, end: true }),
  create: ({ config }) => lc3Muxer(config),
};
