// Opens the codec of a track with its first packets, and learns from them how the track is timed.

import { faacVendor } from '../../codecs/aac/head.js';
import { readMpegHeader } from '../../codecs/mp3/head.js';
import type { CodecStream } from '../../core/codec.js';
import type { Metadata } from '../../core/metadata.js';
import type { CodecConfig } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import type { DemuxContext } from '../format.js';
import type { ChapterReader } from './chapters.js';
import { FragmentReader, type TrackSetup } from './fragments.js';
import { readMovieListing } from './listings.js';
import { createPart, nextListing, Parts } from './parts.js';
import { isPcmFamily } from './sample-entry.js';
import type { SampleReader } from './sample-reader.js';
import { firstTicks, initialState, type Timing } from './timeline.js';

const FIRST_PACKETS = 8;

/** The packets of these codecs may differ in duration. */
export function hasVaryingPackets(codec: string): boolean {
  return /^(opus|flac|alac)$/.test(codec);
}

export interface OpenMedia {
  readonly stream: CodecStream;
  readonly timing: Timing;
  /** This is undefined if the track has no samples. */
  readonly parts: Parts | undefined;
  /** Whether the first part is that of the moov box. */
  readonly startsInMovie: boolean;
  /** Whether the first packet is the delay of FAAC. */
  readonly isFaac: boolean;
  /** Opens the codec again, once it is known how far before the position 0 the first packet lies. */
  reopen(delay: number): Task<CodecStream>;
}

/** The description of MPEG audio does not tell the layer, and is often wrong about the channels. */
function withMpegHeader(config: CodecConfig, packet: Uint8Array | undefined): CodecConfig {
  const header = packet && /^mp\d$/.test(config.codec) ? readMpegHeader(packet) : undefined;
  return header
    ? { ...config, codec: `mp${header.layer}`, sampleRate: header.sampleRate, channels: header.channels }
    : config;
}

export function* openMedia(
  context: DemuxContext,
  setup: TrackSetup,
  { samples, chapters, metadata }: { samples: SampleReader; chapters: ChapterReader; metadata: Metadata },
): Task<OpenMedia> {
  const { movie, track } = setup;
  const inMovie = yield* readMovieListing(setup, context.warn);
  const startsInMovie = inMovie.table.count > 0;
  const fragments = new FragmentReader(
    setup,
    movie.fragmentDefaults ? movie.box.end : Number.POSITIVE_INFINITY,
    context.warn,
  );
  if (startsInMovie) yield* fragments.skipData();
  const first = startsInMovie
    ? { listing: inMovie, nextOffset: fragments.offset }
    : yield* nextListing(setup, fragments.offset, context.warn);
  const isPcm = isPcmFamily(track.config.codec);
  const spans = first && !isPcm ? first.listing.table.spans(0, first.listing.table.count, FIRST_PACKETS) : [];
  const packets: Uint8Array[] = [];
  for (const span of spans) {
    yield* chapters.readTitles(span.offset);
    packets.push(...(yield* samples.readAhead([span])));
  }
  const given = withMpegHeader(track.config, packets[0]);
  const stream = yield* context.openStream(given, metadata, packets);
  const reopen = (delay: number) => context.openStream({ ...given, delay }, metadata, packets);
  const { grid, config } = stream;
  const frames = packets.map(stream.createTimer());
  const ticks = first ? firstTicks(first.listing.durations, frames.length) : [];
  const stated = Math.round(((ticks[0] ?? 0) * config.sampleRate) / track.timescale);
  // The first packet may be damaged, or the only one that is short.
  const usual = frames.slice(1, -1).find(Boolean) ?? (Math.max(...frames, 0) || stated || grid);
  const timing = {
    sampleRate: config.sampleRate,
    timescale: track.timescale,
    usual,
    first: frames[0] || usual,
    grid,
  };
  const isFaac = config.codec === 'aac' && packets.length > 0 && faacVendor(packets[0]) !== undefined;
  if (!first) return { stream, timing, parts: undefined, startsInMovie, isFaac, reopen };
  const state = initialState(timing, frames, ticks, hasVaryingPackets(config.codec));
  const part = yield* createPart(first.listing, { timing, state, nextOffset: first.nextOffset }, setup);
  return { stream, timing, parts: new Parts(setup, timing, part), startsInMovie, isFaac, reopen };
}
