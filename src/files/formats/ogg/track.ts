import { CodecError } from '../../../../bindings/error.js';
import { chunkFrames, joinPlanes, newPlanes, type Planes, slicePlanes } from '../../../codecs/pcm/planes.js';
import { PageCursor } from '../../../containers/ogg/page-cursor.js';
import { type Batch, StreamReader } from '../../../containers/ogg/stream-reader.js';
import type { Task } from '../../../containers/task.js';
import type { Reading } from '../../format.js';
import { GapBudget, timeOf } from '../../search.js';
import { type Chunk, type Link, lengthOf, type Track } from '../../track.js';
import type { OggCodec } from './codec.js';
import { oggCodecs } from './decoders.js';
import { type OggLink, openLink } from './link.js';
import { markAfter, markBefore, markNear, type PageMark } from './marks.js';
import { measureLinks } from './measure.js';

/** A live stream has no end of links, so beyond this many the old ones but the first are forgotten. */
const REMEMBERED_LINKS = 1024;

function explain(reason: string[] | CodecError, codecs: readonly OggCodec[]): CodecError {
  if (reason instanceof CodecError) return reason;
  const spelled = (names: string[]) =>
    [...new Set(names)]
      .map((name) =>
        name === 'flac' ? 'FLAC' : name.includes(' ') ? name : name[0].toUpperCase() + name.slice(1),
      )
      .join(', ')
      .replace(/, (?!.*, )/, ' and ');
  const known = spelled(codecs.map(({ name }) => name));
  return new CodecError(
    'unsupported',
    `This Ogg stream holds ${spelled(reason)}, but only ${known} can be decoded here.`,
  );
}

/** The audio of an Ogg file, link after link. */
export class OggTrack implements Track {
  /** Those that are known, in order. */
  oggLinks: OggLink[];
  current: OggLink;
  stream: StreamReader;
  seekable = false;
  /** Off, audio that was lost is left out. `holes` counts such places either way. */
  fillsGaps = true;
  holes = 0;
  /** On, nothing is decoded before it is asked for. */
  packetByPacket = false;
  /** That of the current link, counting those that are forgotten. */
  linkIndex = 0;
  readonly #reading: Reading;
  readonly #codecs: readonly OggCodec[];
  readonly #gaps: GapBudget;
  /** The position of the link's first sample, and within the link that of the next to be decoded. */
  #linkStart = 0;
  #at = 0;
  /** The samples still to fill in, the packets still to decode (last first), and where the audio stops. */
  #gap = 0;
  #packets: Uint8Array[] = [];
  #stop = Number.POSITIVE_INFINITY;
  /** What the last page's granule position was, within the link. */
  #stated = 0;
  #finished = false;

  constructor(reading: Reading, codecs: readonly OggCodec[], ogg: OggLink, stream: StreamReader) {
    this.#reading = reading;
    this.#codecs = codecs;
    this.#gaps = new GapBudget(ogg.link.sampleRate);
    this.oggLinks = [ogg];
    this.current = ogg;
    this.stream = stream;
    this.#enter(ogg, stream, 0, -ogg.leadIn);
  }

  get links(): Link[] {
    return this.oggLinks.map(({ link }) => link);
  }

