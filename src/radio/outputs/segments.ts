// Cuts the output of an encoder into the segments of HLS.

import { AAC_RATES } from '../../codecs/aac/head.js';
import { concat } from '../../core/bytes.js';
import { type CodecConfig, fullDuration, type Packet } from '../../core/packet.js';
import { MpegFrameReader } from '../../formats/mpeg/frames.js';

/** What a segment may start with. */
export interface Piece {
  readonly bytes: Uint8Array;
  readonly seconds: number;
}

export interface Cutter {
  readonly extension: string;
  /** A cutter takes either the bytes of ffmpeg, or the packets of Timbrel's own encoder. */
  push?(bytes: Uint8Array): Piece[];
  pushPackets?(packets: readonly Packet[], config: CodecConfig): Piece[];
  flush?(): Piece[];
  /** `init` is what a player needs before any segment. */
  pack(pieces: readonly Piece[], startSeconds: number): Promise<{ segment: Uint8Array; init?: Uint8Array }>;
}

/** Each segment is a file of its own to Mediabunny, so that nothing piles up. */
async function packMp4(
  config: AudioDecoderConfig,
  pieces: readonly Piece[],
  startSeconds: number,
): ReturnType<Cutter['pack']> {
  const { BufferTarget, CmafOutputFormat, EncodedAudioPacketSource, EncodedPacket, Output } = await import(
    'mediabunny'
  );
  const [target, initTarget] = [new BufferTarget(), new BufferTarget()];
  const output = new Output({ format: new CmafOutputFormat(), target, initTarget });
  const track = new EncodedAudioPacketSource(config.codec === 'opus' ? 'opus' : 'aac');
  output.addAudioTrack(track);
  await output.start();
  let time = startSeconds;
  for (const { bytes, seconds } of pieces) {
    await track.add(new EncodedPacket(bytes, 'key', time, seconds), { decoderConfig: config });
    time += seconds;
  }
  await output.finalize();
  return {
    segment: new Uint8Array(target.buffer as ArrayBuffer),
    init: new Uint8Array(initTarget.buffer as ArrayBuffer),
  };
}

/** Icecast may share the encoder, and its links repeat the packets before them. Those are left out. */
function opusCutter(): Cutter {
  let config: AudioDecoderConfig;
  let end = Number.NEGATIVE_INFINITY;
  return {
    extension: 'm4s',
    pushPackets(packets, { codec, sampleRate, channels, description }) {
      config ??= { codec, sampleRate, numberOfChannels: channels, description };
      return packets.flatMap((packet) => {
        if (packet.position < end) return [];
        end = packet.position + fullDuration(packet);
        return { bytes: packet.data, seconds: fullDuration(packet) / sampleRate };
      });
    },
    pack: (pieces, startSeconds) => packMp4(config, pieces, startSeconds),
  };
}

function aacCutter(): Cutter {
  const frames = new MpegFrameReader();
  let config: AudioDecoderConfig;
  return {
    extension: 'm4s',
    push: (chunk) =>
      frames.push(chunk).map(({ bytes, seconds }) => {
        const [profile, rate, layout] = [
          (bytes[2] >> 6) + 1,
          (bytes[2] >> 2) & 15,
          ((bytes[2] & 1) << 2) | (bytes[3] >> 6),
        ];
        config ??= {
          codec: `mp4a.40.${profile}`,
          sampleRate: AAC_RATES[rate],
          numberOfChannels: layout === 7 ? 8 : layout,
          description: Uint8Array.of((profile << 3) | (rate >> 1), (rate << 7) | (layout << 3)),
        };
        return { bytes: bytes.subarray(bytes[1] & 1 ? 7 : 9), seconds };
      }),
    pack: (pieces, startSeconds) => packMp4(config, pieces, startSeconds),
  };
}

const TS_BYTES = 188;
const [TS_TICKS, TS_WRAP] = [90_000, 2 ** 33];

/** The time stamp of the audio that starts in a packet of MPEG-TS. */
function timeOf(packet: Uint8Array): number | undefined {
  const start = packet.subarray(packet[3] & 0x20 ? 5 + packet[4] : 4);
  if (!(packet[1] & 0x40) || start[0] !== 0 || start[1] !== 0 || start[2] !== 1 || !(start[7] & 0x80))
    return undefined;
  return (
    ((start[9] >> 1) & 7) * 2 ** 30 +
    ((start[10] << 22) | ((start[11] >> 1) << 15) | (start[12] << 7) | (start[13] >> 1))
  );
}

const streamOf = (packet: Uint8Array) => ((packet[1] & 31) << 8) | packet[2];
/** The table of services, which would come before the two that a segment should start with. */
const SERVICE_TABLE = 17;

/** Numbers the packets of each stream anew, in place, as the tables that are repeated would break their count. */
function countOn(segment: Uint8Array, counts: Map<number, number>): Uint8Array {
  for (let at = 0; at < segment.length; at += TS_BYTES) {
    const packet = segment.subarray(at);
    // Only a packet with a payload counts.
    const count = ((counts.get(streamOf(packet)) ?? -1) + ((packet[3] >> 4) & 1)) & 15;
    counts.set(streamOf(packet), count);
    packet[3] = (packet[3] & 0xf0) | count;
  }
  return segment;
}

/** A piece runs from one time stamp to the next. Each segment starts with the tables that came before the first. */
function transportCutter(): Cutter {
  let rest: Uint8Array = new Uint8Array(0);
  let packets: Uint8Array[] = [];
  let tables: Uint8Array | undefined;
  let [time, seconds] = [0, 0];
  const counts = new Map<number, number>();
  return {
    extension: 'ts',
    push(bytes) {
      const pieces: Piece[] = [];
      for (rest = concat([rest, bytes]); rest.length >= TS_BYTES; rest = rest.subarray(TS_BYTES)) {
        const next = timeOf(rest);
        if (next !== undefined) {
          seconds = ((next - time + TS_WRAP) % TS_WRAP) / TS_TICKS;
          if (tables) pieces.push({ bytes: concat(packets), seconds });
          else
            [tables, seconds] = [concat(packets.filter((packet) => streamOf(packet) !== SERVICE_TABLE)), 0];
          [packets, time] = [[], next];
        }
        packets.push(rest.subarray(0, TS_BYTES));
      }
      return pieces;
    },
    flush: () => (tables ? [{ bytes: concat(packets), seconds }] : []),
    pack: async (pieces) => ({
      segment: countOn(concat([tables as Uint8Array, ...pieces.map(({ bytes }) => bytes)]), counts),
    }),
  };
}

export const CUTTERS = { opus: opusCutter, aac: aacCutter, mpegts: transportCutter };
