// The two processors of the audio thread, which only move samples.

import { CAPTURE, type Captured, type Command, type Decoded, PLAYBACK, type Played } from '../protocol.js';

declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

/** About 40 ms. */
const BATCH_FRAMES = 2048;

abstract class Processor extends AudioWorkletProcessor {
  protected worker: MessagePort | undefined;
  protected state: Exclude<Command, MessagePort> = 'pause';

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<Command>) => {
      if (typeof data === 'string') return this.change(data);
      this.worker = data;
      data.onmessage = (event) => this.receive?.(event.data);
    };
  }

  protected receive?(message: Decoded): void;

  protected change(state: Processor['state']): void {
    this.state = state;
  }
}

class Capture extends Processor {
  #planes: Float32Array[] = [];
  #frames = 0;

  process([input]: Float32Array[][]): boolean {
    if (this.state === 'end') return false;
    if (input.length === 0) return true;
    if (this.#frames + input[0].length > BATCH_FRAMES) this.#send();
    if (this.#frames === 0) this.#planes = input.map(() => new Float32Array(BATCH_FRAMES));
    for (const [channel, samples] of input.entries()) this.#planes[channel].set(samples, this.#frames);
    this.#frames += input[0].length;
    return true;
  }

  protected override change(state: Processor['state']): void {
    this.#send();
    super.change(state);
    if (state === 'end') this.worker?.postMessage('end' satisfies Captured);
  }

  #send(): void {
    if (this.#frames === 0) return;
    const planes = this.#planes.map((plane) => plane.subarray(0, this.#frames));
    this.worker?.postMessage(
      { planes, kept: this.state === 'run' } satisfies Captured,
      planes.map(({ buffer }) => buffer as ArrayBuffer),
    );
    this.#frames = 0;
  }
}

class Playback extends Processor {
  #queue: Decoded[] = [];
  #turn = 0;
  #position = 0;
  #reported = 0;
  /** The samples that are played of the first in the queue. */
  #used = 0;

  protected override receive(message: Decoded): void {
    if (message.turn > this.#turn) {
      [this.#queue, this.#used, this.#turn] = [[], 0, message.turn];
      this.#position = this.#reported = message.position;
    } else this.#queue.push(message);
  }

  protected override change(state: Processor['state']): void {
    super.change(state);
    this.#report(false);
  }

  process(_inputs: unknown, [output]: Float32Array[][]): boolean {
    for (let at = 0; this.state === 'run' && at < output[0].length && this.#queue.length > 0; ) {
      const [{ planes, position }] = this.#queue;
      if (planes === 'end') {
        this.#queue.shift();
        this.#report(true);
        break;
      }
      const count = Math.min(output[0].length - at, planes[0].length - this.#used);
      for (const [channel, plane] of planes.entries())
        output[channel].set(plane.subarray(this.#used, this.#used + count), at);
      at += count;
      this.#used += count;
      this.#position = position + this.#used;
      if (this.#used === planes[0].length) [this.#queue, this.#used] = [this.#queue.slice(1), 0];
    }
    if (this.#position >= this.#reported + BATCH_FRAMES) this.#report(false);
    return this.state !== 'end';
  }

  #report(ended: boolean): void {
    this.#reported = this.#position;
    const played: Played = { turn: this.#turn, position: this.#position, ended };
    for (const port of [this.port, this.worker]) port?.postMessage(played);
  }
}

registerProcessor(CAPTURE, Capture);
registerProcessor(PLAYBACK, Playback);
