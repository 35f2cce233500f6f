// Joins an encoder and a muxer, so that audio goes in and the bytes of a file come out.

import { allOrNothing } from '../../bindings/block.js';
import { checkInteger } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import type { EncoderFactory, PacketEncoder } from '../core/codec.js';
import type { Link } from '../core/demuxer.js';
import type { Metadata } from '../core/metadata.js';
import type { FileHeader, Muxer, MuxerFormat } from '../core/muxer.js';
import { endOf, type Packet } from '../core/packet.js';
import { chaptersOfLinks } from '../metadata/chapters.js';
import { toTagList } from '../metadata/tags.js';
import type { TrackConversion } from './converted-track.js';
import { type EncodeOptions, FORMAT_OPTIONS, withTags } from './options.js';

/** A format, and the codec that was chosen for it. */
export interface WritableFormat {
  readonly muxer: MuxerFormat<EncodeOptions>;
  readonly encoder: EncoderFactory<EncodeOptions>;
}

/** It does no input or output. Its lengths count the samples that `write` is given. */
export class FileEncoder implements FileHeader {
  /** The audio that `write` is to be given. */
  input: PacketEncoder['input'] & TrackConversion;
  /** Sees the packets before the muxer does. */
  onPackets: ((packets: readonly Packet[]) => void) | undefined;
  readonly encoder: PacketEncoder;
  readonly muxer: Muxer;
  readonly #ratio: readonly [packetRate: number, inputRate: number];
  #end = 0;

  constructor(encoder: PacketEncoder, muxer: Muxer) {
    [this.encoder, this.muxer, this.input] = [encoder, muxer, encoder.input];
    this.#ratio = [encoder.config.sampleRate, encoder.input.sampleRate];
  }

  get needsLength(): boolean | undefined {
    return this.muxer.needsLength;
  }

  get needsEnd(): boolean | undefined {
    return this.muxer.needsEnd;
  }

  /** The samples that are in packets so far. */
  get encodedFrames(): number {
    return (this.#end * this.#ratio[1]) / this.#ratio[0];
  }

  header(length: number | undefined, rewritable?: boolean): Uint8Array {
    return this.muxer.header(length && this.toPacketFrames(length), rewritable);
  }

  toPacketFrames(frames: number): number {
    return Math.floor((frames * this.#ratio[0]) / this.#ratio[1]);
  }

  write(planes: readonly Float32Array[]): Uint8Array[] {
    return this.mux(this.encoder.encode(planes));
  }

  end(): Uint8Array[] {
    return [...this.mux(this.encoder.end()), ...this.muxer.end()];
  }

  /** Takes packets that the encoder has given. */
  mux(packets: readonly Packet[]): Uint8Array[] {
    if (packets.length > 0) this.#end = endOf(packets[packets.length - 1]);
    this.onPackets?.(packets);
    return this.muxer.write(packets);
  }

  dispose(): void {
    this.encoder.dispose();
  }
}

/** What a file says of audio that comes with `metadata`. */
export function metadataFor(
  { encoder }: WritableFormat,
  metadata: Metadata,
  options: EncodeOptions,
): Metadata {
  return withTags(metadata, options, (tags) => encoder.inherit?.(tags, options) ?? tags);
}

/** Refuses an option that belongs to another format or codec. */
export function checkFormatOptions(own: readonly string[], options: Partial<EncodeOptions>): void {
  const isSet = (name: keyof EncodeOptions) =>
    name === 'tags' ? toTagList(options.tags ?? {}).length > 0 : options[name] !== undefined;
  const useless = FORMAT_OPTIONS.find((name) => !own.includes(name) && isSet(name));
  if (useless)
    throw new CodecError(
      'invalid-argument',
      `The ${options.format} format has no ${useless}. Its options are ${own.join(', ')}.`,
    );
}

export function createEncoder(
  format: WritableFormat,
  links: readonly Link[],
  options: EncodeOptions,
): FileEncoder {
  checkFormatOptions(['sampleRate', 'channels', ...format.muxer.options, ...format.encoder.options], options);
  const [first] = links;
  const seconds = links.reduce((sum, { length = Number.NaN, sampleRate }) => sum + length / sampleRate, 0);
  return allOrNothing(() => {
    const encoder = format.encoder.create(first, options);
    const { config, vendor, tags = [] } = encoder;
    // Joined files become one, which has the chapters of them all.
    const hasLater = links.some(({ metadata }, i) => i > 0 && metadata.chapters);
    const own = hasLater ? withTags(first.metadata, { chapters: chaptersOfLinks(links) }) : first.metadata;
    const metadata = { ...metadataFor(format, own, options), vendor };
    metadata.tags = [...metadata.tags, ...tags];
    const length = Number.isNaN(seconds) ? undefined : Math.round(seconds * config.sampleRate);
    const muxer = format.muxer.create({ config, metadata, length, options });
    const { maxBytes } = options;
    if (maxBytes !== undefined && format.muxer.overhead) {
      checkInteger('maxBytes', maxBytes, 1, Number.MAX_SAFE_INTEGER);
      if (length === undefined)
        throw new CodecError('invalid-argument', 'maxBytes needs audio whose length is known at the start.');
      encoder.keepWithin?.(
        maxBytes,
        seconds,
        muxer.header(length, true).length,
        format.muxer.overhead(options),
      );
    }
    return new FileEncoder(encoder, muxer);
  });
}
