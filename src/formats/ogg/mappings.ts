// How each codec's headers lie in the first packets of an Ogg stream.

import { isOpusHead, readOpusHead } from '../../codecs/opus/head.js';
import {
  COMMENTS,
  describeVorbis,
  isVorbisHeader,
  readVorbisHead,
  SETUP,
  SIGNATURE_BYTES,
} from '../../codecs/vorbis/head.js';
import { hasText } from '../../core/bytes.js';
import type { Metadata } from '../../core/metadata.js';
import type { CodecConfig } from '../../core/packet.js';
import type { Warn } from '../../core/warnings.js';
import { type Comments, readComments, toMetadata } from '../../metadata/comments.js';
import type { DemuxContext } from '../format.js';
import type { OggHeaders } from './headers.js';

/** Is given each packet from the first on, until it returns what the headers say. */
export type HeaderReader = (packet: Uint8Array) => OggHeaders | undefined;

export interface OggMapping {
  readonly name: string;
  matches(firstPacket: Uint8Array): boolean;
  createReader(context: DemuxContext): HeaderReader | Promise<HeaderReader>;
}

type Interpreter = (comments: Comments) => Metadata;

function tagsOf(
  body: Uint8Array | false,
  warn: Warn,
  interpret: Interpreter,
): Pick<OggHeaders, 'comments' | 'metadata'> {
  const comments = readComments(body || new Uint8Array(0));
  if (!comments.whole) warn('The tags are damaged. Those that could be read are given.');
  return { comments, metadata: interpret(comments) };
}

/** RFC 7845, section 5. */
export const OPUS_MAPPING: OggMapping = {
  name: 'opus',
  matches: isOpusHead,
  createReader({ warn }) {
    let config: CodecConfig | undefined;
    return (packet) => {
      if (config)
        return { config, ...tagsOf(hasText(packet, 0, 'OpusTags') && packet.subarray(8), warn, toMetadata) };
      config = {
        codec: 'opus',
        sampleRate: 48000,
        channels: readOpusHead(packet).channels,
        description: packet.slice(),
      };
      return undefined;
    };
  },
};

/** The Vorbis I specification, appendix A. `interpret` turns the comments into tags and pictures. */
export function vorbisMapping(interpret: Interpreter): OggMapping {
  return {
    name: 'vorbis',
    matches: (packet) => isVorbisHeader(packet),
    createReader({ warn }) {
      let first: Uint8Array | undefined;
      let tags: ReturnType<typeof tagsOf> | undefined;
      let count = 0;
      return (packet) => {
        const { sampleRate, channels } = readVorbisHead(first ?? packet);
        // The minifier of Next.js moves a test of `tags` past the assignment below, so the packets are counted.
        const isThird = ++count > 2;
        if (first)
          tags ??= tagsOf(
            isVorbisHeader(packet, COMMENTS) && packet.subarray(SIGNATURE_BYTES),
            warn,
            interpret,
          );
        first ??= packet;
        if (!tags || !(isThird || isVorbisHeader(packet, SETUP))) return undefined;
        const description = describeVorbis([first, undefined, packet]);
        return {
          config: { codec: 'vorbis', sampleRate, channels, description },
          ...tags,
          skipsHeaderPage: true,
        };
      };
    },
  };
}

export const VORBIS_MAPPING: OggMapping = /* @__PURE__ */ vorbisMapping(toMetadata);
