// Reads the audio of an Ogg file, link after link.

import { CodecError } from '../../../bindings/error.js';
import {
  type CodedLink,
  type Demuxer,
  linkAt,
  type PacketBatch,
  type TrackInfo,
} from '../../core/demuxer.js';
import type { Packet } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import { timeOf } from '../../core/warnings.js';
import { chosenTrack, type DemuxContext } from '../format.js';
import { type OggLink, openLink, type PageMark } from './link.js';
import type { OggMapping } from './mappings.js';
import { markNear, streamFrom } from './marks.js';
import { measureLinks } from './measure.js';
import { PageCursor } from './page-cursor.js';
import type { StreamReader } from './stream-reader.js';
import { OggTimeline } from './timeline.js';

/** A live stream has no end of links, so beyond this many the old ones but the first are forgotten. */
const REMEMBERED_LINKS = 1024;

function explain(reason: string[] | CodecError, mappings: readonly OggMapping[]): CodecError {
  if (reason instanceof CodecError) return reason;
  const spelled = (names: string[]) =>
    [...new Set(names)]
      .map((name) =>
        name === 'flac' ? 'FLAC' : name.includes(' ') ? name : name[0].toUpperCase() + name.slice(1),
      )
      .join(', ')
      .replace(/, (?!.*, )/, ' and ');
  const known = spelled(mappings.map(({ name }) => name));
  return new CodecError(
    'unsupported',
    `This Ogg stream holds ${spelled(reason)}, but only ${known} can be decoded here.`,
  );
}

export class OggFileDemuxer implements Demuxer {
  /** The links that are known, in order, as this format sees them and as the pipeline does. */
  oggLinks: OggLink[];
  links: CodedLink[];
  readonly tracks: readonly TrackInfo[];
  current: OggLink;
  stream: StreamReader;
  seekable = false;
  readonly #context: DemuxContext;
  readonly #mappings: readonly OggMapping[];
  #timeline: OggTimeline;
  /** The position of the current link's first sample. */
  #linkStart = 0;
  /** The packets of a marked page that are given again after a seek. */
  #repeated: Packet[] = [];
  #linkEnded = false;
  #finished = false;

