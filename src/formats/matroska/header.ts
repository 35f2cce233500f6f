// What a segment of a Matroska or WebM file says apart from its clusters (RFC 9559).

import { CodecError } from '../../../bindings/error.js';
import type { TrackInfo } from '../../core/demuxer.js';
import type { Metadata, Picture } from '../../core/metadata.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { ALBUM_LEVEL, fromMatroskaTags, type MatroskaTag } from '../../metadata/matroska-tags.js';
import { MAX_TAG_BYTES } from '../../metadata/tags.js';
import { readChapters } from './chapters.js';
import { child, children, float, isKnownElement, peekElement, text, unsigned } from './elements.js';
import * as id from './ids.js';
import { type MatroskaTrack, readTracks } from './tracks.js';

const MAX_ELEMENTS = 65536;
const WANTED = [id.EBML, id.SEEK_HEAD, id.INFO, id.TRACKS, id.TAGS, id.CHAPTERS, id.ATTACHMENTS];

export interface SegmentHeader {
  readonly format: 'webm' | 'matroska';
  readonly tracks: readonly TrackInfo[];
  readonly track: MatroskaTrack;
  /** The seconds in a unit of the timestamps. */
  readonly tick: number;
  /** The length that the file states, of all its tracks. */
  readonly durationSeconds: number | undefined;
  readonly metadata: Metadata;
  readonly dataStart: number;
  /** Where the segment should end, if it says. */
  readonly end: number | undefined;
}

/** The top-level elements of a segment that matter, each of which is read once. */
class Parts {
  readonly #bodies = new Map<number, { id: number; body: Uint8Array }>();
  readonly #warn: Warn;
  #bytes = 0;

  constructor(warn: Warn) {
    this.#warn = warn;
  }

