// Reads one audio track of an MP4, M4A, QuickTime or 3GP file, and plays its edits.

import type { CodecStream } from '../../core/codec.js';
import type { CodedLink, Demuxer, PacketBatch, TrackInfo } from '../../core/demuxer.js';
import { endOf, fullDuration, GAP_END, type Packet, trimmedAt } from '../../core/packet.js';
import { type Task, wait } from '../../core/task.js';
import { bitrateOf, chosenTrack, createLink, type DemuxContext } from '../format.js';
import { peekBox } from './boxes.js';
import { ChapterReader } from './chapters.js';
import {
  type Edit,
  type EditList,
  editedLength,
  type MediaFacts,
  playsSeveralParts,
  readEdits,
} from './edits.js';
import { HeldBytes } from './held-bytes.js';
import { endOfPart, MediaReader } from './media.js';
import { readMetadata } from './metadata.js';
import { dropTables, findMovie, type Movie, readMovie } from './movie.js';
import { hasVaryingPackets, type OpenMedia, openMedia } from './open-media.js';
import type { Part } from './parts.js';
import { SampleReader } from './sample-reader.js';
import { framesIn } from './timeline.js';
import { readTracks } from './tracks.js';

interface Mp4File extends OpenMedia {
  readonly link: CodedLink;
  readonly tracks: readonly TrackInfo[];
  readonly editList: EditList;
  readonly samples: SampleReader;
  readonly chapters: ChapterReader;
}

/** Returns the position in the media from which a decoder is given packets for an edit. */
function leadIn({ start, from }: Edit, { preRoll, config }: CodecStream): number {
  // A codec that would need all that went before gets a second.
  if (start > 0 || preRoll === 0) return from - Math.min(preRoll, config.sampleRate);
  // A copy is to have all of the encoder's delay, which may be longer than the pre-roll.
  return from - Math.max(preRoll, config.sampleRate);
}

/** Returns where the media ends if a part is its last. Where packets differ in duration, the last one is asked. */
function* findEnd({ stream, timing }: OpenMedia, part: Part, samples: SampleReader): Task<number> {
  const { table, state } = part;
  if (!hasVaryingPackets(stream.config.codec)) return endOfPart(part, timing, timing.usual);
  const spans = table.spans(table.count - 1, table.count, 1);
  const [frames] = (samples.reaches(spans[0]) ? yield* samples.readAll(spans) : []).map(stream.createTimer());
  const stated = state.statesDurations && !part.isCut ? Math.round(framesIn(state.last.ticks, timing)) : 0;
  return endOfPart(part, timing, frames || stated || timing.usual);
}

class Mp4Demuxer implements Demuxer {
  readonly links: readonly CodedLink[];
  readonly tracks: readonly TrackInfo[];
  seekable = false;
  readonly #file: Mp4File;
  readonly #media: MediaReader | undefined;
  /** The index of the edit that is being played, and the position in the media that it is still to go to. */
  #edit = 0;
  #target: number | undefined;
  /** The position at which the packets so far end. */
  #end = 0;
  #finished = false;

