import type { Conversion } from '../core/codec.js';
import type { Link } from '../core/demuxer.js';
import type { Task } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import { createMixer, type Layout, type MixMatrix } from '../pcm/channel-mixer.js';
import { warnOfMove } from '../pcm/layouts.js';
import { chunkFrames, type Planes } from '../pcm/planes.js';
import { RateConverter, resampledLength } from '../pcm/rate-converter.js';
import { usualMask } from '../pcm/speakers.js';
import { Cursor } from './cursor.js';
import type { Chunk, Track } from './track.js';

export interface TrackConversion extends Conversion {
  readonly channelMask?: number;
  /** In place of the usual mix. */
  readonly matrixFor?: (source: Layout) => MixMatrix | undefined;
  /** How a resampled length is made whole. */
  readonly round?: (frames: number) => number;
}

/** Links of one rate that follow each other. They are resampled as one, so no seam is heard. */
interface Run {
  readonly sampleRate: number;
  readonly sourceStart: number;
  readonly start: number;
}

/** Brings all links of a track to one rate and one layout: by default, those of the first. */
export class ConvertedTrack implements Track {
  readonly #source: Cursor;
  readonly #format: Layout & { readonly sampleRate: number };
  readonly #mixerFor: (source: Layout) => (planes: Planes) => Planes;
  readonly #converted = new WeakMap<Link, { link: Link; mixer?: (planes: Planes) => Planes }>();
  /** Opus files round their length up on the way to 48 kHz, so the way back rounds down. */
  readonly #round: (frames: number) => number;
  #converter: RateConverter | undefined;
  #sourceRate = 0;
  #position = 0;

  constructor(track: Track, wanted: TrackConversion, warn: Warn) {
    const [first] = track.links;
    const { sampleRate = first.sampleRate, channels = first.channels } = wanted;
    const { channelMask = channels === first.channels ? first.channelMask : usualMask(channels) } = wanted;
    this.#source = new Cursor(track);
    this.#format = { sampleRate, channels, channelMask };
    this.#mixerFor = (source) => {
      warnOfMove(source, this.#format, warn);
      return createMixer(source, this.#format, warn, wanted.matrixFor?.(source));
    };
    this.#round = wanted.round ?? (sampleRate === first.originalRate ? Math.floor : Math.round);
    this.#useRate(first.sampleRate);
  }

  get seekable(): boolean {
    return this.#source.track.seekable;
  }

  get links(): Link[] {
    const sources = this.#source.track.links;
    const { starts } = this.#measure();
    return sources.map((source, i) =>
      Object.assign(this.#convert(source).link, {
        length: source.length === undefined ? undefined : starts[i + 1] - starts[i],
      }),
    );
  }

  *next(): Task<Chunk | undefined> {
    const source = this.#source;
    const last = source.link;
    const ahead = yield* source.peek();
    if (ahead?.link.sampleRate !== this.#sourceRate) {
      const rest = this.#converter?.flush(this.#round);
      if (ahead) this.#useRate(ahead.link.sampleRate);
      if (rest?.[0].length) return this.#give(last, rest);
    }
    const { sampleRate, channels } = this.#format;
    // Upsampling and upmixing must not make a chunk large.
    const chunk =
      ahead &&
      (yield* source.read(
        Math.ceil(chunkFrames(channels) * Math.min((2 * this.#sourceRate) / sampleRate, 8)),
      ));
    if (!chunk) return undefined;
    const converted = this.#convert(chunk.link);
    converted.mixer ??= this.#mixerFor(chunk.link);
    const mixed = converted.mixer(chunk.planes);
    return this.#give(chunk.link, this.#converter?.push(mixed) ?? mixed);
  }

  *seek(frame: number): Task<void> {
    const run = this.#measure().runs.findLast(({ start }) => start <= frame) as Run;
    this.#useRate(run.sampleRate);
    // Input and output samples coincide once in a period. Start at such a point, a filter's length early.
    const { step = 1, phases = 1, taps = 0 } = this.#converter ?? {};
    const periods = Math.max(Math.floor((frame - run.start) / phases) - Math.ceil(taps / step), 0);
    yield* this.#source.seek(run.sourceStart + periods * step);
    this.#position = run.start + periods * phases;
  }

  dispose(): void {
    this.#converter?.dispose();
    this.#source.track.dispose();
  }

  #measure(): { runs: Run[]; starts: number[] } {
    const runs: Run[] = [];
    const starts = [0];
    let sourceStart = 0;
    for (const { sampleRate, length = 0 } of this.#source.track.links) {
      if (runs.at(-1)?.sampleRate !== sampleRate)
        runs.push({ sampleRate, sourceStart, start: starts[starts.length - 1] });
      const run = runs[runs.length - 1];
      sourceStart += length;
      starts.push(
        run.start +
          resampledLength(sourceStart - run.sourceStart, sampleRate, this.#format.sampleRate, this.#round),
      );
    }
    return { runs, starts };
  }

  #useRate(sourceRate: number): void {
    this.#converter?.reset();
    if (sourceRate === this.#sourceRate) return;
    const { sampleRate, channels } = this.#format;
    const converter =
      sourceRate === sampleRate ? undefined : new RateConverter(sourceRate, sampleRate, channels);
    this.#converter?.dispose();
    this.#converter = converter;
    this.#sourceRate = sourceRate;
  }

  #convert(source: Link): { link: Link; mixer?: (planes: Planes) => Planes } {
    const format = this.#format;
    let known = this.#converted.get(source);
    if (!known) {
      const toSpeakers = source.channels === format.channels ? source.toSpeakers : undefined;
      known = { link: { ...source, ...format, toSpeakers } };
      this.#converted.set(source, known);
    }
    return known;
  }

  #give(source: Link, planes: Planes): Chunk {
    const start = this.#position;
    this.#position += planes[0].length;
    return { link: this.#convert(source).link, start, planes };
  }
}
