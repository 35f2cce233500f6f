// What stands behind the handles of opusfile and vorbisfile: the Ogg reader, without waiting.

import { CodecError } from '../../bindings/error.js';
import { hasText } from '../core/bytes.js';
import type { CodecStream } from '../core/codec.js';
import { lengthOf, linkAt } from '../core/demuxer.js';
import { runSync, type Task } from '../core/task.js';
import { decodeText, fromCharCodes } from '../core/text.js';
import type { DemuxContext } from '../formats/format.js';
import type { OggHeaders } from '../formats/ogg/headers.js';
import type { OggLink, PageMark } from '../formats/ogg/link.js';
import type { HeaderReader, OggMapping } from '../formats/ogg/mappings.js';
import { markAfter, markNear } from '../formats/ogg/marks.js';
import { type OggFileDemuxer, openOgg } from '../formats/ogg/ogg-demuxer.js';
import { ByteReader, type ByteSource } from '../io/byte-reader.js';
import type { Planes } from '../pcm/planes.js';
import { Cursor } from '../pipeline/cursor.js';
import { DecodedTrack } from '../pipeline/decoded-track.js';
import { PacketCursor } from '../pipeline/packet-cursor.js';

/** The comments of a link as text. */
export interface CommentTexts {
  readonly vendor: string;
  readonly comments: readonly string[];
  readonly suffix?: Uint8Array;
}

export class OggFile {
  state: 'tested' | 'open' | 'failed' | 'freed' = 'tested';
  readonly reader: ByteReader;
  readonly demuxer: OggFileDemuxer;
  readonly track: DecodedTrack;
  cursor: Cursor;
  /** Since the last seek or the last question for the bitrate: the samples that were read. */
  samples = 0;
  #holes = 0;
  readonly #close: () => void;

  /** Reads the first link's headers. */
  constructor(
    source: ByteSource,
    close: () => void,
    mapping: OggMapping,
    openStream: (headers: OggHeaders) => CodecStream,
  ) {
    const reader = new ByteReader(source);
    if (
      !hasText(runSync(reader.peek(4)), 0, 'OggS') &&
      !fromCharCodes(runSync(reader.peek(1 << 16))).includes('OggS')
    ) {
      throw new CodecError('invalid-data', 'This is no Ogg file.');
    }
    this.reader = reader;
    // The C names show the comments as the file spells them, so each stream keeps them.
    function createReader(context: DemuxContext): HeaderReader {
      const read = mapping.createReader(context) as HeaderReader;
      return (packet) => {
        const headers = read(packet);
        const { vendor = '', comments = [], suffix } = headers?.comments ?? {};
        return (
          headers && {
            ...headers,
            stream: Object.assign(openStream(headers), {
              vendor,
              comments: comments.map(decodeText),
              suffix,
            }),
          }
        );
      };
    }
    const context = { reader, options: {}, warn() {} } as unknown as DemuxContext;
    this.demuxer = runSync(openOgg(context, [{ ...mapping, createReader }]));
    this.track = new DecodedTrack(new PacketCursor(this.demuxer), { warn() {}, packetByPacket: true });
    this.cursor = new Cursor(this.track);
    this.#close = close;
  }

  /** In a stream, links count up as they are reached. */
  get linkIndex(): number {
    return this.demuxer.current.link.index;
  }

  get linkCount(): number {
    return this.track.seekable ? this.demuxer.oggLinks.length : 1;
  }

  /** A negative index means the current link, which is all that a stream knows. */
  linkAt(index: number): OggLink {
    const { seekable, current, oggLinks } = this.demuxer;
    return seekable && index >= 0 ? (oggLinks[index] ?? oggLinks[oggLinks.length - 1]) : current;
  }

  /** The bytes and the samples of a link, or with a negative index of all. Undefined if there is no such link. */
  totals(index: number): { bytes: number; samples: number } | undefined {
    const { seekable, oggLinks, links } = this.demuxer;
    if (this.state !== 'open' || !seekable || !(index < oggLinks.length)) return undefined;
    const size = this.reader.size as number;
    if (index < 0) return { bytes: size, samples: lengthOf(links) ?? 0 };
    const { offset, link } = this.linkAt(index);
    return {
      bytes: (oggLinks[index + 1]?.offset ?? size) - (index > 0 ? offset : 0),
      samples: link.length ?? 0,
    };
  }

  commentsAt(index: number): CommentTexts {
    return this.linkAt(index).link.stream as CodecStream & CommentTexts;
  }

  /** Goes to the end of the last page before a position, and returns the position there. */
  *seekToPage(position: number): Task<number> {
    const { index, start } = linkAt(this.demuxer.links, position);
    const ogg = this.demuxer.oggLinks[index];
    let mark = yield* markNear(this.reader, ogg, position - start - 1);
    for (;;) {
      const next = yield* markAfter(this.reader, ogg, mark ? mark.offset + 1 : ogg.dataOffset);
      if (!next || next.position >= position - start) return yield* this.#startAt(ogg, start, mark, 1);
      mark = next;
    }
  }

  /** Goes to the first page from `offset` on. Returns the position there, and `margin` more unless a link starts. */
  *seekToByte(offset: number, margin: number): Task<number> {
    const { oggLinks, links } = this.demuxer;
    const index = Math.max(
      oggLinks.findLastIndex((ogg) => ogg.offset <= offset),
      0,
    );
    const ogg = oggLinks[index];
    const start = lengthOf(links.slice(0, index)) ?? 0;
    const end = start + (ogg.link.length ?? 0);
    const mark = offset > ogg.dataOffset ? yield* markAfter(this.reader, ogg, offset) : undefined;
    if (offset > ogg.dataOffset && !mark) {
      yield* this.track.seek(end);
      return end;
    }
    // A codec that needs no margin can play the page itself.
    const position = yield* this.#startAt(ogg, start, mark, margin > 0 ? 0 : Number.POSITIVE_INFINITY);
    return Math.min(position + (mark ? margin : 0), end);
  }

  *#startAt(ogg: OggLink, start: number, mark: PageMark | undefined, repeats: number): Task<number> {
    const position = yield* this.demuxer.startAt(ogg, start, mark, repeats);
    this.track.restartAt(position);
    return position;
  }

  /** Finds the other links. */
  open(): void {
    this.state = 'failed';
    if (this.reader.seekable) runSync(this.demuxer.measure(this.reader.size as number));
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
