// One encoder, and all the outputs that want its bytes.

import { CodecError, messageOf } from '../../../bindings/error.js';
import type { Tags } from '../../metadata/tags.js';
import type { Block } from '../blocks.js';
import type { Context } from '../context.js';
import { type Encoder, startEncoder } from './encoders.js';
import type { Output, Receiver } from './output.js';

const MAX_BACKLOG_BYTES = 2 ** 26;

/** Queues the calls for one receiver, so that a slow one holds up no other. */
class Line {
  failure: unknown;
  /** Settles when the calls so far are done. */
  idle: Promise<void> = Promise.resolve();
  readonly receiver: Receiver;
  readonly #onFailure: (error: unknown) => void;
  #backlog = 0;

  constructor(receiver: Receiver, onFailure: (error: unknown) => void) {
    this.receiver = receiver;
    this.#onFailure = onFailure;
  }

  add(call: (receiver: Receiver) => unknown, bytes = 0): void {
    if (this.failure) return;
    this.#backlog += bytes;
    if (this.#backlog > MAX_BACKLOG_BYTES) this.fail(new CodecError('io', 'It does not keep up.'));
    this.idle = this.idle.then(async () => {
      try {
        if (!this.failure) await call(this.receiver);
      } catch (error) {
        this.fail(error);
      }
      this.#backlog -= bytes;
    });
  }

  fail(error: unknown): void {
    if (this.failure) return;
    this.failure = error;
    this.#onFailure(error);
    this.idle = this.receiver.discard();
  }
}

export class Feed {
  readonly #lines: Line[] = [];
  #encoder: Encoder | undefined;
  #tags: Tags | undefined;

  /** Whether an output is left. */
  get isAlive(): boolean {
    return this.#lines.some(({ failure }) => !failure);
  }

  get failure(): unknown {
    return this.#lines.find(({ failure }) => failure)?.failure;
  }

  /** The outputs have the same encoding. After a failure, call `abort`. */
  async open(outputs: readonly Output[], context: Context): Promise<void> {
    const lines = this.#lines;
    this.#encoder = await startEncoder(outputs[0].encoding, context, {
      write: (bytes) =>
        this.#toAll(
          (receiver) => (receiver.writePackets && this.#encoder?.givesPackets) || receiver.write(bytes),
          bytes.length,
        ),
      writePackets: (packets, config) => this.#toAll((receiver) => receiver.writePackets?.(packets, config)),
      rewriteHeader: (header) => this.#toAll((receiver) => receiver.rewriteHeader?.(header)),
    });
    for (const output of outputs)
      lines.push(
        new Line(await output.open(context), (error) =>
          context.log('warning', `${output.name} has failed. ${messageOf(error)}`),
        ),
      );
    if (outputs.length > 1)
      context.log('info', `${outputs.map(({ name }) => name).join(' and ')} share an encoder.`);
  }

  async write(blocks: readonly Block[]): Promise<void> {
    try {
      for (const block of this.isAlive ? blocks : []) {
        const isNew = block.tags !== this.#tags;
        this.#tags = block.tags;
        if (isNew) this.#toAll((receiver) => receiver.onTrack?.(block.tags));
        await this.#encoder?.write(block, isNew);
      }
    } catch (error) {
      for (const line of this.#lines) line.fail(error);
    }
  }

  async drain(): Promise<void> {
    for (const line of this.#lines) await line.idle;
  }

  async end(): Promise<void> {
    try {
      await (this.isAlive ? this.#encoder?.end() : this.#encoder?.abort());
    } catch (error) {
      for (const line of this.#lines) line.fail(error);
    }
    this.#toAll((receiver) => receiver.commit());
    // A failure in the first round leaves a receiver to be discarded.
    await this.drain();
    await this.drain();
  }

  async abort(): Promise<void> {
    await this.#encoder?.abort();
    await Promise.all(this.#lines.map(({ receiver }) => receiver.discard()));
  }

  #toAll(call: (receiver: Receiver) => unknown, bytes?: number): void {
    for (const line of this.#lines) line.add(call, bytes);
  }
}
