// The registry that picks a decoder for an Ogg stream from its first packet.

import { wrongArgument } from '../../../../bindings/error.js';
import { checkBytes } from '../../../codecs/checks.js';
import { escaped, hasText } from '../../../containers/bytes.js';
import { checkStoredFormat } from '../../../containers/pcm-file.js';
import { usualMask } from '../../../containers/speakers.js';
import { type Tags, toTagList } from '../../../containers/tags.js';
import type { DecodeOptions } from '../../format.js';
import type { Link } from '../../track.js';

export interface OggAudioFormat {
  /** Granule positions count samples at this rate. */
  readonly sampleRate: number;
  readonly channels: number;
  readonly channelMask?: number;
  /** The samples to drop at the start, and those to decode before the target of a seek. */
  readonly preSkip?: number;
  readonly preRoll?: number;
  readonly tags?: Readonly<Tags>;
  /** @internal Packets last multiples of this, which corrects granule positions that a muxer has rounded. */
  readonly grid?: number;
  /** @internal Whether audio that starts on the last page of the headers is no part of the stream. */
  readonly skipsHeaderPage?: boolean;
  /** @internal */
  readonly facts?: Partial<Link>;
}

/** Decodes one stream. */
export interface OggDecoder {
  /** Gets each packet from the first on, until it returns the format. */
  readHeader(packet: Uint8Array): OggAudioFormat | undefined;
  /** The samples of each channel that these packets would give after a reset. */
  countFrames(packets: readonly Uint8Array[]): number;
  /** Returns new arrays, one for each channel, in WAV order. */
  decode(packet: Uint8Array): Float32Array<ArrayBuffer>[];
  /** @internal Takes packets off the end of `stack` until it has `frames`, which is faster than one by one. */
  decodeSome?(stack: Uint8Array[], frames: number): Float32Array<ArrayBuffer>[];
  /**
   * For a codec whose packets overlap, so that the first gives no audio. Called after a seek, with some of the
   * packets just before the next one, and with none after a hole.
   */
  resume?(before: readonly Uint8Array[]): void;
  /** Stands in for lost audio. Without it, that is silence. */
  conceal?(frames: number): Float32Array<ArrayBuffer>[];
  /** Called when the stream has been decoded to its end. */
  finish?(): void;
  /** Forgets what was decoded, and frees what it can. Called before a seek, and when done. */
  reset(): void;
}

export interface OggCodec {
  readonly name: string;
  matches(firstPacket: Uint8Array): boolean;
  /** `warn` reports damage that was played through. */
  create(context: {
    warn(message: string): void;
    readonly options: DecodeOptions;
  }): OggDecoder | Promise<OggDecoder>;
}

const added: OggCodec[] = [];

const BUILT_IN: readonly OggCodec[] = [
  {
    name: 'opus',
    matches: (packet) => hasText(packet, 0, 'OpusHead'),
    create: async ({ warn, options }) =>
      new (await import('../opus/stream.js')).OpusStream(warn, options.gain),
  },
  {
    name: 'vorbis',
    matches: (packet) => hasText(packet, 0, '\x01vorbis'),
    create: async ({ warn }) => new (await import('../vorbis/stream.js')).VorbisStream(warn),
  },
  {
    name: 'flac',
    matches: (packet) => hasText(packet, 0, '\x7fFLAC') || hasText(packet, 0, 'fLaC'),
    create: async ({ warn }) => new (await import('./flac-stream.js')).FlacStream(warn),
  },
];

/** Streams that have no decoder here, by how their first packet starts. */
const OTHERS: Readonly<Record<string, string>> = {
  speex: 'Speex   ',
  celt: 'CELT    ',
  pcm: 'PCM     ',
  theora: escaped('%80theora'),
  dirac: 'BBCD',
  vp8: 'OVP80',
  skeleton: 'fishead\0',
  kate: escaped('%80kate'),
  cmml: 'CMML',
};

/** Makes `decodeAudio` and `openAudio` read another codec in Ogg. The one that was added last is asked first. */
export function registerOggCodec(codec: OggCodec): void {
  if (
    typeof codec?.name !== 'string' ||
    typeof codec.matches !== 'function' ||
    typeof codec.create !== 'function'
  ) {
    throw wrongArgument('The codec', 'an object with a name, matches() and create()', codec);
  }
  added.unshift(codec);
}

export function oggCodecs(): readonly OggCodec[] {
  return [...added, ...BUILT_IN];
}

/** The name of a stream's codec, such as 'opus' or 'theora', whether or not it can be decoded. */
export function identifyOggStream(firstPacket: Uint8Array): string | undefined {
  checkBytes('The packet', firstPacket);
  return (
    oggCodecs().find((codec) => codec.matches(firstPacket))?.name ??
    Object.keys(OTHERS).find((name) => hasText(firstPacket, 0, OTHERS[name]))
  );
}

export function toLink(container: string, codec: string, format: OggAudioFormat): Link {
  const { sampleRate, channels, channelMask = usualMask(channels), tags = {}, facts } = format;
  checkStoredFormat(sampleRate, channels);
  return {
    format: container,
    codec,
    sampleRate,
    channels,
    channelMask,
    length: undefined,
    metadata: { tags: toTagList(tags), pictures: [] },
    ...facts,
  };
}
