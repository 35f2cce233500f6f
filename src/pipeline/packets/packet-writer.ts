/// <reference lib="esnext.disposable" preserve="true" />

import { checkBytes, checkInteger, checkNumber, MAX_CHANNELS } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, warnOnConsole, watchOptions } from '../../../bindings/options.js';
import { MAX_STATED_COUNT } from '../../core/bytes.js';
import type { CodecStream } from '../../core/codec.js';
import { MAX_SAMPLE_RATE } from '../../core/limits.js';
import type { Metadata } from '../../core/metadata.js';
import { checkCallback, createPacer } from '../../core/pacer.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import { run, type Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import { type Destination, openTarget, type PathCreator } from '../../io/target.js';
import { emptyMetadata } from '../../metadata/metadata.js';
import { openCodecStream } from '../detect.js';
import { checkFormatOptions } from '../file-encoder.js';
import { withTags } from '../options.js';
import { WRITTEN_FORMATS } from '../registry.js';
import { WriteQueue } from '../write-queue.js';
import type { PacketWriterOptions } from './options.js';
import { checkHolds, openEditor, PacketOutput } from './packet-output.js';

/** Opus is counted at 48 kHz in a file, whatever the rate of its encoder. `scale` turns the caller's counts into those. */
function* openGiven(config: CodecConfig, warn: Warn): Task<{ stream: CodecStream; scale: number }> {
  if (typeof config?.codec !== 'string')
    throw wrongArgument(
      'The config',
      "an object such as { codec: 'opus', sampleRate: 48000, channels: 2 }",
      config,
    );
  const sampleRate = checkInteger('sampleRate', config.sampleRate, 1, MAX_SAMPLE_RATE);
  checkInteger('channels', config.channels, 1, MAX_CHANNELS);
  const scale = config.codec === 'opus' ? 48000 / sampleRate : 1;
  const description = config.description && checkBytes('description', config.description).slice();
  const delay =
    config.delay === undefined
      ? undefined
      : Math.round(scale * checkInteger('delay', config.delay, 0, 2 ** 24));
  const stream = yield* openCodecStream(
    { ...config, description, delay },
    { warn, metadata: emptyMetadata(), options: {} },
  );
  const { channels, sampleRate: rate } = stream.config;
  if (channels !== config.channels)
    throw wrongArgument('channels', `the ${channels} of the description`, config.channels);
  if (scale === 1 && rate !== sampleRate)
    throw wrongArgument('sampleRate', `the stream's ${rate}`, sampleRate);
  return { stream, scale };
}

/** Puts packets that are encoded already into a file. Calls take effect in order. */
export class PacketWriter {
  readonly #output: PacketOutput;
  readonly #destination: Destination;
  readonly #queue: WriteQueue;
  readonly #metadata: Metadata;
  readonly #warn: Warn;
  #stream: CodecStream;
  #scale: number;
  /** A packet that is shorter than its audio. Only the next call shows whether it ends its link, or was rounded. */
  #held: { readonly packet: Packet; readonly frames: number } | undefined;

