import { decodeFrame } from '../../../codecs/frame-stream.js';
import { Lc3plusDecoder } from '../../../codecs/lc3plus/decoder.js';
import { decoderOptionsOf } from '../../../codecs/lc3plus/stream.js';
import type { CodecConfig } from '../../../core/packet.js';
import type { Frame } from '../../../formats/framed/framing.js';
import { joinPlanes, newPlanes, type Planes, slicePlanes } from '../../../pcm/planes.js';
import { writeFile } from '../../files.js';
import type { ToolOptions } from './options.js';

const LOST: Frame = { data: new Uint8Array(0) };
/** What ETSI's decoder counts for a slot that is beyond repair, in a field of eleven bits. */
const FAILED = 2047;

/** A 16-bit number for each frame. */
class Log {
  #numbers = new Int16Array(1024);
  #count = 0;

  add(value: number): void {
    if (this.#count === this.#numbers.length) {
      const full = this.#numbers;
      this.#numbers = new Int16Array(2 * full.length);
      this.#numbers.set(full);
    }
    this.#numbers[this.#count++] = value;
  }

  get bytes(): Uint8Array {
    return new Uint8Array(this.#numbers.buffer, 0, 2 * this.#count);
  }
}

/** Decodes with simulated losses, and keeps the reports that were asked for. */
export class Decoding {
  readonly #options: ToolOptions;
  readonly #decoder: Lc3plusDecoder;
  readonly #logs: (readonly [path: string, log: Log, value: () => number])[] = [];
  #frames = 0;
  #given = 0;

  constructor(options: ToolOptions, config: Omit<CodecConfig, 'codec'>) {
    const { concealedPath, reportPath } = options;
    const decoder = new Lc3plusDecoder(decoderOptionsOf(config));
    this.#options = options;
    this.#decoder = decoder;
    const concealed = () => Number(decoder.concealed);
    if (concealedPath !== undefined) this.#logs.push([concealedPath, new Log(), concealed]);
    if (reportPath === undefined) return;
    this.#logs.push(
      [`${reportPath}.bfi`, new Log(), concealed],
      [`${reportPath}.epmr`, new Log(), () => decoder.channelReport.request],
      [`${reportPath}.error_report`, new Log(), () => this.#errorReport()],
    );
  }

  get frameSize(): number {
    return this.#decoder.frameSize;
  }

  /** The samples that have been decoded, less the delay. */
  get #position(): number {
    const { frameSize, delay } = this.#decoder;
    return this.#frames * frameSize - Math.floor(this.#options.dropped[1] * delay);
  }

  /** Gives the audio that these frames add, up to a total of `length` samples. */
  decode(frames: readonly Frame[], length: number): Planes {
    const decoder = this.#decoder;
    const { frameSize, channels } = decoder;
    const start = this.#position;
    const planes = newPlanes(channels, frames.length * frameSize);
    for (const [i, frame] of frames.entries()) {
      const lost = this.#options.losses?.(this.#frames) === 1;
      decodeFrame(decoder, lost ? LOST : frame, slicePlanes(planes, i * frameSize, (i + 1) * frameSize));
      for (const [, log, value] of this.#logs) log.add(value());
      this.#frames++;
    }
    const from = this.#given;
    this.#given = Math.max(Math.min(this.#position, length), from);
    return slicePlanes(planes, from - start, this.#given - start);
  }

  /** The same, and then silence in place of the delay that the encoder did not bring out. */
  finish(frames: readonly Frame[], length: number): Planes {
    const { channels, delay } = this.#decoder;
    const planes = this.decode(frames, length);
    const missing = length - this.#given;
    return joinPlanes([planes, newPlanes(channels, missing <= delay ? missing : 0)], channels);
  }

  async writeReports(): Promise<void> {
    for (const [path, log] of this.#logs) await writeFile(path, log.bytes);
  }

  dispose(): void {
    this.#decoder.dispose();
  }

  /** Two slots are added up with their failures and their flags, so -1 comes out only for a lone slot. */
  #errorReport(): number {
    const { correctedBits, failedSlots, mode } = this.#decoder.channelReport;
    const sum = correctedBits + FAILED * failedSlots;
    return sum === FAILED && mode === 0 ? -1 : sum & FAILED;
  }
}
