/// <reference lib="esnext.disposable" preserve="true" />

import { checkInteger } from '../../../bindings/checks.js';
import { overrideOptions } from '../../../bindings/options.js';
import { CallQueue, CLOSED } from '../../core/call-queue.js';
import { createPacer, type Pace } from '../../core/pacer.js';
import { type CodecConfig, endOf, type Packet } from '../../core/packet.js';
import { Resumable, run, type Task, wait } from '../../core/task.js';
import { ByteReader } from '../../io/byte-reader.js';
import { type AudioSource, type PathOpener, toByteSource } from '../../io/sources/index.js';
import { checkDecodeOptions } from '../decode-options.js';
import { ALL_READERS } from '../detect.js';
import { type AudioInfo, audioInfo } from '../info.js';
import { type OpenPackets, openPacketFile } from '../open.js';
import type { PacketReaderOptions } from './options.js';
import { cutPreRoll, isMarker, PacketRange } from './packet-range.js';
import { Repacketizing } from './repacketizing.js';

/** The packets of an open file, as they are stored. Calls take effect in order. */
export class PacketReader {
  /** Describes the packets, up to the first one that has a `config` of its own. */
  readonly config: CodecConfig;
  /** Damage that was passed over so far. */
  readonly warnings: readonly string[];
  readonly #file: OpenPackets;
  readonly #range: PacketRange;
  readonly #repacketizing: Repacketizing | undefined;
  readonly #pace: Pace;
  readonly #calls: CallQueue;
  readonly #reading = new Resumable<Packet[] | undefined>();
  /** The packets that have been read from the file but not given, last first. */
  #waiting: Packet[] = [];
  #last: Packet | undefined;
  /** The target of a seek that has not been completed. */
  #target: number | undefined;

  /** @internal `delay` is given where the packets start later than the stream. */
  constructor(
    file: OpenPackets,
    range: PacketRange,
    delay: number | undefined,
    options: PacketReaderOptions,
  ) {
    const { signal, packetDurationMs } = options;
    const { config } = range.firstLink.stream;
    this.config = { ...config, delay: delay ?? config.delay ?? 0 };
    [this.#file, this.#range, this.warnings] = [file, range, file.warnings];
    this.#repacketizing =
      packetDurationMs === undefined ? undefined : new Repacketizing(packetDurationMs, config, file.warn);
    this.#pace = createPacer({ signal });
    this.#calls = new CallQueue(CLOSED, signal, () => void this.close());
  }

  get info(): AudioInfo {
    return audioInfo(this.#range.links, this.#file.tracks);
  }

  /** Whether a seek jumps. If not, it reads its way forward, and a stream cannot go back. */
  get seekable(): boolean {
    return this.#file.demuxer.seekable;
  }

  /**
   * Goes to the packet that holds a position, or to the first after it. 0 goes to the first packet of all. A decoder
   * needs some packets before a position to get it right, which the `startSeconds` option includes.
   */
  seek(position: number): Promise<void> {
    return this.#calls.add(() => {
      this.#target = checkInteger('The position', position, 0, Number.MAX_SAFE_INTEGER);
      return this.#seek(position);
    });
  }

  /** Returns the next packet, whose bytes are the caller's to keep, or null at the end. */
  read(): Promise<Packet | null> {
    return this.#calls.add(() => this.#read());
  }

  /** Reads from the position on. Leaving the loop leaves the reader open. */
  async *[Symbol.asyncIterator](): AsyncIterator<Packet> {
    for (let packet = await this.read(); packet; packet = await this.read()) yield packet;
  }

  /** Closes the source, even while a read waits for it. A second call does nothing. */
  async close(): Promise<void> {
    if (this.#calls.close(() => {})) await run(this.#file.reader.close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  *#seek(position: number): Task<void> {
    // A stream cannot go back to packets that it has given already, but those that are waiting may hold the target.
    const [next, furthest] = [this.#waiting.at(-1), this.#waiting.at(0)];
    if (!(next && furthest && next.position <= position && position < endOf(furthest) && position > 0)) {
      this.#reading.clear();
      this.#repacketizing?.flush();
      this.#waiting = [];
      yield* this.#range.seek(position, position > 0 ? () => undefined : cutPreRoll);
    }
    while (
      position > 0 &&
      (yield* this.#fill()) &&
      endOf(this.#waiting[this.#waiting.length - 1]) <= position
    ) {
      const { config } = this.#waiting.pop() as Packet;
      if (config && (yield* this.#fill())) this.#waiting.push({ ...(this.#waiting.pop() as Packet), config });
    }
    [this.#target, this.#last] = [undefined, undefined];
  }

  *#read(): Task<Packet | null> {
    if (this.#target !== undefined) yield* this.#seek(this.#target);
    yield* wait(this.#pace());
    const packet = (yield* this.#fill()) ? this.#waiting.pop() : undefined;
    if (!packet) return null;
    const { data, position, duration } = packet;
    // Audio after padding is of a recording that was joined to the one before it.
    const config = packet.config ?? (this.#last?.padding && duration > 0 ? this.config : undefined);
    this.#last = packet;
    return { data: new Uint8Array(data), position, duration, ...(config && { config }) };
  }

  /** Returns whether a packet is waiting. */
  *#fill(): Task<boolean> {
    while (this.#waiting.length === 0) {
      const packets = yield* this.#reading.run(() => this.#nextPackets());
      if (!packets) return false;
      this.#waiting = packets.reverse();
    }
    return true;
  }

  *#nextPackets(): Task<Packet[] | undefined> {
    const packets = (yield* this.#range.next())?.packets.filter((packet) => !isMarker(packet));
    if (packets) return this.#repacketizing?.push(packets) ?? packets;
    const rest = this.#repacketizing?.flush();
    return rest?.length ? rest : undefined;
  }
}

/** @internal Options that only decoding serves are hidden from the codec, and so are reported as having no effect. */
export function withoutDecoding<Options extends object>(options: Options): Options {
  return overrideOptions(options, { gain: undefined, sampleRate: undefined }) as Options;
}

/** @internal */
export async function openPacketsFrom(
  source: AudioSource,
  options: PacketReaderOptions,
  openPath?: PathOpener,
): Promise<PacketReader> {
  options = withoutDecoding(checkDecodeOptions(options));
  const { signal } = options;
  const opening = { options, measures: true, pace: createPacer({ signal }) };
  const bytes = await toByteSource(source, openPath, signal);
  function* finish(file: OpenPackets): Task<PacketReader> {
    const range = new PacketRange(file);
    return new PacketReader(file, range, yield* range.start(cutPreRoll), options);
  }
  return run(openPacketFile(new ByteReader(bytes, opening.pace), ALL_READERS, opening, finish), signal);
}
