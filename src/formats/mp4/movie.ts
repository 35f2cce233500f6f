// Finds the moov box, and reads from it what the sound needs. The tables of video tracks are stepped over.

import { CodecError } from '../../../bindings/error.js';
import { ascii } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { MAX_TAG_BYTES } from '../../metadata/tags.js';
import { type BoxHeader, bodiesOf, field, MAX_BOXES, peekBox, widthOf } from './boxes.js';
import type { HeldBytes } from './held-bytes.js';

/** The most bytes that the tables of all audio and text tracks may take. Ten hours of AAC take 6 to 25 MiB. */
const MAX_TABLE_BYTES = 2 ** 28;

/** The boxes of a track that are entered, by their parent. Nothing else is, which limits the nesting. */
const BRANCHES: Readonly<Record<string, readonly string[]>> = {
  trak: ['edts', 'mdia'],
  edts: [],
  mdia: ['minf'],
  minf: ['dinf', 'stbl'],
  dinf: [],
  stbl: [],
};
const TABLES = ['stts', 'stsc', 'stsz', 'stz2', 'stco', 'co64'] as const;
const LEAVES = ['tkhd', 'tref', 'udta', 'elst', 'mdhd', 'elng', 'hdlr', 'dref', 'stsd', ...TABLES] as const;
/** The handlers of sound, and of the text that chapters are named with. */
const WANTED_HANDLERS = ['soun', 'text', 'sbtl'];

/** The bodies of a track's boxes, wherever in the track they are. */
export type TrackBoxes = { [Type in (typeof LEAVES)[number]]?: Uint8Array };

export interface Movie {
  /** The ticks in a second, in which edits state their durations. */
  readonly timescale: number;
  readonly tracks: readonly TrackBoxes[];
  /** The trex boxes by the IDs of their tracks. This is undefined if the file is not to have fragments. */
  readonly fragmentDefaults: ReadonlyMap<number, Uint8Array> | undefined;
  /** The bodies of the udta and meta boxes, which have the tags. */
  readonly userData: readonly Uint8Array[];
  readonly meta: readonly Uint8Array[];
  readonly box: BoxHeader;
}

export function handlerOf({ hdlr }: TrackBoxes): string {
  return hdlr ? ascii(hdlr, 8, 4) : '';
}

/** Returns the field after the two dates of a header: the timescale in mvhd and mdhd, and the track's ID in tkhd. */
export function fieldAfterDates(body: Uint8Array | undefined): number {
  return field(body, 4 + 2 * widthOf(body));
}

/** Frees the tables of all tracks, once those that are needed have been brought into their compact form. */
export function dropTables({ tracks }: Movie): void {
  for (const boxes of tracks) for (const type of TABLES) boxes[type] = undefined;
}

class MovieReader {
  readonly #reader: ByteReader;
  readonly #warn: Warn;
  #boxes = 0;
  #tableBytes = 0;
  #tagBytes = 0;

  constructor(reader: ByteReader, warn: Warn) {
    this.#reader = reader;
    this.#warn = warn;
  }

