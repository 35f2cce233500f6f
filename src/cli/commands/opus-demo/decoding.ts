import { readFileSync } from 'node:fs';
import { CodecError } from '../../../../bindings/error.js';
import { OpusDecoder, type OpusPacketOptions, opus_packet_has_lbrr } from '../../../entries/opus.js';
import { ioError } from '../../../node/io-error.js';
import { seededRandom } from '../../random.js';
import { report } from '../../terminal.js';
import type { DemoPacket } from './encoding.js';
import type { DemoOptions } from './options.js';

function lossPattern({ lossFile, integer }: DemoOptions): () => boolean {
  const percent = integer('-loss', 0, 0, 100);
  const random = seededRandom();
  if (lossFile === undefined) return () => random(100) < percent;
  try {
    const marks = (readFileSync(lossFile, 'latin1').match(/-?\d+/g) ?? []).values();
    return () => Number(marks.next().value ?? 0) !== 0;
  } catch (cause) {
    throw ioError(`read ${lossFile}`, cause);
  }
}

/** Decodes with simulated loss, and checks each packet's final range. */
export class DemoDecoder {
  readonly #decoder: OpusDecoder;
  readonly #isLost: () => boolean;
  /** The packets that were lost since the last that came. They wait for its FEC data. */
  #missing = 0;
  #count = 0;

  constructor(options: DemoOptions) {
    // It switches on neural enhancement only, which this libopus has not.
    options.integer('-dec_complexity', 0, 0, 10);
    this.#decoder = new OpusDecoder({
      sampleRate: options.sampleRate,
      channels: options.channels,
      pcmFormat: 's16',
    });
    this.#isLost = lossPattern(options);
  }

  *decode({ bytes, finalRange }: DemoPacket): Generator<Uint8Array> {
    const number = this.#count++;
    if (this.#isLost() || bytes.length === 0) {
      this.#missing++;
      return;
    }
    const follows = this.#missing === 0 && number > 0;
    try {
      yield* this.conceal(opus_packet_has_lbrr(bytes, bytes.length) === 1 ? bytes : undefined);
      yield this.#run(bytes);
    } catch (error) {
      if (!(error instanceof CodecError && error.code === 'invalid-data')) throw error;
      report(`warning: packet ${number} is damaged, and was concealed.`);
      this.#missing++;
      return;
    }
    if (follows && finalRange !== 0 && finalRange !== this.#decoder.finalRange) {
      throw new CodecError(
        'invalid-data',
        `Range coder state mismatch between encoder and decoder in packet ${number}.`,
      );
    }
  }

  /** Gives the audio of the packets that are missing: the last of them from `next`, if that has FEC data. */
  *conceal(next?: Uint8Array): Generator<Uint8Array> {
    for (; this.#missing > 0; this.#missing--)
      yield next && this.#missing === 1 ? this.#run(next, { fec: true }) : this.#run(null);
  }

  #run(packet: Uint8Array | null, options?: OpusPacketOptions): Uint8Array {
    const { channels, maxFrameSize } = this.#decoder;
    const pcm = new Uint8Array(2 * channels * maxFrameSize);
    return pcm.slice(0, 2 * channels * this.#decoder.decodeInto(packet, pcm, options));
  }
}
