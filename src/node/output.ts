// Writes to a path, as `planOutput` has decided.

import { createWriteStream, rmSync } from 'node:fs';
import { type FileHandle, open, rename } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { concat } from '../core/bytes.js';
import type { Output, Sink } from '../io/sink.js';
import { nodeStreamOutput } from '../io/target.js';
import { ioError } from './io-error.js';
import { type Move, planOutput, renameWaitMs } from './output-plan.js';
import { unfinished } from './unfinished.js';

const BATCH_BYTES = 1 << 18;

async function discardFile(handle: FileHandle, move: Move | undefined): Promise<void> {
  await handle.close().catch(() => {});
  if (move && unfinished.delete(move.from)) rmSync(move.from, { force: true });
}

/** Closes and removes the files of writers that were dropped. */
const orphans = /* @__PURE__ */ new FinalizationRegistry<[FileHandle, Move | undefined]>(
  (file) => void discardFile(...file).catch(() => {}),
);

async function moveFile({ from, to }: Move): Promise<void> {
  for (let failures = 0; ; failures++) {
    try {
      return await rename(from, to);
    } catch (error) {
      await setTimeout(renameWaitMs(error, failures));
    }
  }
}

class FileOutput implements Output {
  readonly #handle: FileHandle;
  readonly #name: string;
  readonly #move: Move | undefined;
  #batch: Uint8Array[] = [];
  #batchBytes = 0;
  readonly rewriteHeader: Sink['rewriteHeader'];

  /** Without `move`, the handle is that of a pipe or a device. */
  constructor(handle: FileHandle, name: string, move?: Move) {
    this.#handle = handle;
    this.#name = name;
    this.#move = move;
    this.rewriteHeader = move && ((header) => this.#flush(() => handle.write(header, 0, header.length, 0)));
    orphans.register(this, [handle, move]);
  }

  write(bytes: Uint8Array): Promise<void> | undefined {
    if (bytes.length > 0) this.#batch.push(bytes);
    this.#batchBytes += bytes.length;
    return this.#batchBytes >= BATCH_BYTES || !this.#move ? this.#flush() : undefined;
  }

  commit(): Promise<void> {
    return this.#flush(async () => {
      await this.#handle.close();
      if (!this.#move) return;
      await moveFile(this.#move);
      unfinished.delete(this.#move.from);
    });
  }

  discard(): Promise<void> {
    return discardFile(this.#handle, this.#move);
  }

  async #flush(then?: () => Promise<unknown>): Promise<void> {
    // A part that is large by itself, such as a header with pictures, is not copied.
    const parts = this.#batchBytes < 8 * BATCH_BYTES ? [concat(this.#batch)] : this.#batch;
    this.#batch = [];
    this.#batchBytes = 0;
    try {
      for (const bytes of parts)
        for (let at = 0; at < bytes.length; ) at += (await this.#handle.write(bytes, at)).bytesWritten;
      await then?.();
    } catch (cause) {
      throw ioError(`write ${this.#name}`, cause);
    }
  }
}

function streamOf(descriptor: number): Writable {
  if (descriptor === 1) return process.stdout;
  return descriptor === 2 ? process.stderr : createWriteStream('', { fd: descriptor, autoClose: false });
}

export async function fileOutput(target: string | URL): Promise<Output> {
  try {
    const { path, move, mode, descriptor } = planOutput(target);
    if (descriptor !== undefined) return streamOutput(streamOf(descriptor), path);
    if (!move) return new FileOutput(await open(path, 'w'), path);
    unfinished.add(move.from);
    const handle = await open(move.from, 'wx', mode).catch((cause) => {
      unfinished.delete(move.from);
      throw cause;
    });
    // Not every file system has modes.
    if (mode !== undefined) await handle.chmod(mode).catch(() => {});
    return new FileOutput(handle, path, move);
  } catch (cause) {
    throw ioError(`write ${target}`, cause);
  }
}

/** The stream stays open. */
export function streamOutput(stream: Writable, name: string): Output {
  return nodeStreamOutput(stream, (cause) => ioError(`write to ${name}`, cause));
}
