// What stands behind the handles of opusfile and vorbisfile: the Ogg reader, without waiting.

import { CodecError } from '../../bindings/error.js';
import type { Planes } from '../codecs/pcm/planes.js';
import { ByteReader, type ByteSource } from '../containers/byte-reader.js';
import { hasText } from '../containers/bytes.js';
import { runSync } from '../containers/task.js';
import { fromCharCodes } from '../containers/text.js';
import { Cursor } from '../files/cursor.js';
import type { OggCodec } from '../files/formats/ogg/codec.js';
import type { OggLink } from '../files/formats/ogg/link.js';
import { type OggTrack, openOgg } from '../files/formats/ogg/track.js';
import { lengthOf } from '../files/track.js';

export class OggFile {
  state: 'tested' | 'open' | 'failed' | 'freed' = 'tested';
  readonly reader: ByteReader;
  readonly track: OggTrack;
  cursor: Cursor;
  /** Since the last seek or the last question for the bitrate: the samples that were read. */
  samples = 0;
  #holes = 0;
  readonly #close: () => void;

  /** Reads the first link's headers. */
  constructor(source: ByteSource, close: () => void, codec: OggCodec) {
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

  /** In a stream, links count up as they are reached. */
  get linkIndex(): number {
    return this.track.linkIndex;
  }

  get linkCount(): number {
    return this.track.seekable ? this.track.oggLinks.length : 1;
  }

  /** A negative index means the current link, which is all that a stream knows. */
  linkAt(index: number): OggLink {
    const { seekable, current, oggLinks } = this.track;
    return seekable && index >= 0 ? (oggLinks[index] ?? oggLinks[oggLinks.length - 1]) : current;
  }

  /** The bytes and the samples of a link, or with a negative index of all. Undefined if there is no such link. */
  totals(index: number): { bytes: number; samples: number } | undefined {
    const { seekable, oggLinks, links } = this.track;
    if (this.state !== 'open' || !seekable || !(index < oggLinks.length)) return undefined;
    const size = this.reader.size as number;
    if (index < 0) return { bytes: size, samples: lengthOf(links) ?? 0 };
    const { offset, link } = this.linkAt(index);
    return {
      bytes: (oggLinks[index + 1]?.offset ?? size) - (index > 0 ? offset : 0),
      samples: link.length ?? 0,
    };
  }

  /** Finds the other links. */
  open(): void {
    this.state = 'failed';
    if (this.reader.seekable) runSync(this.track.measure(this.reader.size as number));
    this.state = 'open';
  }

  /** To be called when the track has been placed. */
  moveTo(position: number): void {
    this.cursor = Object.assign(new Cursor(this.track), { position });
    this.samples = 0;
  }

  /** Decodes what comes next. Returns its channels, 0 at the end, or 'hole' once where audio was lost. */
  peek(): number | 'hole' {
    const next = runSync(this.cursor.peek());
    if (this.#holes === this.track.holes) return next?.link.channels ?? 0;
    this.#holes = this.track.holes;
    return 'hole';
  }

  /** Up to `frames` of what `peek` has decoded, in WAV order. */
  take(frames: number): Planes | undefined {
    const planes = frames > 0 ? runSync(this.cursor.read(frames))?.planes : undefined;
    this.samples += planes?.[0].length ?? 0;
    return planes;
  }

  dispose(): void {
    if (this.state === 'freed') return;
    const closes = this.state !== 'failed';
    this.state = 'freed';
    this.track.dispose();
    if (closes) this.#close();
  }
}

/** Both libraries have these codes. What a callback of the caller's throws is not ours to hide. */
export function codeOf(error: unknown, damaged: number): number {
  const [readFailed, fault] = [-128, -129];
  if (!(error instanceof CodecError)) throw error;
  return error.code === 'io' ? readFailed : error.code === 'limit' ? fault : damaged;
}
