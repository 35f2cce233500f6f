// Where the library's functions write: memory, a stream, or on hosts that have them, a path.

import { checkBoolean } from '../../bindings/checks.js';
import { CodecError, messageOf, wrongArgument } from '../../bindings/error.js';
import type { Bytes } from '../core/bytes.js';
import { MemorySink, type Output } from './sink.js';

/** What is needed of Node's `Writable`. */
export interface NodeWritable {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  end(done: (error?: Error | null) => void): unknown;
  on(event: 'error', listener: () => void): unknown;
  off(event: 'error', listener: () => void): unknown;
}

export interface TargetOptions {
  /** A stream, or in Node and Deno a path. Without it, the file is returned as bytes. */
  readonly target?: WritableStream<Uint8Array> | NodeWritable | string | URL;
  /** Closes a stream at the end. By default it stays open. */
  readonly closeTarget?: boolean;
}

export interface Destination extends Output {
  /** The file, if it is kept in memory. */
  readonly bytes?: Bytes;
}

export type PathCreator = (path: string | URL) => Promise<Output>;

/** Turns the reason of a failed write into an error. */
type Failure = (cause: unknown) => Error;

const writeFailed: Failure = (cause) =>
  new CodecError('io', `Writing to the target failed: ${messageOf(cause)}`, { cause });

export function nodeStreamOutput(stream: NodeWritable, failure: Failure, closes = false): Output {
  // The callback of the write reports the error.
  const ignore = () => {};
  stream.on('error', ignore);
  let failed = false;
  const call = (action: (done: (error?: Error | null) => void) => unknown) =>
    new Promise<void>((done, fail) => {
      action((error) => {
        failed ||= Boolean(error);
        if (error) fail(failure(error));
        else done();
      });
    });
  return {
    write: (bytes) => (bytes.length > 0 ? call((done) => stream.write(bytes, done)) : undefined),
    async commit() {
      if (closes) await call((done) => stream.end(done));
      stream.off('error', ignore);
    },
    // After a failure, the stream's error event is still to come.
    discard: async () => void (failed || stream.off('error', ignore)),
  };
}

function webStreamOutput(stream: WritableStream<Uint8Array>, closes: boolean): Output {
  if (stream.locked)
    throw new CodecError('invalid-argument', 'The target is locked: something else is writing to it.');
  const writer = stream.getWriter();
  const fail = (cause: unknown) => {
    throw writeFailed(cause);
  };
  return {
    write: (bytes) => (bytes.length > 0 ? writer.write(bytes).catch(fail) : undefined),
    async commit() {
      if (closes) await writer.close().catch(fail);
      writer.releaseLock();
    },
    async discard() {
      // The stream's abort waits for a write in progress, which may never end.
      if (closes) writer.abort().catch(() => {});
      writer.releaseLock();
    },
  };
}

export async function openTarget(
  { target, closeTarget = false }: TargetOptions,
  createPath?: PathCreator,
): Promise<Destination> {
  checkBoolean('closeTarget', closeTarget);
  if (target === undefined) return Object.assign(new MemorySink(), { async commit() {}, async discard() {} });
  if (typeof target === 'string' && createPath) return createPath(target);
  if (typeof target === 'object' && target !== null) {
    if ('getWriter' in target) return webStreamOutput(target, closeTarget);
    if ('write' in target && 'on' in target) return nodeStreamOutput(target, writeFailed, closeTarget);
    if ('href' in target && target.protocol === 'file:' && createPath) return createPath(target);
  }
  throw wrongArgument('target', createPath ? 'a path or a writable stream' : 'a WritableStream', target);
}
