/// <reference lib="esnext.disposable" preserve="true" />

import { allOrNothing } from '../../bindings/block.js';
import { CodecError } from '../../bindings/error.js';
import { checkOptions, warnOfUnread, warnOnConsole, watchOptions } from '../../bindings/options.js';
import type { Link } from '../core/demuxer.js';
import { type Abortable, createPacer, type Pace } from '../core/pacer.js';
import { type Task, wait } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import type { Destination } from '../io/target.js';
import { emptyMetadata } from '../metadata/metadata.js';
import { createMixer } from '../pcm/channel-mixer.js';
import { warnOfMove } from '../pcm/layouts.js';
import type { Pcm, PcmFormat } from '../pcm/pcm-layout.js';
import { newPlanes } from '../pcm/planes.js';
import { RateConverter } from '../pcm/rate-converter.js';
import { PlaneSplitter } from '../pcm/splitter.js';
import { createEncoder, type FileEncoder, type WritableFormat } from './file-encoder.js';
import { FileSink } from './file-sink.js';
import { memoryLink } from './memory-track.js';
import { type EncodeOptions, type Tagging, withTags } from './options.js';
import { WriteQueue } from './write-queue.js';

/** Describes the audio that a writer is given. Channels are in WAV order. */
export interface WriterInput {
  readonly sampleRate: number;
  /** 1 by default. */
  readonly channels?: number;
  /** The speakers, as in WAV, if they are not the usual ones. */
  readonly channelMask?: number;
  /** What a `Uint8Array` of PCM holds. */
  readonly pcmFormat?: PcmFormat;
}

/** Other tasks may run after so many samples of each channel, which take a few milliseconds to encode. */
const STEP_FRAMES = 4096;
/** A flush adds silence in steps of the shortest frame that any codec has. */
const FLUSH_STEP_SECONDS = 0.00125;

/** Encodes a file piece by piece. Calls take effect in order, and the caller's arrays are free when one returns. */
export class AudioWriter {
  /** The samples of each channel that were written, with the silence that `flush` has added. */
  length = 0;
  /** @internal */
  readonly encoder: FileEncoder;
  readonly #source: Link;
  readonly #file: FileSink;
  readonly #queue: WriteQueue;
  readonly #splitter: PlaneSplitter;
  readonly #mix: (planes: readonly Float32Array[]) => readonly Float32Array[];
  readonly #converter: RateConverter | undefined;
  readonly #pace: Pace;
  readonly #warn: Warn;
  /** The samples that the encoder was given, and those of them that a flush has to bring out. */
  #encoded = 0;
  #spoken = 0;

