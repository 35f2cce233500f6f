// What stands behind an OggVorbis_File.

import { CodecError } from '../../../bindings/error.js';
import { crossfade } from '../../../bindings/vorbis/decoder.js';
import {
  isVorbisHeader,
  readVorbisHead,
  type VorbisHead,
  vorbisHeadersOf,
} from '../../codecs/vorbis/head.js';
import { vorbisStream } from '../../codecs/vorbis/stream.js';
import type { CodecStream, PacketDecoder } from '../../core/codec.js';
import { vorbisMapping } from '../../formats/ogg/mappings.js';
import type { ByteSource } from '../../io/byte-reader.js';
import { emptyMetadata } from '../../metadata/metadata.js';
import type { Planes } from '../../pcm/planes.js';
import { codeOf, OggFile } from '../ogg-file.js';
import { OV_EBADHEADER, OV_EBADLINK, OV_ENOTVORBIS, OV_EVERSION } from './constants.js';

/** Start with `{}`. Opening fills it in. */
export interface OggVorbis_File {
  datasource?: unknown;
  seekable?: number;
  links?: number;
}

/** Makes the decoders of a stream add the bytes of their packets to `decoded`. */
function countingBytes(stream: CodecStream, decoded: { bytes: number }): CodecStream {
  function createDecoder(): PacketDecoder {
    const decoder = stream.createDecoder();
    return {
      decode(packets) {
        for (const { data } of packets) decoded.bytes += data.length;
        return decoder.decode(packets);
      },
      dispose: () => decoder.dispose(),
    };
  }
  return { ...stream, createDecoder };
}

export class VorbisFile extends OggFile {
  /** Those of the packets that were decoded since the last seek or the last question for the bitrate. */
  readonly decoded: { bytes: number };
  /** After a lapped seek: the audio to fade from, and how far that has come. */
  fade: { readonly old: Planes; readonly length: number; done: number } | undefined;

  constructor(source: ByteSource, close: () => void, onHeader: () => void) {
    const decoded = { bytes: 0 };
    const mapping = {
      ...vorbisMapping(emptyMetadata),
      matches: (packet: Uint8Array) => isVorbisHeader(packet) && (onHeader() ?? true),
    };
    super(source, close, mapping, ({ config }) =>
      countingBytes(
        vorbisStream(config, () => {}),
        decoded,
      ),
    );
    this.decoded = decoded;
  }

  headAt(index: number): VorbisHead {
    return readVorbisHead(vorbisHeadersOf(this.linkAt(index).link.stream.config)[0]);
  }

  /** Applies the fade to the samples that were just taken, in the stream's order. */
  fadedIn(planes: Planes): Planes {
    const { fade } = this;
    if (!fade) return planes;
    for (const [channel, plane] of planes.entries()) {
      const old = fade.old[channel] ?? new Float32Array(fade.length);
      crossfade(plane, old.subarray(fade.done), fade.length, fade.done);
    }
    fade.done += planes[0].length;
    if (fade.done >= fade.length) this.fade = undefined;
    return planes;
  }

  override moveTo(position: number): void {
    super.moveTo(position);
    this.decoded.bytes = 0;
    this.fade = undefined;
  }
}

export const files: WeakMap<object, VorbisFile> = /* @__PURE__ */ new WeakMap();

/** Reads the first link's headers. Returns an error code if that fails. */
export function testFile(source: ByteSource, close: () => void): VorbisFile | number {
  let found = false;
  try {
    return new VorbisFile(source, close, () => {
      found = true;
    });
  } catch (error) {
    const version = error instanceof CodecError && error.code === 'unsupported';
    return codeOf(error, !found ? OV_ENOTVORBIS : version ? OV_EVERSION : OV_EBADHEADER);
  }
}

export function openFileOf(vf: OggVorbis_File): VorbisFile | undefined {
  return files.get(vf)?.state === 'open' ? files.get(vf) : undefined;
}

export function attempt(action: () => number): number {
  try {
    return action();
  } catch (error) {
    return codeOf(error, OV_EBADLINK);
  }
}
