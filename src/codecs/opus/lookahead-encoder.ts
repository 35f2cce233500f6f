import { Block } from '../../../bindings/block.js';
import { ctl } from '../../../bindings/opus/c-ctl.js';
import { borrowHandle, type Handle } from '../../../bindings/opus/c-handle.js';
import type { CtlRequest } from '../../../bindings/opus/c-macros.js';
import { OPUS_BAD_ARG, OPUS_FRAMESIZE_2_5_MS } from '../../../bindings/opus/constants.js';
import * as request from '../../../bindings/opus/requests.js';
import type { OpusState } from '../../../bindings/opus/state.js';
import { F32 } from '../../../bindings/pcm-format.js';
import { HEADROOM, OpusEncoder } from './encoder.js';
import { FRAME_DURATIONS } from './options.js';

/**
 * An encoder with a queue. libopus analyses all the audio that it is given and codes the first frame of it,
 * so it knows in good time where speech turns into music.
 */
export class LookaheadEncoder extends OpusEncoder {
  #queue: Block | undefined;
  /** In samples of each channel, which are interleaved floats. */
  #capacity = 0;
  #start = 0;
  #end = 0;

  get waiting(): number {
    return this.#end - this.#start;
  }

  /** The state as the C names take it. It belongs to this encoder. */
  get handle(): Handle {
    return borrowHandle('encoder', this.state as OpusState, this.config);
  }

  /** Runs a ctl of libopus, and returns its code. */
  control([which, first, second]: CtlRequest): number {
    const { handle } = this;
    if (which === request.OPUS_SET_EXPERT_FRAME_DURATION_REQUEST) {
      const duration = FRAME_DURATIONS[(first as number) - OPUS_FRAMESIZE_2_5_MS];
      if (duration === undefined) return OPUS_BAD_ARG;
      this.frameDurationMs = duration;
    }
    return ctl(handle, handle.kind, [which, first, second]);
  }

  append(planes: readonly Float32Array[]): void {
    const { heap } = this.state;
    const frames = planes[0].length;
    if (!this.#queue || this.#end + frames > this.#capacity) this.#makeRoom(frames);
    const plane = heap.samples.reserve(4 * frames);
    planes.forEach((samples, channel) => {
      heap.put(samples, plane);
      heap.wasm.writePcm(F32, plane, 1, frames, this.#addressOf(this.#end) + 4 * channel, planes.length);
    });
    const added = this.#addressOf(this.#end);
    (this.state as OpusState).methods.heap.wasm.clipPcm(added, frames * planes.length, added, HEADROOM);
    this.#end += frames;
  }

  /** Codes the first frame of the queue into at most `limit` bytes, in view of up to `ahead` more samples. */
  next(ahead: number, limit: number, independent: boolean): Uint8Array<ArrayBuffer> {
    const state = this.state as OpusState;
    const { heap, floats } = state.methods;
    const duration = OPUS_FRAMESIZE_2_5_MS + FRAME_DURATIONS.indexOf(this.frameDurationMs);
    const before = independent ? state.get(request.OPUS_GET_PREDICTION_DISABLED_REQUEST) : 0;
    if (independent) state.set(request.OPUS_SET_PREDICTION_DISABLED_REQUEST, 1);
    state.set(request.OPUS_SET_EXPERT_FRAME_DURATION_REQUEST, duration);
    const capacity = Math.min(limit, this.maxPacketBytes);
    const output = heap.packets.reserve(capacity);
    const length = floats(
      state.address,
      this.#addressOf(this.#start),
      Math.min(this.waiting, this.frameSize + ahead),
      output,
      capacity,
    );
    const packet = heap.copyBytes(output, this.checkResult(length, capacity));
    if (independent) state.set(request.OPUS_SET_PREDICTION_DISABLED_REQUEST, before);
    this.#start += this.frameSize;
    return packet;
  }

  override dispose(): void {
    this.#queue?.dispose();
    super.dispose();
  }

  #addressOf(frame: number): number {
    return (this.#queue?.address ?? 0) + 4 * this.channels * frame;
  }

  /** Moves the queue to the front. With half of it free, that is rare. */
  #makeRoom(frames: number): void {
    const { heap } = this.state;
    const [old, from, to] = [this.#queue, this.#addressOf(this.#start), this.#addressOf(this.#end)];
    const needed = this.waiting + frames;
    if (!old || 1.25 * needed > this.#capacity) {
      this.#queue = new Block(heap, 4 * this.channels * 2 * needed + 64);
      this.#capacity = 2 * needed;
    }
    heap.HEAPU8.copyWithin(this.#addressOf(0), from, to);
    if (old !== this.#queue) old?.dispose();
    [this.#start, this.#end] = [0, this.waiting];
  }
}