  constructor(file: Mp4File, { warn }: DemuxContext) {
    const { parts, chapters } = file;
    [this.#file, this.links, this.tracks] = [file, [file.link], file.tracks];
    this.#media =
      parts && new MediaReader({ ...file, parts, warn, beforeRead: (offset) => chapters.readTitles(offset) });
    this.#goTo(0, 0);
  }

  *measure(size: number): Task<void> {
    const { link, parts, editList, samples } = this.#file;
    if (parts && link.length === undefined) {
      const { last, bytes } = yield* parts.measure(size);
      const end = yield* findEnd(this.#file, last, samples);
      link.length = editedLength(editList, end);
      // Where the index was used, the first fragment stands for all.
      const length =
        bytes === undefined ? endOfPart(parts.first, this.#file.timing, this.#file.timing.usual) : end;
      link.bitrate = bitrateOf(bytes ?? parts.first.table.bytesOf(), { ...link, length });
    }
    this.seekable = true;
  }

  *next(): Task<PacketBatch | undefined> {
    const { link, editList, chapters } = this.#file;
    const media = this.#media;
    if (this.#finished) return undefined;
    for (let edit = editList.edits[this.#edit]; media && edit; edit = editList.edits[this.#edit]) {
      if (this.#target !== undefined) yield* media.seek(this.#target);
      this.#target = undefined;
      const packets = yield* media.next(edit.to);
      if (packets) return { link, packets: this.#place(packets, edit) };
      if (media.isCut) break;
      this.#goTo(this.#edit + 1, 0);
    }
    yield* chapters.readTitles(Number.POSITIVE_INFINITY);
    this.#finished = true;
    const end = media?.isCut ? 0 : (link.length ?? editList.silenceEnd);
    const packets = end > this.#end ? [{ data: GAP_END, position: end, duration: 0 }] : [];
    // A checksum is of all the media, played once.
    return { link, packets, ends: editList.edits.length === 1 };
  }

  seek(position: number): Task<void> {
    const index = this.#file.editList.edits.findLastIndex(({ start }) => start <= position);
    this.#goTo(Math.max(index, 0), position);
    [this.#end, this.#finished] = [0, false];
    return wait(undefined);
  }

  /** Makes the next packets those of an edit from a position on. Before the edit's start, they include its pre-roll. */
  #goTo(index: number, position: number): void {
    const { editList, stream } = this.#file;
    const edit: Edit | undefined = editList.edits[index];
    this.#edit = index;
    this.#target =
      edit &&
      (position > edit.start
        ? Math.min(edit.from + position - edit.start, edit.to - 1)
        : leadIn(edit, stream));
  }

  /** Moves packets from the timeline of the media to that of the movie. */
  #place(packets: readonly Packet[], { start, from, to }: Edit): Packet[] {
    const placed: Packet[] = [];
    for (const stored of packets) {
      const isMoved = start !== from;
      const packet = trimmedAt(
        isMoved ? { ...stored, position: stored.position + start - from } : stored,
        to + start - from,
      );
      if (start === 0 || packet.position >= start) placed.push(packet);
      // The pre-roll of a later edit is decoded at the edit's start, and none of it is heard.
      else if (endOf(packet) <= start)
        placed.push({ ...packet, position: start, duration: 0, padding: fullDuration(packet) });
      else if (this.#end >= start) placed.push(packet);
      else placed.push({ data: GAP_END, position: start, duration: 0 }, packet);
      this.#end = Math.max(this.#end, endOf(placed[placed.length - 1]));
    }
    return placed;
  }
}

/** Warns of a file that was joined to one without fragments, whose offsets would be wrong. */
function* checkRest({ reader, warn }: DemuxContext, movie: Movie): Task<void> {
  for (let box = movie.box, count = 0; box.end < (reader.size ?? 0) && count < 16; count++) {
    const next = yield* peekBox(reader, box.end);
    if (!next) return;
    if (next.type === 'ftyp' || next.type === 'moof')
      return warn(`A second file follows at byte ${next.start}, and was left out.`);
    box = next;
  }
}

/** Returns the stream with the delay that the first edit gives it. */
function* delayedStream(media: OpenMedia, edit: Edit | undefined): Task<CodecStream> {
  if (!media.parts || !edit) return media.stream;
  const { positions, table } = media.parts.first;
  const positionOf = (sample: number) => positions.of(sample) + edit.start - edit.from;
  // A codec counts its frames from the first of the track, even if the packets that it is given start later.
  const stream = yield* media.reopen(-positionOf(0));
  const firstGiven = Math.min(positions.sampleAt(leadIn(edit, stream)), table.count - 1);
  const delay = edit.start === 0 ? Math.max(-positionOf(firstGiven), 0) : 0;
  return { ...stream, config: { ...stream.config, delay } };
}

/** `end` is that of the samples in the moov box. */
function factsOf(
  { stream, timing, parts, startsInMovie, isFaac }: OpenMedia,
  movie: Movie,
  end: number,
): MediaFacts {
  const last = startsInMovie ? parts?.first.state.last : undefined;
  return {
    timing,
    movieTimescale: movie.timescale || timing.timescale,
    origin: framesIn(parts?.first.time ?? 0, timing),
    statedEnd: last ? framesIn(last.time + last.ticks, timing) : 0,
    end,
    isFragmented: movie.fragmentDefaults !== undefined,
    preSkip: stream.config.delay ?? 0,
    impliedDelay: isFaac && parts?.first.start === 0 ? timing.first : 0,
  };
}

export function* openMp4(context: DemuxContext): Task<Demuxer> {
  const { reader, warn, options } = context;
  const held = reader.seekable ? undefined : new HeldBytes();
  const fileStarts = [reader.position];
  const movie = yield* readMovie(reader, yield* findMovie(reader, held), warn);
  const { tracks, track } = readTracks(movie, (count) => chosenTrack(options, count));
  const { elst } = track.boxes;
  const isFragmented = movie.fragmentDefaults !== undefined;
  if (!isFragmented && reader.seekable) yield* checkRest(context, movie);
  if (!isFragmented && held?.end === 0 && playsSeveralParts(elst))
    yield* held.holdRest(reader, movie.box.end);

  const setup = { reader, fileStarts, movie, track };
  const samples = new SampleReader(reader, held);
  const chapters = new ChapterReader(samples);
  yield* chapters.open(setup);
  const { metadata, gapless } = readMetadata(movie);
  if (chapters.chapters.length > 0) metadata.chapters = chapters.chapters;
  const media = yield* openMedia(context, setup, { samples, chapters, metadata });
  dropTables(movie);

  const first = media.parts?.first;
  const end = first && media.startsInMovie ? yield* findEnd(media, first, samples) : 0;
  const editList = readEdits(elst, gapless, factsOf(media, movie, end), warn);
  const stream = yield* delayedStream(media, editList.edits[0]);
  const { codec, sampleRate, channels } = stream.config;
  const link = createLink('mp4', stream, metadata);
  // A stream does not show how long its last packet is, and rough times do not tell.
  const isEndUnknown = held?.end === 0 && hasVaryingPackets(codec) && !first?.state.statesDurations;
  if (!first || !(isFragmented || isEndUnknown)) {
    link.length = editedLength(editList, end);
    link.bitrate = first && bitrateOf(first.table.bytesOf(), { ...link, length: end });
  }
  // The codec knows the format better than the description, which often says stereo whatever the audio is.
  const chosen = options.track ?? tracks.findIndex((info) => info.default);
  tracks[chosen] = { ...tracks[chosen], codec, sampleRate, channels };
  return new Mp4Demuxer({ ...media, stream, link, tracks, editList, samples, chapters }, context);
}
