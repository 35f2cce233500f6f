// Decoders for containers that keep a codec's headers in one block, as Matroska and WebCodecs do.

import { CodecError } from '../../../bindings/error.js';
import { concat } from '../../containers/bytes.js';
import { emptyMetadata } from '../../containers/metadata.js';
import { unlace } from '../../containers/webm/blocks.js';
import { opusHeaderOf, type WebmHeader } from '../../containers/webm/header.js';
import type { Reading } from '../format.js';
import type { OggAudioFormat, OggDecoder } from './ogg/codec.js';

export interface TrackCodec {
  readonly decoder: OggDecoder;
  readonly format: OggAudioFormat;
  /** Packets start at multiples of this, so a timestamp in milliseconds may be enough to tell the exact sample. */
  readonly grid: number;
}

type Opener = (
  context: Pick<Reading, 'warn' | 'options'>,
  track: Pick<WebmHeader, 'codecHeaders' | 'channels'> & Partial<Pick<WebmHeader, 'metadata'>>,
) => Promise<TrackCodec>;

export const TRACK_CODECS: Readonly<Record<'opus' | 'vorbis' | 'flac', Opener>> = {
  async opus({ warn, options }, track) {
    const { OpusStream, opusFormat } = await import('./opus/stream.js');
    const { metadata = emptyMetadata() } = track;
    const decoder = Object.assign(new OpusStream(warn, options.gain), {
      header: opusHeaderOf(track),
      metadata,
    });
    return { decoder, format: opusFormat(decoder.header, metadata, options.gain), grid: 120 };
  },
  async vorbis({ warn }, { codecHeaders, metadata }) {
    const decoder = new (await import('./vorbis/stream.js')).VorbisStream(warn);
    const packets = codecHeaders ? unlace(codecHeaders, 1) : undefined;
    const format = packets?.length === 3 && packets.map((packet) => decoder.readHeader(packet))[2];
    if (!format) throw new CodecError('invalid-data', 'The Vorbis track lacks its three headers.');
    const facts = metadata?.tags.length ? { ...format.facts, metadata } : format.facts;
    return {
      decoder,
      format: { ...format, facts, preRoll: decoder.head.longSize },
      grid: decoder.head.shortSize / 2,
    };
  },
  async flac({ warn }, { codecHeaders = new Uint8Array(0) }) {
    const decoder = new (await import('./ogg/flac-stream.js')).FlacStream(warn);
    // After the signature, the first block says all that is needed, so it is marked as the last.
    const format = decoder.readHeader(
      concat([codecHeaders.subarray(0, 4), Uint8Array.of(128), codecHeaders.subarray(5, 42)]),
    );
    return { decoder, format: format as OggAudioFormat, grid: 1 };
  },
};
