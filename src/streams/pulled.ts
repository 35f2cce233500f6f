import { type Abortable, createPacer, type LongCallOptions, type Pace } from '../core/pacer.js';

/** A chunk, and what tells its writer that it has been used. */
type Handed<Input> = readonly [chunk: Input, used: () => void];

export type Work<Input, Output> = (inputs: AsyncIterable<Input>, pace: Pace) => AsyncGenerator<Output, void>;

async function* chunksOf<Input>(
  reader: ReadableStreamDefaultReader<Handed<Input>>,
): AsyncGenerator<Input, void> {
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    try {
      yield next.value[0];
    } finally {
      next.value[1]();
    }
  }
}

/**
 * A plain `TransformStream` queues all that one chunk gives, which for a file may be hours of audio. This one
 * works only while its output is being read.
 */
export class PulledStream<Input, Output> extends TransformStream<Input, Output> {
  /** @internal `free` is called once, however the stream ends. */
  constructor(work: Work<Input, Output>, options: LongCallOptions, free: () => void = () => {}) {
    const pace = createPacer(options);
    super({ transform: (chunk, inner) => new Promise((used) => inner.enqueue([chunk, used] as Output)) });
    const reader = (this.readable as ReadableStream<Handed<Input>>).getReader();
    Object.defineProperty(this, 'readable', {
      value: outputOf(work(chunksOf(reader), pace), reader, pace, options, free),
    });
  }
}

function outputOf<Input, Output>(
  outputs: AsyncGenerator<Output, void>,
  reader: ReadableStreamDefaultReader<Handed<Input>>,
  pace: Pace,
  { signal }: Abortable,
  free: () => void,
): ReadableStream<Output> {
  let output: ReadableStreamDefaultController<Output>;
  let ended = false;
  function end(reason?: unknown): void {
    if (ended) return;
    ended = true;
    signal?.removeEventListener('abort', abort);
    reader.cancel(reason).catch(() => {});
    outputs.return().then(free, free);
  }
  function fail(error: unknown): void {
    if (!ended) output.error(error);
    end(error);
  }
  const abort = () => fail(signal?.reason);
  signal?.addEventListener('abort', abort);
  reader.closed.catch(fail);
  async function pull(): Promise<void> {
    await pace();
    const next = await outputs.next();
    // What follows the end of the work, such as a tag after a file's audio, is no reason to fail its writer.
    if (next.done) for await (const _ of chunksOf(reader));
    if (ended) return;
    if (!next.done) return output.enqueue(next.value);
    output.close();
    end();
  }
  const start = (controller: typeof output) => {
    output = controller;
  };
  return new ReadableStream({ start, pull: () => pull().catch(fail), cancel: end }, { highWaterMark: 0 });
}
