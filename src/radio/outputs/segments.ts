// The segments of HLS for each format: fragmented MP4 for Opus and AAC, and bare frames for MP3.

import { adtsDescription, readAdtsHeader } from '../../codecs/aac/head.js';
import { concat, pack, packBigEndian } from '../../core/bytes.js';
import { type CodecConfig, fullDuration } from '../../core/packet.js';
import { writeInitSegment, writeMediaSegment } from '../../formats/mp4/segments.js';
import { MpegFrameReader } from '../../formats/mpeg/frames.js';
import { safeSize } from '../../metadata/id3-writer.js';
import type { Cutter } from './cutter.js';
import { transportCutter } from './transport-cutter.js';

/** Icecast may share the encoder, and the links of its Ogg stream repeat the packets before them. Those are left out. */
function packetPieces(): NonNullable<Cutter['pushPackets']> {
  let end = Number.NEGATIVE_INFINITY;
  return (packets, { sampleRate }) =>
    packets.flatMap((packet) => {
      if (packet.position < end) return [];
      end = packet.position + fullDuration(packet);
      return { bytes: packet.data, seconds: fullDuration(packet) / sampleRate };
    });
}

function mp4Cutter(): Cutter {
  const [frames, toPieces] = [new MpegFrameReader(), packetPieces()];
  let config: CodecConfig;
  let [count, time] = [0, 0];
  return {
    extension: 'm4s',
    push: (chunk) =>
      frames.push(chunk).flatMap(({ bytes, seconds }) => {
        const header = readAdtsHeader(bytes);
        if (!header) return [];
        const channels = header.channelConfig === 7 ? 8 : header.channelConfig;
        config ??= {
          codec: 'aac',
          sampleRate: header.sampleRate,
          channels,
          description: adtsDescription(header),
        };
        return { bytes: bytes.subarray(header.headerBytes), seconds };
      }),
    pushPackets(packets, own) {
      config ??= own;
      return toPieces(packets, own);
    },
    pack(pieces) {
      const start = time;
      const packets = pieces.map(({ bytes, seconds }) => {
        const packet = { data: bytes, position: time, duration: Math.round(seconds * config.sampleRate) };
        time += packet.duration;
        return packet;
      });
      return { segment: writeMediaSegment(config, packets, ++count, start), init: writeInitSegment(config) };
    },
  };
}

/** A segment of bare frames starts with an ID3 tag that has its time, in 33 bits at 90 kHz (RFC 8216, section 3.4). */
function timestampTag(seconds: number): Uint8Array {
  const body = packBigEndian('com.apple.streaming.transportStreamTimestamp\0', [
    8,
    Math.round(90_000 * seconds) % 2 ** 33,
  ]);
  const frame = pack('PRIV', safeSize(body.length), [2, 0], body);
  return pack('ID3\x04\0\0', safeSize(frame.length), frame);
}

function mp3Cutter(): Cutter {
  const frames = new MpegFrameReader();
  return {
    extension: 'mp3',
    push: (chunk) => frames.push(chunk),
    pushPackets: packetPieces(),
    pack: (pieces, startSeconds) => ({
      segment: concat([timestampTag(startSeconds), ...pieces.map(({ bytes }) => bytes)]),
    }),
  };
}

export const CUTTERS = { opus: mp4Cutter, aac: mp4Cutter, mp3: mp3Cutter, mpegts: transportCutter };
