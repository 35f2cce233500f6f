// The registry that picks a decoder for an Ogg stream from its first packet.

import { checkBytes } from '../../../../bindings/checks.js';
import { wrongArgument } from '../../../../bindings/error.js';
import type { BytesLike } from '../../../../bindings/typed-arrays.js';
import { escaped, hasText } from '../../../containers/bytes.js';
import { checkStoredFormat } from '../../../containers/pcm-file.js';
import { usualMask } from '../../../containers/speakers.js';
import { toTagList } from '../../../containers/tags.js';
import type { Link } from '../../track.js';
import type { OggAudioFormat, OggCodec } from './codec.js';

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
export function identifyOggStream(firstPacket: BytesLike): string | undefined {
  const bytes = checkBytes('The packet', firstPacket);
  return (
    oggCodecs().find((codec) => codec.matches(bytes))?.name ??
    Object.keys(OTHERS).find((name) => hasText(bytes, 0, OTHERS[name]))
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
