// Ogg Skeleton: a stream of headers alone, which describes the other streams of its link.

import { checkBytes, checkInteger } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { type Bytes, hasText, pack, readUint } from '../../core/bytes.js';
import { decodeText, encodeText } from '../../core/text.js';

export interface SkeletonTrack {
  readonly serial: number;
  readonly headerPackets: number;
  /** Granules per second, as a fraction. */
  readonly granuleRate: readonly [numerator: number, denominator: number];
  /** These three are 0 by default: the first granule, the packets to decode before a target, and a granule's low bits. */
  readonly startGranule?: number;
  readonly preRoll?: number;
  readonly granuleShift?: number;
  /** As in HTTP. Each track needs a Content-Type. */
  readonly fields: Readonly<Record<string, string>>;
}

/** Where the fields of a track start, counted from after the signature. */
const FIELDS_OFFSET = 44;

function fieldLines(fields: SkeletonTrack['fields']): string {
  const entries = Object.entries(fields ?? {});
  const type = entries.find(([name]) => name.toLowerCase() === 'content-type');
  if (!type) throw wrongArgument('fields', "an object such as { 'Content-Type': 'audio/vorbis' }", fields);
  return [type, ...entries.filter((entry) => entry !== type)]
    .map(([name, value]) => {
      if (/^[!-9;-~]+$/.test(name) && typeof value === 'string' && !/[\r\n]/.test(value))
        return `${name}: ${value}\r\n`;
      throw wrongArgument(
        'A field',
        'a name without spaces or ":", and one line of text',
        `${name}: ${value}`,
      );
    })
    .join('');
}

function encodeTrack(track: SkeletonTrack): Bytes {
  const {
    serial,
    headerPackets,
    granuleRate,
    startGranule = 0,
    preRoll = 0,
    granuleShift = 0,
    fields,
  } = track ?? {};
  const field = (name: string, value: unknown, bytes: number, least = 0) =>
    [bytes, checkInteger(name, value, least, Math.min(256 ** bytes - 1, Number.MAX_SAFE_INTEGER))] as const;
  return pack(
    'fisbone\0',
    [4, FIELDS_OFFSET],
    field('serial', serial, 4),
    field('headerPackets', headerPackets, 4),
    field('granuleRate[0]', granuleRate?.[0], 8, 1),
    field('granuleRate[1]', granuleRate?.[1], 8, 1),
    field('startGranule', startGranule, 8),
    field('preRoll', preRoll, 4),
    [4, checkInteger('granuleShift', granuleShift, 0, 63)],
    encodeText(fieldLines(fields)),
  );
}

/**
 * Returns the packets of a Skeleton 3.0 stream, which all have granule 0. The first starts the link. The last is
 * empty, and comes after the headers of all streams and before their data.
 */
export function encodeSkeleton(tracks: readonly SkeletonTrack[]): Uint8Array<ArrayBuffer>[] {
  if (!Array.isArray(tracks)) throw wrongArgument('The tracks', 'an array', tracks);
  const zeroTime = pack([8, 0], [8, 1000]);
  return [
    pack('fishead\0', [2, 3], [2, 0], zeroTime, zeroTime, new Uint8Array(20)),
    ...tracks.map(encodeTrack),
    pack(),
  ];
}

/** Returns the tracks that the packets of a Skeleton stream describe. Its other packets are passed over. */
export function decodeSkeleton(packets: readonly BytesLike[]): Required<SkeletonTrack>[] {
  if (!Array.isArray(packets)) throw wrongArgument('The packets', 'an array', packets);
  return packets
    .map((packet) => checkBytes('A packet', packet))
    .filter((packet) => hasText(packet, 0, 'fisbone\0'))
    .map((packet) => {
      const number = (at: number, bytes: number) => readUint(packet, at, bytes, true);
      if (!(number(8, 4) >= FIELDS_OFFSET && 8 + number(8, 4) <= packet.length))
        throw new CodecError('invalid-data', 'A track of this Skeleton is cut off.');
      const lines = decodeText(packet.subarray(8 + number(8, 4))).matchAll(/^([^:\r\n]+):(.*)$/gm);
      return {
        serial: number(12, 4),
        headerPackets: number(16, 4),
        granuleRate: [number(20, 8), number(28, 8)],
        startGranule: number(36, 8),
        preRoll: number(44, 4),
        granuleShift: packet[48],
        fields: Object.fromEntries(Array.from(lines, ([, name, value]) => [name, value.trim()])),
      };
    });
}