  *read(moov: BoxHeader): Task<Movie> {
    const tracks: TrackBoxes[] = [];
    const tags = { udta: [] as Uint8Array[], meta: [] as Uint8Array[] };
    let timescale = 0;
    let fragmentDefaults: Movie['fragmentDefaults'];
    for (let box = yield* this.#child(moov); box; box = yield* this.#child(moov, box)) {
      const { type } = box;
      if (type === 'cmov')
        throw new CodecError('unsupported', 'The header of this QuickTime file is compressed (cmov).');
      if (type === 'mvhd') timescale = fieldAfterDates(yield* this.#table(box));
      else if (type === 'mvex')
        fragmentDefaults = new Map(
          bodiesOf(yield* this.#table(box), 'trex').map((trex) => [field(trex, 4), trex]),
        );
      else if (type === 'trak') tracks.push(yield* this.#collect(box, {}));
      else if (type === 'udta' || type === 'meta') tags[type].push(yield* this.#tags(box));
    }
    return { timescale, tracks, fragmentDefaults, userData: tags.udta, meta: tags.meta, box: moov };
  }

  /** Adds the boxes in `parent` to those of its track. */
  *#collect(parent: BoxHeader, track: TrackBoxes): Task<TrackBoxes> {
    for (let box = yield* this.#child(parent); box; box = yield* this.#child(parent, box)) {
      const leaf = LEAVES.find((type) => type === box?.type);
      // QuickTime has a second handler in minf, which is that of the data reference.
      if (leaf && !(leaf === 'hdlr' && parent.type !== 'mdia'))
        track[leaf] ??= yield* leaf === 'udta' ? this.#tags(box) : this.#table(box);
      else if (BRANCHES[parent.type].includes(box.type)) yield* this.#collect(box, track);
      if (track.hdlr && !WANTED_HANDLERS.includes(handlerOf(track))) break;
    }
    return track;
  }

  /** Returns the first box in a parent, or the one that follows `previous`. */
  *#child(parent: BoxHeader, previous?: BoxHeader): Task<BoxHeader | undefined> {
    const offset = previous?.end ?? parent.bodyStart;
    if (offset + 8 > parent.end || offset === Number.POSITIVE_INFINITY) return undefined;
    if (++this.#boxes > MAX_BOXES)
      throw new CodecError('limit', `The header of this MP4 file has more than ${MAX_BOXES} boxes.`);
    yield* this.#reader.pause();
    const box = yield* peekBox(this.#reader, offset);
    if (!box && this.#reader.buffered.length < 8 && Number.isFinite(parent.end)) this.#warnOfCut();
    return box && { ...box, end: Math.min(box.end, parent.end) };
  }

  *#table(box: BoxHeader): Task<Uint8Array> {
    this.#tableBytes += this.#sizeOf(box);
    if (this.#tableBytes > MAX_TABLE_BYTES)
      throw new CodecError('limit', `The tables of this MP4 file take more than ${MAX_TABLE_BYTES} bytes.`);
    return yield* this.#body(box);
  }

  *#tags(box: BoxHeader): Task<Uint8Array> {
    if (this.#tagBytes + this.#sizeOf(box) > MAX_TAG_BYTES) {
      this.#warn(`Some tags or pictures were skipped, as they are limited to ${MAX_TAG_BYTES} bytes.`);
      return new Uint8Array(0);
    }
    this.#tagBytes += this.#sizeOf(box);
    return yield* this.#body(box);
  }

  #sizeOf({ bodyStart, end }: BoxHeader): number {
    return Math.max(Math.min(end, this.#reader.size ?? end) - bodyStart, 0);
  }

  *#body(box: BoxHeader): Task<Uint8Array> {
    this.#reader.position = box.bodyStart;
    const body = yield* this.#reader.read(this.#sizeOf(box));
    if (box.bodyStart + body.length < box.end && Number.isFinite(box.end)) this.#warnOfCut();
    // A small box must not keep the buffer of a large table alive.
    return body.length < 4096 ? body.slice() : body;
  }

  #warnOfCut(): void {
    this.#warn('The file is cut off inside its header.');
  }
}

export function readMovie(reader: ByteReader, moov: BoxHeader, warn: Warn): Task<Movie> {
  return new MovieReader(reader, warn).read(moov);
}

/** Walks from the reader's position to the moov box. A stream cannot come back, so the samples on the way are `held`. */
export function* findMovie(reader: ByteReader, held: HeldBytes | undefined): Task<BoxHeader> {
  let box = yield* peekBox(reader, reader.position);
  for (let count = 0; box && box.type !== 'moof'; count++) {
    if (box.type === 'moov') return box;
    if (count === MAX_BOXES)
      throw new CodecError('limit', `This MP4 file has more than ${MAX_BOXES} boxes before its header.`);
    if (!Number.isFinite(box.end)) break;
    if (held && (box.type === 'mdat' || held.end > 0)) yield* held.hold(reader, box.end);
    yield* reader.pause();
    box = yield* peekBox(reader, box.end);
  }
  throw new CodecError(
    'invalid-data',
    box?.type === 'moof'
      ? 'This is a later fragment of an MP4 file, without the moov box that describes it. Join all pieces from the first on.'
      : 'This MP4 file has no moov box, without which its audio cannot be found. The recording was not finished, or the file is cut off.',
  );
}