  /** The granule position at the end of the packet that is being decoded, which has so many samples. */
  granuleAfter(frames: number): number {
    return Number(this.current.origin) + Math.min(this.#at + frames, this.#stop);
  }

  *measure(size: number): Task<void> {
    this.oggLinks = yield* measureLinks(this.#reading, this.#codecs, this.current, size);
    this.seekable = true;
  }

  *next(): Task<Chunk | undefined> {
    while (this.#gap === 0 && this.#packets.length === 0) {
      if (this.#finished) return undefined;
      const batch = yield* this.stream.next();
      if (batch) this.#accept(batch);
      else yield* this.#nextLink();
    }
    const planes = this.#gap > 0 ? this.#fill() : this.#decode();
    const at = this.#at;
    const from = Math.max(-at, 0);
    const to = Math.max(Math.min(planes[0].length, this.#stop - at), 0);
    this.#at += to;
    return {
      link: this.current.link,
      start: this.#linkStart + Math.max(at, 0),
      planes: slicePlanes(planes, from, to),
    };
  }

  *seek(frame: number): Task<void> {
    const { index, start, ogg } = this.#linkAt(frame);
    const mark = yield* markNear(this.#reading.reader, ogg, frame - start - (ogg.format.preRoll ?? 0));
    yield* this.#startAt(index, start, mark);
  }

  /** Goes to the end of the last page before a position, and returns the position there. */
  *seekToPage(frame: number): Task<number> {
    const { index, start, ogg } = this.#linkAt(frame);
    const mark = yield* markBefore(this.#reading.reader, ogg, frame - start);
    yield* this.#startAt(index, start, mark);
    return start + Math.max(mark?.position ?? 0, 0);
  }

  /** Goes to the first page from `offset` on. Returns the position there, and `margin` more unless a link starts. */
  *seekToByte(offset: number, margin: number): Task<number> {
    const index = Math.max(
      this.oggLinks.findLastIndex((ogg) => ogg.offset <= offset),
      0,
    );
    const ogg = this.oggLinks[index];
    const start = lengthOf(this.links.slice(0, index)) ?? 0;
    const end = start + (ogg.link.length ?? 0);
    const mark = offset > ogg.dataOffset ? yield* markAfter(this.#reading.reader, ogg, offset) : undefined;
    if (offset > ogg.dataOffset && !mark) {
      yield* this.seek(end);
      return end;
    }
    yield* this.#startAt(index, start, mark);
    if (mark && ogg.decoder.resume) {
      // A codec that needs no margin can play the page itself.
      ogg.decoder.resume([]);
      this.#packets = [...mark.packets].reverse();
      this.#at -= ogg.decoder.countFrames(mark.packets);
    }
    return Math.min(start + (mark ? Math.max(this.#at + margin, 0) : 0), end);
  }

  #linkAt(frame: number): { index: number; start: number; ogg: OggLink } {
    for (let index = 0, start = 0; ; index++) {
      const ogg = this.oggLinks[index];
      const end = start + (ogg.link.length ?? 0);
      if (!this.seekable || index === this.oggLinks.length - 1 || frame < end) return { index, start, ogg };
      start = end;
    }
  }

  /** Goes on with the packets after a marked page, or with the link's first. */
  *#startAt(index: number, linkStart: number, mark: PageMark | undefined): Task<void> {
    const ogg = this.oggLinks[index];
    const pages = new PageCursor(this.#reading.reader, mark?.offset ?? ogg.dataOffset);
    const stream = new StreamReader(pages, ogg.serial, this.#reading.warn);
    const page = mark || ogg.headersThere > 0 ? yield* pages.next() : undefined;
    let batch = page && stream.add(page);
    while (batch && (yield* pages.peek())?.first && !mark) yield* pages.next();
    for (let left = mark ? 0 : ogg.headersThere; batch && left > 0; left--) {
      if (batch.packets.length === 0) batch = yield* stream.next();
      batch?.packets.shift();
    }
    if (!mark && batch?.packets.length) stream.waiting = batch;
    this.linkIndex = index;
    this.#enter(ogg, stream, linkStart, mark?.position ?? -ogg.leadIn);
    if (mark) ogg.decoder.resume?.(mark.packets);
  }

  dispose(): void {
    this.current.decoder.reset();
  }

  #enter(ogg: OggLink, stream: StreamReader, linkStart: number, at: number): void {
    this.current.decoder.reset();
    [this.current, this.stream, this.#linkStart] = [ogg, stream, linkStart];
    [this.#gap, this.#packets, this.#stop, this.#finished] = [0, [], Number.POSITIVE_INFINITY, false];
    this.#at = this.#stated = at;
  }

  #accept({ page, packets, hole }: Batch): void {
    const { decoder, origin, link } = this.current;
    const stated = page.granule === -1n ? undefined : Number(page.granule - origin);
    if (hole) {
      this.holes++;
      decoder.resume?.([]);
      this.#reading.warn(`Pages are missing at ${timeOf(this.#linkStart + this.#at, link.sampleRate)}.`);
      const gap = stated === undefined ? 0 : stated - decoder.countFrames(packets) - this.#stated;
      if (this.fillsGaps && this.#gaps.take(gap)) this.#gap = gap;
      else if (gap > 0 && gap < 2 ** 40) this.#at += gap;
      this.#stated += Math.max(gap, 0);
    }
    // The last page trims by how far its position is from the one before, whatever has been decoded so far.
    const trims = page.last && stated !== undefined && stated >= this.#stated;
    this.#stop = trims ? this.#at + this.#gap + stated - this.#stated : Number.POSITIVE_INFINITY;
    this.#stated = stated ?? this.#stated + decoder.countFrames(packets);
    this.#packets = packets.reverse();
  }

  #fill(): Planes {
    const { decoder, link } = this.current;
    const frames = Math.min(this.#gap, 5760);
    this.#gap -= frames;
    return decoder.conceal?.(frames) ?? newPlanes(link.channels, frames);
  }

  #decode(): Planes {
    const { decoder, link } = this.current;
    const wanted = this.packetByPacket ? 1 : chunkFrames(link.channels);
    const parts: Planes[] = [];
    let frames = 0;
    while (this.#packets.length > 0 && frames < wanted) {
      const planes =
        decoder.decodeSome?.(this.#packets, wanted) ?? decoder.decode(this.#packets.pop() as Uint8Array);
      parts.push(planes);
      frames += planes[0].length;
    }
    this.#gaps.earn(frames);
    return parts.length === 1 ? parts[0] : joinPlanes(parts, link.channels);
  }

  *#nextLink(): Task<void> {
    const { warn } = this.#reading;
    const { decoder, link } = this.current;
    const end = this.#linkStart + Math.max(this.#at, 0);
    if (this.stream.ended) decoder.finish?.();
    else warn(`The stream is cut off at ${timeOf(end, link.sampleRate)}: its last page is missing.`);
    const next = yield* openLink(this.#reading, this.stream.pages, this.#codecs, (reason) =>
      warn(`A link was skipped. ${explain(reason, this.#codecs).message}`),
    );
    this.#finished = !next;
    if (!next) return;
    const links = this.oggLinks;
    const index = links.findLastIndex(({ offset }) => offset <= next.ogg.offset);
    const known = links[index].offset === next.ogg.offset ? links[index] : undefined;
    if (!known) links.splice(index + 1, 0, next.ogg);
    if (!this.seekable && links.length > REMEMBERED_LINKS) links.splice(1, 1);
    this.linkIndex++;
    this.#enter(known ?? next.ogg, next.stream, end, -next.ogg.leadIn);
  }
}

export function* openOgg(reading: Reading, codecs: readonly OggCodec[] = oggCodecs()): Task<OggTrack> {
  const { reader, warn } = reading;
  const start = reader.position;
  let refusal: CodecError | undefined;
  const opened = yield* openLink(reading, new PageCursor(reader), codecs, (reason) => {
    refusal ??= explain(reason, codecs);
  });
  if (!opened)
    throw (
      refusal ??
      new CodecError(
        'invalid-data',
        'No Ogg stream starts in this file: it is of another format, or its beginning is missing.',
      )
    );
  if (refusal) warn(`A link was skipped. ${refusal.message}`);
  else if (opened.ogg.offset > start)
    warn(
      `The first ${opened.ogg.offset - start} bytes belong to no stream whose start is there, and were skipped.`,
    );
  const track = new OggTrack(reading, codecs, opened.ogg, opened.stream);
  if (reading.measures && reader.seekable) yield* track.measure(reader.size as number);
  return track;
}
