import { CodecError } from '../../../../bindings/error.js';
import { FORCE_MODE_REQUEST } from '../../../../bindings/opus/c-ctl.js';
import { FRAME_DURATIONS } from '../../../codecs/opus/options.js';
import type { Task } from '../../../core/task.js';
import * as opus from '../../../entries/opus.js';
import type { ByteReader } from '../../../io/byte-reader.js';
import { seededRandom } from '../../random.js';
import { CELT_ONLY } from './mode-tests.js';
import { type DemoOptions, MAX_PAYLOAD } from './options.js';

export interface DemoPacket {
  readonly bytes: Uint8Array;
  readonly finalRange: number;
}

/** The samples of each channel that -delayed-decision looks at. */
const LOOK_AHEAD = 96000;

/** Encodes the input, and then silence for as long as it is asked to. */
export class DemoEncoder {
  readonly delay: number;
  /** The samples of each channel that were encoded, and that the input has, once its end is reached. */
  position = 0;
  length = Number.POSITIVE_INFINITY;
  readonly #options: DemoOptions;
  readonly #reader: ByteReader;
  readonly #state: opus.opus_encoder_t | null;
  readonly #maxPayload: number;
  readonly #random = seededRandom();
  #frameSize: number;
  #nextFrameSize: number | undefined;
  #bitrate: number;
  #sweep: number;
  #step = 0;
  #stepStart = 0;

  constructor(options: DemoOptions, reader: ByteReader) {
    const { sampleRate, frameDurationMs, bandwidth, has, integer } = options;
    this.#options = options;
    this.#reader = reader;
    this.#state = opus.opus_encoder_create(sampleRate, options.channels, options.application);
    this.#maxPayload = integer('-max_payload', MAX_PAYLOAD, 1, MAX_PAYLOAD);
    this.#frameSize = (frameDurationMs * sampleRate) / 1000;
    this.#bitrate = options.bitrate;
    this.#sweep = integer('-sweep', 0, -1e6, 1e6);
    this.#set(opus.OPUS_SET_BITRATE(options.bitrate));
    this.#set(
      opus.OPUS_SET_BANDWIDTH(
        bandwidth === undefined ? opus.OPUS_AUTO : opus.OPUS_BANDWIDTH_NARROWBAND + bandwidth,
      ),
    );
    this.#set(opus.OPUS_SET_VBR(Number(!has('-cbr'))));
    this.#set(opus.OPUS_SET_VBR_CONSTRAINT(Number(has('-cvbr'))));
    this.#set(opus.OPUS_SET_COMPLEXITY(integer('-complexity', 10, 0, 10)));
    this.#set(opus.OPUS_SET_INBAND_FEC(Number(has('-inbandfec'))));
    this.#set(opus.OPUS_SET_FORCE_CHANNELS(has('-forcemono') ? 1 : opus.OPUS_AUTO));
    this.#set(opus.OPUS_SET_DTX(Number(has('-dtx'))));
    this.#set(opus.OPUS_SET_PACKET_LOSS_PERC(integer('-loss', 0, 0, 100)));
    this.#set(opus.OPUS_SET_LSB_DEPTH(16));
    if (has('-delayed-decision')) {
      this.#set(
        opus.OPUS_SET_EXPERT_FRAME_DURATION(
          opus.OPUS_FRAMESIZE_2_5_MS + FRAME_DURATIONS.indexOf(frameDurationMs),
        ),
      );
    }
    this.delay = this.#get(opus.OPUS_GET_LOOKAHEAD);
  }

  *next(): Task<DemoPacket> {
    const { sampleRate, channels, has } = this.#options;
    this.#vary();
    const frames = has('-delayed-decision') ? LOOK_AHEAD : this.#frameSize;
    const pcm = new Uint8Array(2 * channels * frames);
    this.#reader.position = 2 * channels * this.position;
    const read = yield* this.#reader.peek(pcm.length);
    if (read.length < pcm.length)
      this.length = Math.min(this.length, this.position + Math.floor(read.length / (2 * channels)));
    pcm.set(read);

    const bytes = new Uint8Array(this.#maxPayload);
    const length = opus.opus_encode(this.#state, pcm, frames, bytes, bytes.length);
    if (length < 0)
      throw new CodecError('invalid-argument', `These options do not encode: ${opus.opus_strerror(length)}.`);
    this.position += opus.opus_packet_get_nb_samples(bytes, length, sampleRate);
    this.#sweepBitrate();
    return { bytes: bytes.subarray(0, length), finalRange: this.#get(opus.OPUS_GET_FINAL_RANGE) };
  }

  /** Applies the options for tests. */
  #vary(): void {
    const { sampleRate, channels, modeTest, has } = this.#options;
    const random = this.#random;
    if (this.#nextFrameSize) [this.#frameSize, this.#nextFrameSize] = [this.#nextFrameSize, undefined];
    else if (has('-random_framesize') && random(20) === 0) {
      let duration = FRAME_DURATIONS[random(6)];
      while (duration < 40 && this.#bitrate - Math.abs(this.#sweep) <= 36_000 / duration) duration *= 2;
      // Only CELT has frames below 10 ms, and the change to it takes one more long frame.
      if (duration < 10 && this.#frameSize >= sampleRate / 100) {
        this.#set([FORCE_MODE_REQUEST, CELT_ONLY]);
        this.#nextFrameSize = (duration * sampleRate) / 1000;
      } else this.#frameSize = (duration * sampleRate) / 1000;
    }
    if (has('-random_fec') && random(30) === 0) this.#set(opus.OPUS_SET_INBAND_FEC(Number(random(4) === 0)));
    if (!modeTest) return;
    const share =
      this.#reader.size === undefined
        ? sampleRate
        : Math.floor(this.#reader.size / 2 / channels / modeTest.length);
    if (this.position - this.#stepStart > share && this.#step < modeTest.length - 1)
      [this.#step, this.#stepStart] = [this.#step + 1, this.position];
    const step = modeTest[this.#step];
    this.#set(opus.OPUS_SET_BANDWIDTH(opus.OPUS_BANDWIDTH_NARROWBAND + step.bandwidth));
    this.#set([FORCE_MODE_REQUEST, step.mode]);
    this.#set(opus.OPUS_SET_FORCE_CHANNELS(step.channels));
    this.#frameSize = (step.frameSize * sampleRate) / 48000;
  }

  #sweepBitrate(): void {
    if (this.#sweep === 0) return;
    const most = this.#options.integer('-sweep_max', 0, 0, 2 ** 30);
    const next = this.#bitrate + this.#sweep;
    if (most > 0 && (next > most || next < this.#options.bitrate)) this.#sweep = -this.#sweep;
    this.#bitrate = Math.max(next, 1000);
    this.#set(opus.OPUS_SET_BITRATE(this.#bitrate));
  }

  #set(request: opus.CtlRequest): void {
    opus.opus_encoder_ctl(this.#state, request);
  }

  #get(request: (value: opus.IntPointer) => opus.CtlRequest): number {
    const value = new Uint32Array(1);
    opus.opus_encoder_ctl(this.#state, request(value));
    return value[0];
  }
}
