// Tells the codec of an Ogg stream from its first packet.

import { checkBytes } from '../../../bindings/checks.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { escaped, hasText, readUint } from '../../core/bytes.js';
import { addedCodecs } from './added-codecs.js';

export type StreamKind = 'audio' | 'video' | 'text' | 'other';

/** The name of each known codec, its kind, and how its first packet starts. */
const SIGNATURES: readonly (readonly [name: string, kind: StreamKind, start: string])[] = [
  ['opus', 'audio', 'OpusHead'],
  ['vorbis', 'audio', '\x01vorbis'],
  ['flac', 'audio', '\x7fFLAC'],
  ['flac', 'audio', 'fLaC'],
  ['speex', 'audio', 'Speex   '],
  ['celt', 'audio', 'CELT    '],
  ['pcm', 'audio', 'PCM     '],
  ['theora', 'video', /* @__PURE__ */ escaped('%80theora')],
  ['dirac', 'video', 'BBCD'],
  ['vp8', 'video', 'OVP80'],
  ['skeleton', 'other', 'fishead\0'],
  ['kate', 'text', /* @__PURE__ */ escaped('%80kate')],
  ['cmml', 'text', 'CMML'],
];

function signatureOf(packet: Uint8Array): (typeof SIGNATURES)[number] | undefined {
  const added = addedCodecs.find((codec) => codec.matches(packet));
  return added ? [added.name, 'audio', ''] : SIGNATURES.find(([, , start]) => hasText(packet, 0, start));
}

/** The name of a stream's codec, such as 'opus' or 'theora', whether or not it can be decoded. */
export function identifyOggStream(firstPacket: BytesLike): string | undefined {
  return signatureOf(checkBytes('The packet', firstPacket))?.[0];
}

/** @internal */
export function streamKind(firstPacket: Uint8Array): StreamKind {
  return signatureOf(firstPacket)?.[1] ?? 'other';
}

/** @internal */
export function isFlacHeader(packet: Uint8Array): boolean {
  return hasText(packet, 0, '\x7fFLAC') || hasText(packet, 0, 'fLaC');
}

/** @internal What the first packet of an audio stream says, read without its codec. `preSkip` samples are not played. */
export function audioFactsOf(packet: Uint8Array): {
  sampleRate?: number;
  channels?: number;
  preSkip?: number;
} {
  const number = (at: number, bytes: number) => readUint(packet, at, bytes, true);
  switch (signatureOf(packet)?.[0]) {
    case 'opus':
      return { sampleRate: 48000, channels: packet[9], preSkip: number(10, 2) };
    case 'vorbis':
      return { sampleRate: number(12, 4), channels: packet[11] };
    case 'speex':
      return { sampleRate: number(36, 4), channels: number(48, 4) };
    case 'flac':
      return packet[0] === 0x7f
        ? { sampleRate: readUint(packet, 27, 3, false) >> 4, channels: ((packet[29] >> 1) & 7) + 1 }
        : {};
    default:
      return {};
  }
}