  /** @internal */
  constructor(
    output: PacketOutput,
    destination: Destination,
    given: { stream: CodecStream; scale: number; metadata: Metadata; warn: Warn; signal?: AbortSignal },
  ) {
    [this.#output, this.#destination] = [output, destination];
    [this.#stream, this.#scale, this.#metadata, this.#warn] = [
      given.stream,
      given.scale,
      given.metadata,
      given.warn,
    ];
    this.#queue = new WriteQueue(destination, given.signal, () => {});
  }

  /** The time that the packets so far take, with their gaps. */
  get durationSeconds(): number {
    return (
      Math.max(this.#output.aligner.end + (this.#held?.packet.duration ?? 0), 0) /
      this.#stream.config.sampleRate
    );
  }

  /**
   * Adds a packet, whose bytes are copied. The file starts with the first packet, whatever its position, and a gap
   * between later positions keeps its time. A last packet with a short `duration` trims the end. Wait for the result,
   * so that a slow target holds the writing back. A packet that is refused leaves the writer as it was.
   */
  async write(packet: Packet): Promise<void> {
    this.#queue.checkOpen();
    if (typeof packet !== 'object' || packet === null || !('data' in packet))
      throw wrongArgument('The packet', '{ data, position, duration }', packet);
    const data = new Uint8Array(checkBytes("The packet's data", packet.data));
    const position = checkNumber('position', packet.position, -MAX_STATED_COUNT, MAX_STATED_COUNT);
    const duration = checkNumber('duration', packet.duration, 0, MAX_STATED_COUNT);
    let refusal: unknown;
    await this.#queue.add(() =>
      this.#write({ data, position, duration, config: packet.config }, (error) => {
        refusal = error;
      }),
    );
    if (refusal) throw refusal;
  }

  /** Sends the packets so far to a stream, and does not wait for more to fill their page or cluster. */
  async flush(): Promise<void> {
    this.#queue.checkOpen();
    await this.#queue.add(() => this.#finish(false));
  }

  /** Completes the file. Returns its bytes, or none if there is a `target`. */
  async end(): Promise<Uint8Array<ArrayBuffer>> {
    this.#queue.checkOpen();
    return this.#queue.end(() => this.#finish(true));
  }

  /** Gives up: a file that was at the path stays as it was. After `end`, it does nothing. */
  abort(): Promise<void> {
    return this.#queue.abort();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.abort();
  }

  *#write({ data, position, duration, config }: Packet, refuse: (error: unknown) => void): Task<void> {
    const [output, sink] = [this.#output, this.#destination];
    yield* this.#release(config !== undefined);
    if (config) {
      ({ stream: this.#stream, scale: this.#scale } = yield* openGiven(config, this.#warn));
      yield* output.startLink(this.#stream, this.#metadata, sink);
    }
    const packet = {
      data,
      position: Math.round(this.#scale * position),
      duration: Math.round(this.#scale * duration),
      config,
    };
    let frames: number;
    try {
      frames = output.aligner.check(packet);
    } catch (error) {
      return refuse(error);
    }
    if (packet.duration < frames) this.#held = { packet, frames };
    else yield* output.write([packet], sink);
  }

  *#release(trims: boolean): Task<void> {
    const held = this.#held;
    this.#held = undefined;
    if (!held) return;
    const { packet, frames } = held;
    yield* this.#output.write([trims ? packet : { ...packet, duration: frames }], this.#destination);
  }

  *#finish(ends: boolean): Task<void> {
    yield* this.#release(true);
    yield* ends ? this.#output.end(this.#destination) : this.#output.flush(this.#destination);
  }
}

/** @internal */
export async function createPacketWriterWith(
  config: CodecConfig,
  options: PacketWriterOptions,
  createPath?: PathCreator,
): Promise<PacketWriter> {
  options = watchOptions(options);
  const { signal, onWarning: warn = warnOnConsole } = options;
  checkCallback('onWarning', warn);
  const pace = createPacer({ signal });
  const { stream, scale } = await run(openGiven(config, warn), signal);
  checkHolds(options.format, stream.config.codec);
  const format = await WRITTEN_FORMATS[options.format].load();
  checkFormatOptions(format.options, {
    format: options.format,
    tags: options.tags,
    pictures: options.pictures,
    chapters: options.chapters,
    fragmented: options.fragmented,
  });
  const metadata = withTags(emptyMetadata(), options);
  const editor = await run(openEditor(stream));
  const output = new PacketOutput({
    format,
    options,
    stream,
    editor,
    metadata,
    length: undefined,
    from: 'caller',
    warn,
    pace,
  });
  const destination = await openTarget(options, createPath);
  warnOfUnread(options, warn);
  return new PacketWriter(output, destination, { stream, scale, metadata, warn, signal });
}