  /** @internal */
  constructor(
    source: Link,
    splitter: PlaneSplitter,
    encoder: FileEncoder,
    destination: Destination,
    { signal, onWarning = warnOnConsole }: Abortable & Pick<EncodeOptions, 'onWarning'>,
  ) {
    const { sampleRate, channels } = encoder.input;
    this.#pace = createPacer({ signal });
    [this.#source, this.#splitter, this.encoder, this.#warn] = [source, splitter, encoder, onWarning];
    warnOfMove(source, encoder.input, onWarning);
    this.#mix = createMixer(source, encoder.input, onWarning);
    this.#converter =
      sampleRate === source.sampleRate
        ? undefined
        : new RateConverter(source.sampleRate, sampleRate, channels);
    this.#file = new FileSink(encoder, destination, undefined);
    this.#queue = new WriteQueue(destination, signal, () => {
      for (const part of [splitter, this.#converter, encoder]) part?.dispose();
    });
    this.#queue.add(() => this.#file.start());
  }

  get durationSeconds(): number {
    return this.length / this.#source.sampleRate;
  }

  /** Takes PCM of any length. Wait for the result, so that a slow target holds the writing back. */
  async write(pcm: Pcm): Promise<void> {
    this.#queue.checkOpen();
    const chunks: Float32Array[][] = [];
    this.#splitter.split(pcm, (planes) => {
      this.length += planes[0].length;
      for (let at = 0; at < planes[0].length; at += STEP_FRAMES)
        chunks.push(planes.map((plane) => plane.slice(at, at + STEP_FRAMES)));
    });
    await this.#queue.add(() => this.#write(chunks.reverse()));
  }

  /**
   * Sends all the audio so far to a stream, and does not wait for more to fill its frame and its page. To bring out
   * the codec's delay, it adds a little silence, which counts in `length`. It does nothing for a path or memory, nor for LC3 and QCP files,
   * which leave only at the end because their header needs the length.
   */
  async flush(): Promise<void> {
    this.#queue.checkOpen();
    await this.#queue.add(() => this.#flush());
  }

  /** Starts a new link of an Ogg chain, with these tags alone. The audio goes on without a gap. */
  async chain(options: Tagging = {}): Promise<void> {
    this.#queue.checkOpen();
    options = watchOptions(options, ['tags', 'pictures', 'chapters']);
    const { encoder, muxer } = this.encoder;
    if (!muxer.chain) throw new CodecError('unsupported', 'Only Ogg files can be chained.');
    const metadata = { ...withTags(emptyMetadata(), options), vendor: encoder.vendor };
    warnOfUnread(options, this.#warn);
    this.#splitter.checkWhole();
    await this.#queue.add(() => {
      muxer.chain?.(metadata);
      return this.#file.write(this.encoder.mux(encoder.endLink?.(this.#converter?.pending ?? 0) ?? []));
    });
  }

  /** Completes the file. Returns its bytes, or none if there is a `target`. */
  async end(): Promise<Uint8Array<ArrayBuffer>> {
    this.#queue.checkOpen();
    this.#splitter.checkWhole();
    return this.#queue.end(() => this.#end());
  }

  /**
   * Gives up: a file that was at the path stays as it was. After `end`, it does nothing. It waits for the writes
   * so far, so it takes `signal` to leave a target that has stalled.
   */
  abort(): Promise<void> {
    return this.#queue.abort();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.abort();
  }

  /** `chunks` has the last one first, so that each can be let go when it is done. */
  *#write(chunks: Float32Array[][]): Task<void> {
    for (let planes = chunks.pop(); planes; planes = chunks.pop()) {
      yield* wait(this.#pace());
      yield* this.#encode(this.#convert(this.#mix(planes)));
      this.#spoken = this.#encoded + (this.#converter?.pending ?? 0);
    }
  }

  *#flush(): Task<void> {
    if (!this.#file.isLive) return;
    const { encoder, muxer, input } = this.encoder;
    const silence = newPlanes(input.channels, Math.ceil(FLUSH_STEP_SECONDS * this.#source.sampleRate));
    for (;;) {
      yield* this.#file.write(this.encoder.mux(encoder.drain?.() ?? []));
      if (this.encoder.encodedFrames >= this.#spoken) break;
      this.length += silence[0].length;
      yield* this.#encode(this.#convert(silence));
    }
    yield* this.#file.write(muxer.flush?.() ?? []);
  }

  *#end(): Task<void> {
    if (this.#converter) yield* this.#encode(this.#converter.flush());
    yield* this.#file.write(this.encoder.end());
    yield* this.#file.finish(this.#encoded);
  }

  #convert(planes: readonly Float32Array[]): readonly Float32Array[] {
    return this.#converter?.push(planes) ?? planes;
  }

  #encode(planes: readonly Float32Array[]): Task<void> {
    this.#encoded += planes[0].length;
    return this.#file.write(this.encoder.write(planes));
  }
}

/** @internal The destination is opened only if the options are good. */
export async function startWriter(
  input: WriterInput,
  format: WritableFormat,
  options: EncodeOptions & Abortable,
  open: () => Destination | Promise<Destination>,
): Promise<AudioWriter> {
  checkOptions(input, ['sampleRate', 'channels', 'channelMask', 'pcmFormat']);
  const source = memoryLink(input);
  const [encoder, splitter] = allOrNothing(
    () =>
      [
        createEncoder(format, [source], options),
        new PlaneSplitter(source.channels, input.pcmFormat),
      ] as const,
  );
  let destination: Destination | undefined;
  try {
    destination = await open();
    const writer = new AudioWriter(source, splitter, encoder, destination, options);
    warnOfUnread(options, options.onWarning);
    return writer;
  } catch (error) {
    encoder.dispose();
    splitter.dispose();
    await destination?.discard();
    throw error;
  }
}
