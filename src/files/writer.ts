/// <reference lib="esnext.disposable" preserve="true" />

import { allOrNothing } from '../../bindings/block.js';
import { CodecError } from '../../bindings/error.js';
import { checkOptions, warnOfUnread, warnOnConsole, watchOptions } from '../../bindings/options.js';
import { warnOfMove } from '../codecs/pcm/layouts.js';
import { createMixer } from '../codecs/pcm/mixer.js';
import { RateConverter } from '../codecs/pcm/rate-converter.js';
import { PlaneSplitter } from '../codecs/pcm/splitter.js';
import type { Pcm, PcmFormat } from '../codecs/pcm-layout.js';
import { concat } from '../containers/bytes.js';
import { emptyMetadata } from '../containers/metadata.js';
import { usualMask } from '../containers/speakers.js';
import { run, wait } from '../containers/task.js';
import type { Warn } from '../containers/warnings.js';
import { createEncoder, withTags } from './encode.js';
import type { EncodeOptions, FileEncoder, Tagging, WritableFormat } from './format.js';
import { memoryLink } from './memory-track.js';
import { type Abortable, createPacer, type Pace } from './pacer.js';
import { MemorySink, type Sink } from './sink.js';
import type { Destination } from './target.js';
import type { Link } from './track.js';

/** What a writer is given. Channels are in WAV order. */
export interface WriterInput {
  readonly sampleRate: number;
  /** 1 by default. */
  readonly channels?: number;
  /** The speakers, as in WAV, if they are not the usual ones. */
  readonly channelMask?: number;
  /** What a `Uint8Array` of PCM holds. */
  readonly pcmFormat?: PcmFormat;
}

/** Encodes a file piece by piece. Calls take effect in order, and the caller's arrays are free when one returns. */
export class AudioWriter {
  /** The samples of each channel that were written. */
  length = 0;
  readonly #sampleRate: number;
  readonly #encoder: FileEncoder;
  readonly #destination: Destination;
  /** Memory, where a stream has to wait for a header that states the length. */
  readonly #sink: Sink;
  readonly #splitter: PlaneSplitter;
  readonly #mix: (planes: readonly Float32Array[]) => readonly Float32Array[];
  readonly #warn: Warn;
  readonly #converter: RateConverter | undefined;
  readonly #pace: Pace;
  readonly #signal: AbortSignal | undefined;
  readonly #onAbort = () => void this.abort();
  #encoded = 0;
  #queue: Promise<unknown> = Promise.resolve();
  #closed = false;

  /** @internal */
  constructor(
    source: Link,
    splitter: PlaneSplitter,
    encoder: FileEncoder,
    destination: Destination,
    { signal, onWarning = warnOnConsole }: Abortable & Pick<EncodeOptions, 'onWarning'>,
  ) {
    this.#pace = createPacer({ signal });
    this.#signal = signal;
    const { sampleRate, channels, channelMask = usualMask(channels) } = encoder.input;
    this.#warn = onWarning;
    this.#sampleRate = source.sampleRate;
    this.#splitter = splitter;
    this.#encoder = encoder;
    this.#destination = destination;
    this.#sink = encoder.needsLength && !destination.rewriteHeader ? new MemorySink() : destination;
    warnOfMove(source, { channels, channelMask }, onWarning);
    this.#mix = createMixer(source, { channels, channelMask }, onWarning);
    this.#converter =
      sampleRate === source.sampleRate
        ? undefined
        : new RateConverter(source.sampleRate, sampleRate, channels);
    this.#send([encoder.header(undefined)]);
    signal?.addEventListener('abort', this.#onAbort);
  }

  get durationSeconds(): number {
    return this.length / this.#sampleRate;
  }

  /** Takes PCM of any length. Wait for the result, so that a slow target holds the writing back. */
  async write(pcm: Pcm): Promise<void> {
    this.#checkOpen();
    this.#splitter.split(pcm, (planes) => {
      const mixed = this.#mix(planes);
      this.length += planes[0].length;
      this.#encode(this.#converter?.push(mixed) ?? mixed);
    });
    await run(wait(this.#queue), this.#signal);
    await this.#pace();
  }

  /** Starts a new link of an Ogg chain, with these tags alone. The audio goes on without a gap. */
  async chain(options: Tagging = {}): Promise<void> {
    this.#checkOpen();
    options = watchOptions(options, ['tags', 'pictures']);
    if (!this.#encoder.chain) throw new CodecError('unsupported', 'Only Ogg files can be chained.');
    const metadata = withTags(emptyMetadata(), options);
    warnOfUnread(options, this.#warn);
    this.#splitter.checkWhole();
    this.#send(this.#encoder.chain(metadata, this.#converter?.pending ?? 0));
    await this.#queue;
  }

  /** Completes the file. Returns its bytes, or none if there is a `target`. */
  async end(): Promise<Uint8Array<ArrayBuffer>> {
    this.#checkOpen();
    this.#splitter.checkWhole();
    const [sink, destination] = [this.#sink, this.#destination];
    if (this.#converter) this.#encode(this.#converter.flush());
    this.#send(this.#encoder.end());
    const header = this.#encoder.header(this.#encoded);
    this.#then(async () => {
      await sink.rewriteHeader?.(header);
      if (sink instanceof MemorySink && sink !== (destination as Sink)) await destination.write(sink.bytes);
      await destination.commit();
    });
    this.#close();
    await this.#queue;
    return destination.bytes ?? new Uint8Array(0);
  }

  /**
   * Gives up: a file that was at the path stays as it was. After `end`, it does nothing. It waits for the writes
   * so far, so it takes `signal` to leave a target that has stalled.
   */
  async abort(): Promise<void> {
    const open = !this.#closed;
    this.#close();
    await this.#queue.catch(() => {});
    if (open) await this.#destination.discard();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.abort();
  }

  #encode(planes: readonly Float32Array[]): void {
    this.#encoded += planes[0].length;
    this.#send(this.#encoder.write(planes));
  }

  #send(parts: Uint8Array[]): void {
    if (parts.length > 0) this.#then(() => this.#sink.write(concat(parts)));
  }

  /** After a failure no step runs, and every later call reports it. */
  #then(step: () => unknown): void {
    this.#queue = this.#queue.then(async () => {
      try {
        this.#signal?.throwIfAborted();
        await run(wait(step()), this.#signal);
      } catch (error) {
        await this.#destination.discard();
        throw error;
      }
    });
    this.#queue.catch(() => {});
  }

  #checkOpen(): void {
    this.#signal?.throwIfAborted();
    if (this.#closed) throw new CodecError('disposed', 'This writer has ended. Make a new one.');
  }

  #close(): void {
    this.#closed = true;
    this.#signal?.removeEventListener('abort', this.#onAbort);
    this.#splitter.dispose();
    this.#converter?.dispose();
    this.#encoder.dispose();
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
