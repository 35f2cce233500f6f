/// <reference lib="esnext.disposable" preserve="true" />
// What stands behind a handle of opusfile.

import type { OpusHandle } from '../../../bindings/opus/c-handle.js';
import { SoftClipper } from '../../codecs/opus/soft-clipper.js';
import { SampleEncoder } from '../../codecs/pcm/sample-encoder.js';
import type { ByteSource } from '../../containers/byte-reader.js';
import { isOpusHead } from '../../containers/opus-head.js';
import { codeOf, OggFile } from '../ogg-file.js';
import { OP_EBADHEADER, OP_EBADPACKET, OP_ENOTFORMAT } from './constants.js';
import { opus_head_parse } from './head.js';
import { type DecodeSettings, FileStream, PacketRefused } from './stream.js';

export type OggOpusFile = OpusHandle<'opusfile'>;

export class OpusFile extends OggFile implements OggOpusFile {
  readonly kind = 'opusfile';
  readonly settings: DecodeSettings;
  readonly clipper: SoftClipper = new SoftClipper();
  shorts: SampleEncoder = new SampleEncoder(16, true);

  /** `onHead` sees each OpusHead, which explains a failure. */
  private constructor(source: ByteSource, close: () => void, onHead: (packet: Uint8Array) => void) {
    const settings = { gainMode: 'header', extraGainDb: 0, bytes: 0 } as DecodeSettings;
    super(source, close, {
      name: 'opus',
      matches: (packet) => isOpusHead(packet) && (onHead(packet) ?? true),
      create: ({ warn }) => new FileStream(warn, settings),
    });
    this.settings = Object.assign(settings, {
      linkIndex: () => this.linkIndex,
      granuleAfter: (frames: number) => this.track.granuleAfter(frames),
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
