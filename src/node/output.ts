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
const MOVE_BYTES = 1 << 20;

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

async function writeAt(handle: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let at = 0; at < bytes.length; )
    at += (await handle.write(bytes, at, bytes.length - at, position + at)).bytesWritten;
}

/** Puts a header in the place of a file's first bytes. A longer one moves the rest, piece by piece from the end. */
async function replaceStart(handle: FileHandle, oldBytes: number, header: Uint8Array): Promise<void> {
  const growth = header.length - oldBytes;
  const buffer = new Uint8Array(growth > 0 ? MOVE_BYTES : 0);
  for (let end = growth > 0 ? (await handle.stat()).size : 0; end > oldBytes; end -= MOVE_BYTES) {
    const start = Math.max(end - MOVE_BYTES, oldBytes);
    const { bytesRead } = await handle.read(buffer, 0, end - start, start);
    if (bytesRead < end - start) throw new Error('The file has become shorter.');
    await writeAt(handle, buffer.subarray(0, bytesRead), start + growth);
  }
  await writeAt(handle, header, 0);
}

class FileOutput implements Output {
  readonly #handle: FileHandle;
  readonly #name: string;
  readonly #move: Move | undefined;
  #batch: Uint8Array[] = [];
  #batchBytes = 0;
  /** The size of the first write. */
  #headerBytes: number | undefined;
  readonly rewriteHeader: Sink['rewriteHeader'];

  /** Without `move`, the handle is that of a pipe or a device. */
  constructor(handle: FileHandle, name: string, move?: Move) {
    this.#handle = handle;
    this.#name = name;
    this.#move = move;
    this.rewriteHeader =
      move && ((header) => this.#flush(() => replaceStart(handle, this.#headerBytes ?? 0, header)));
    orphans.register(this, [handle, move]);
  }

  write(bytes: Uint8Array): Promise<void> | undefined {
    this.#headerBytes ??= bytes.length;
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
    const handle = await open(move.from, 'wx+', mode).catch((cause) => {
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
