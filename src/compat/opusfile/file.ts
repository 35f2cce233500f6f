/// <reference lib="esnext.disposable" preserve="true" />
// What stands behind a handle of opusfile.

import type { OpusHandle } from '../../../bindings/opus/c-handle.js';
import { isOpusHead } from '../../codecs/opus/head.js';
import { SoftClipper } from '../../codecs/opus/soft-clipper.js';
import { openOpusStream } from '../../codecs/opus/stream.js';
import { OPUS_MAPPING } from '../../formats/ogg/mappings.js';
import type { ByteSource } from '../../io/byte-reader.js';
import { SampleEncoder } from '../../pcm/sample-encoder.js';
import { codeOf, OggFile } from '../ogg-file.js';
import { OP_EBADHEADER, OP_EBADPACKET, OP_ENOTFORMAT } from './constants.js';
import { opus_head_parse } from './head.js';
import { type DecodeSettings, FileDecoder, PacketRefused } from './stream.js';

export type OggOpusFile = OpusHandle<'opusfile'>;

export class OpusFile extends OggFile implements OggOpusFile {
  readonly kind = 'opusfile';
  readonly settings: DecodeSettings;
  readonly clipper: SoftClipper = new SoftClipper();
  shorts: SampleEncoder = new SampleEncoder(16, true);

  /** `onHead` sees each OpusHead, which explains a failure. */
  private constructor(source: ByteSource, close: () => void, onHead: (packet: Uint8Array) => void) {
    const settings = { gainMode: 'header', extraGainDb: 0, bytes: 0 } as DecodeSettings;
    const mapping = {
      ...OPUS_MAPPING,
      matches: (packet: Uint8Array) => isOpusHead(packet) && (onHead(packet) ?? true),
    };
    super(source, close, mapping, ({ config, metadata }) =>
      openOpusStream(
        config,
        { metadata, warn() {}, options: {} },
        (setup) => new FileDecoder(setup, settings),
      ),
    );
    this.settings = Object.assign(settings, {
      linkIndex: () => this.linkIndex,
      granuleAt: (position: number) => this.demuxer.granuleAt(position),
    });
  }

  /** Reads the first link's headers. Returns an error code if that fails. */
  static test(source: ByteSource, close: () => void): OpusFile | number {
    let problem = OP_ENOTFORMAT;
    try {
      return new OpusFile(source, close, (head) => {
        problem = opus_head_parse(null, head, head.length) || OP_EBADHEADER;
      });
    } catch (error) {
      return codeOf(error, problem);
    }
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

export function attempt(action: () => number): number {
  try {
    return action();
  } catch (error) {
    return error instanceof PacketRefused ? error.code : codeOf(error, OP_EBADPACKET);
  }
}

/** Whether it has at least been tested. */
export function isFile(of: unknown): of is OpusFile {
  return of instanceof OpusFile && of.state !== 'freed';
}

export function isOpen(of: unknown): of is OpusFile {
  return of instanceof OpusFile && of.state === 'open';
}
