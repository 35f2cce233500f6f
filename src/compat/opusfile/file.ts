/// <reference lib="esnext.disposable" preserve="true" />
// What stands behind a handle of opusfile: the Ogg reader, without waiting.

import { CodecError } from '../../../bindings/error.js';
import type { OpusHandle } from '../../../bindings/opus/c-handle.js';
import { SoftClipper } from '../../codecs/opus/soft-clipper.js';
import { SampleEncoder } from '../../codecs/pcm/sample-encoder.js';
import { ByteReader, type ByteSource } from '../../containers/byte-reader.js';
import { hasText } from '../../containers/bytes.js';
import { isOpusHead } from '../../containers/opus-head.js';
import { runSync } from '../../containers/task.js';
import { fromCharCodes } from '../../containers/text.js';
import { Cursor } from '../../files/cursor.js';
import type { OggCodec } from '../../files/formats/ogg/decoders.js';
import type { OggLink } from '../../files/formats/ogg/link.js';
import { type OggTrack, openOgg } from '../../files/formats/ogg/track.js';
import { OP_EBADHEADER, OP_EBADPACKET, OP_EFAULT, OP_EINVAL, OP_ENOTFORMAT, OP_EREAD } from './constants.js';
import { opus_head_parse } from './head.js';
import { type DecodeSettings, FileStream, PacketRefused } from './stream.js';

export type OggOpusFile = OpusHandle<'opusfile'>;

export class OpusFile implements OggOpusFile {
  readonly kind = 'opusfile';
  state: 'tested' | 'open' | 'failed' | 'freed' = 'tested';
  readonly reader: ByteReader;
  readonly track: OggTrack;
  cursor: Cursor;
  readonly settings: DecodeSettings = {
    gainMode: 'header',
    extraGainDb: 0,
    bytes: 0,
    linkIndex: () => this.linkIndex,
  };
  readonly clipper: SoftClipper = new SoftClipper();
  shorts: SampleEncoder = new SampleEncoder(16, true);
  /** The holes that were reported, and the samples that were read since the last `op_bitrate_instant`. */
  holes = 0;
  samples = 0;
  readonly #close: () => void;

  /** `onHead` sees each OpusHead, which explains a failure. */
  private constructor(source: ByteSource, close: () => void, onHead: (packet: Uint8Array) => void) {
    const codec: OggCodec = {
      name: 'opus',
      matches: (packet) => isOpusHead(packet) && (onHead(packet) ?? true),
      create: ({ warn }) => new FileStream(warn, this.settings),
    };
    const reader = new ByteReader(source);
    if (
      !hasText(runSync(reader.peek(4)), 0, 'OggS') &&
      !fromCharCodes(runSync(reader.peek(1 << 16))).includes('OggS')
    ) {
      throw new CodecError('invalid-data', 'This is no Ogg file.');
    }
    this.reader = reader;
    this.track = runSync(openOgg({ reader, options: {}, warn() {}, measures: false }, [codec]));
    Object.assign(this.track, { fillsGaps: false, packetByPacket: true });
    this.cursor = new Cursor(this.track);
    this.#close = close;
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

  /** In a stream, links count up as they are reached. */
  get linkIndex(): number {
    return this.track.linkIndex;
  }

  /** A negative index means the current link, which is all that a stream knows. */
  linkAt(index: number): OggLink {
    const { seekable, current, oggLinks } = this.track;
    return seekable && index >= 0 ? (oggLinks[index] ?? oggLinks[oggLinks.length - 1]) : current;
  }

  open(): number {
    if (this.state !== 'tested') return OP_EINVAL;
    this.state = 'failed';
    return attempt(() => {
      if (this.reader.seekable) runSync(this.track.measure(this.reader.size as number));
      this.state = 'open';
      return 0;
    });
  }

  dispose(): void {
    if (this.state === 'freed') return;
    const closes = this.state !== 'failed';
    this.state = 'freed';
    this.track.dispose();
    if (closes) this.#close();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** What a callback of the caller's throws is not ours to hide. */
function codeOf(error: unknown, damaged: number): number {
  if (error instanceof PacketRefused) return error.code;
  if (!(error instanceof CodecError)) throw error;
  return error.code === 'io' ? OP_EREAD : error.code === 'limit' ? OP_EFAULT : damaged;
}

export function attempt(action: () => number): number {
  try {
    return action();
  } catch (error) {
    return codeOf(error, OP_EBADPACKET);
  }
}

/** Whether it has at least been tested. */
export function isFile(of: unknown): of is OpusFile {
  return of instanceof OpusFile && of.state !== 'freed';
}

export function isOpen(of: unknown): of is OpusFile {
  return of instanceof OpusFile && of.state === 'open';
}