  constructor(context: DemuxContext, mappings: readonly OggMapping[], ogg: OggLink, stream: StreamReader) {
    this.#context = context;
    this.#mappings = mappings;
    [this.oggLinks, this.links, this.tracks] = [[ogg], [ogg.link], ogg.tracks];
    [this.current, this.stream, this.#timeline] = [ogg, stream, new OggTimeline(ogg)];
  }

  /** The granule position that stands for a position of the current link. */
  granuleAt(position: number): number {
    return Number(this.current.origin) + position - this.#linkStart;
  }

  *measure(size: number): Task<void> {
    this.oggLinks = yield* measureLinks(this.#context, this.#mappings, this.oggLinks, size);
    this.links = this.oggLinks.map(({ link }) => link);
    this.seekable = true;
  }

  *next(): Task<PacketBatch | undefined> {
    if (this.#linkEnded) yield* this.#nextLink();
    if (this.#finished) return undefined;
    const { warn } = this.#context;
    const { link } = this.current;
    if (this.#repeated.length > 0) return { link, packets: this.#repeated.splice(0) };
    const timeline = this.#timeline;
    const { position, misfit } = timeline;
    const batch = yield* this.stream.next();
    const time = () => timeOf(this.#linkStart + Math.max(position, 0), link.sampleRate);
    if (!batch) {
      this.#linkEnded = true;
      if (!this.stream.ended) warn(`The stream is cut off at ${time()}: its last page is missing.`);
      return { link, packets: [], ends: this.stream.ended };
    }
    if (batch.hole) warn(`Pages are missing at ${time()}.`);
    const packets = yield* timeline.stamp(batch, this.#linkStart, this.stream.pages);
    const tolerance = link.sampleRate / 8;
    if (misfit <= tolerance && timeline.misfit > tolerance && !this.current.marks)
      warn(`The positions of the pages do not fit their audio from ${time()} on. All the audio is played.`);
    return { link, packets };
  }

  *seek(position: number): Task<void> {
    const { index, start } = this.seekable ? linkAt(this.links, position) : { index: 0, start: 0 };
    const ogg = this.oggLinks[index];
    const mark = position > start ? yield* markNear(this.#context.reader, ogg, position - start) : undefined;
    yield* this.startAt(ogg, start, mark, ogg.link.stream.overlaps ? 1 : 0);
  }

  /** Goes on after a marked page, or with the link's first packet. The last `repeats` packets of that page come first. */
  *startAt(ogg: OggLink, linkStart: number, mark: PageMark | undefined, repeats: number): Task<number> {
    const { reader, warn } = this.#context;
    this.#enter(ogg, yield* streamFrom(reader, ogg, mark, warn), linkStart, mark);
    const timer = ogg.link.stream.createTimer();
    const repeated = (repeats > 0 ? (mark?.packets.slice(-repeats) ?? []) : []).map((data) => ({
      data,
      duration: timer(data),
    }));
    const start = repeated.reduce(
      (position, { duration }) => position - duration,
      linkStart + this.#timeline.position,
    );
    let position = start;
    this.#repeated = repeated.map((packet) => {
      position += packet.duration;
      return { ...packet, position: position - packet.duration };
    });
    return Math.max(start, linkStart);
  }

  #enter(ogg: OggLink, stream: StreamReader, linkStart: number, mark?: PageMark): void {
    [this.current, this.stream, this.#linkStart] = [ogg, stream, linkStart];
    [this.#timeline, this.#linkEnded, this.#finished] = [new OggTimeline(ogg, mark), false, false];
  }

  *#nextLink(): Task<void> {
    const { index } = this.current.link;
    const end = this.#linkStart + Math.max(this.#timeline.position, 0);
    const next = yield* openLink(this.#context, this.stream.pages, this.#mappings, (reason) =>
      this.#context.warn(`A link was skipped. ${explain(reason, this.#mappings).message}`),
    );
    [this.#linkEnded, this.#finished] = [false, !next];
    if (!next) return;
    const { oggLinks, links } = this;
    const isExpected = oggLinks[index + 1]?.offset === next.ogg.offset;
    const at = isExpected ? index + 1 : oggLinks.findLastIndex(({ offset }) => offset <= next.ogg.offset);
    const known = oggLinks[at].offset === next.ogg.offset ? oggLinks[at] : undefined;
    if (!known) {
      next.ogg.link.index = index + 1;
      oggLinks.splice(at + 1, 0, next.ogg);
      links.splice(at + 1, 0, next.ogg.link);
      if (this.seekable) for (const [i, link] of links.entries()) link.index = i;
      else if (links.length > REMEMBERED_LINKS && !this.#context.reader.seekable)
        for (const list of [oggLinks, links]) list.splice(1, 1);
    }
    this.#enter(known ?? next.ogg, next.stream, end);
  }
}

/** Reads the streams that one of `mappings` knows. */
export function* openOgg(context: DemuxContext, mappings: readonly OggMapping[]): Task<OggFileDemuxer> {
  const { reader, warn, options } = context;
  const start = reader.position;
  let refusal: CodecError | undefined;
  const opened = yield* openLink(context, new PageCursor(reader), mappings, (reason) => {
    refusal ??= explain(reason, mappings);
  });
  if (!opened)
    throw (
      refusal ??
      new CodecError(
        'invalid-data',
        'No Ogg stream starts in this file: it is of another format, or its beginning is missing.',
      )
    );
  chosenTrack(options, opened.ogg.tracks.length);
  if (refusal) warn(`A link was skipped. ${refusal.message}`);
  else if (opened.ogg.offset > start)
    warn(
      `The first ${opened.ogg.offset - start} bytes belong to no stream whose start is there, and were skipped.`,
    );
  return new OggFileDemuxer(context, mappings, opened.ogg, opened.stream);
}