  all(wanted: number): Uint8Array[] {
    return [...this.#bodies.values()].flatMap((part) => (part.id === wanted ? [part.body] : []));
  }

  /** Reads the element at the position if it matters, and steps over it. */
  *take(reader: ByteReader): Task<void> {
    const offset = reader.position;
    const { id: found = 0, headerBytes = 0, size = 0 } = (yield* peekElement(reader)) ?? {};
    reader.position += headerBytes;
    if (WANTED.includes(found) && !this.#bodies.has(offset)) {
      const fits = this.#bytes + size <= MAX_TAG_BYTES;
      if (fits) this.#bodies.set(offset, { id: found, body: yield* reader.read(size) });
      else this.#warn(`Some tags or pictures were skipped, as they are limited to ${MAX_TAG_BYTES} bytes.`);
      this.#bytes += fits ? size : 0;
    }
    reader.position = offset + headerBytes + size;
  }
}

/** Tags of other tracks, of chapters and of attachments say nothing about this track. */
function tagsOf(parts: Parts, { uid }: MatroskaTrack): MatroskaTag[] {
  return parts
    .all(id.TAGS)
    .flatMap((tags) => children(tags, id.TAG))
    .flatMap((tag) => {
      const targets = child(tag, id.TARGETS);
      const uidsOf = (kind: number) => children(targets, kind).map(unsigned).filter(Boolean);
      const tracks = uidsOf(id.TAG_TRACK_UID);
      const isForPart = [id.TAG_EDITION_UID, id.TAG_CHAPTER_UID, id.TAG_ATTACHMENT_UID].some(
        (kind) => uidsOf(kind).length > 0,
      );
      if (isForPart || (tracks.length > 0 && !tracks.includes(uid))) return [];
      const level = unsigned(child(targets, id.TARGET_TYPE_VALUE)) || ALBUM_LEVEL;
      return children(tag, id.SIMPLE_TAG).map((simple) => ({
        level,
        name: text(child(simple, id.TAG_NAME)),
        value: text(child(simple, id.TAG_STRING)),
      }));
    });
}

/** Attached images are the pictures, and one named "cover" is the front cover (RFC 9559, section 21.1). */
function picturesOf(parts: Parts): Picture[] {
  return children(parts.all(id.ATTACHMENTS)[0], id.ATTACHED_FILE).flatMap((file) => {
    const [mimeType, data] = [text(child(file, id.FILE_MEDIA_TYPE)), child(file, id.FILE_DATA)];
    if (!data || !mimeType.startsWith('image/')) return [];
    const name = text(child(file, id.FILE_NAME));
    const type = /^(small_)?cover/i.test(name)
      ? 3
      : Number(/^picture-\d+-type-(\d{1,3})\./.exec(name)?.[1] ?? 0);
    return { type, mimeType, description: text(child(file, id.FILE_DESCRIPTION)), data: data.slice() };
  });
}

/** Reads the elements that the seek heads name, as editors put tracks and tags at the end of a file. */
function* followSeekHeads(reader: ByteReader, parts: Parts, segmentStart: number): Task<void> {
  // A segment has two seek heads at most.
  for (const index of [0, 1]) {
    for (const seek of children(parts.all(id.SEEK_HEAD)[index], id.SEEK)) {
      const wanted = unsigned(child(seek, id.SEEK_ID)) ?? 0;
      if (!WANTED.includes(wanted)) continue;
      reader.position = segmentStart + (unsigned(child(seek, id.SEEK_POSITION)) ?? 0);
      if ((yield* peekElement(reader))?.id === wanted) yield* parts.take(reader);
    }
  }
}

/** The reader stands at the EBML header. `choose` is given the number of audio tracks, and may name one. */
export function* readSegmentHeader(
  reader: ByteReader,
  warn: Warn,
  choose: (count: number) => number | undefined,
): Task<SegmentHeader> {
  const parts = new Parts(warn);
  let segmentStart = 0;
  let end: number | undefined;
  for (
    let count = 0, element = yield* peekElement(reader);
    element && element.id !== id.CLUSTER;
    element = yield* peekElement(reader)
  ) {
    if (count++ === MAX_ELEMENTS)
      throw new CodecError('limit', `This file has more than ${MAX_ELEMENTS} elements before its audio.`);
    // Once the tracks are known, whatever else follows is for the reader of the clusters to judge.
    if (
      parts.all(id.TRACKS).length > 0 &&
      (element.id === id.EBML || !isKnownElement(element.id) || element.id === id.SIMPLE_BLOCK)
    )
      break;
    if (element.id !== id.SEGMENT) yield* parts.take(reader);
    else {
      segmentStart = reader.position += element.headerBytes;
      end = element.size ? segmentStart + element.size : undefined;
    }
  }
  const dataStart = reader.position;
  if (reader.seekable) yield* followSeekHeads(reader, parts, segmentStart);
  const [[info], [body]] = [parts.all(id.INFO), parts.all(id.TRACKS)];
  if (!body)
    throw new CodecError(
      'invalid-data',
      'This WebM or Matroska file lists no tracks before its audio. Of a recording in chunks, join all from the first on.' +
        (reader.seekable ? '' : ' If it lists them later, it cannot be read as a stream.'),
    );
  const { tracks, track } = readTracks(body, choose);
  const tick = (unsigned(child(info, id.TIMESTAMP_SCALE)) || 1e6) / 1e9;
  const ticks = float(child(info, id.DURATION));
  const chapters = readChapters(parts.all(id.CHAPTERS)[0]);
  return {
    format: text(child(parts.all(id.EBML)[0], id.DOC_TYPE)) === 'webm' ? 'webm' : 'matroska',
    tracks,
    track,
    tick,
    durationSeconds: ticks && ticks * tick,
    metadata: {
      vendor: text(child(info, id.WRITING_APP)),
      tags: fromMatroskaTags(tagsOf(parts, track), text(child(info, id.TITLE))),
      pictures: picturesOf(parts),
      ...(chapters.length > 0 && { chapters }),
    },
    dataStart,
    end,
  };
}
