// Files are written under a temporary name and renamed, so that a failure leaves the old one whole.

import { randomUUID } from 'node:crypto';
import { constants, rmSync } from 'node:fs';
import { access, type FileHandle, open, readlink, rename, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { CodecError } from '../../bindings/error.js';
import { concat } from '../containers/bytes.js';
import type { Sink } from '../files/sink.js';
import { ioError } from './io-error.js';

export interface Output extends Sink {
  /** Makes the file appear. */
  commit(): Promise<void>;
  /** Does nothing after `commit`. */
  discard(): Promise<void>;
}

const BATCH_BYTES = 1 << 18;

/** The temporary files and folders that exist. */
export const unfinished: Set<string> = new Set();

/** For a program that is about to end. */
export function removeUnfinishedFiles(): void {
  for (const path of unfinished) rmSync(path, { recursive: true, force: true });
}

/** A link keeps pointing at the file, which need not exist yet. */
async function followLinks(path: string): Promise<string> {
  let target = path;
  for (let depth = 0; depth < 40; depth++) {
    const next = await readlink(target).catch(() => undefined);
    if (next === undefined) break;
    target = resolve(dirname(target), next);
  }
  return target;
}

class FileOutput implements Output {
  readonly #handle: FileHandle;
  readonly #name: string;
  readonly #move: { from: string; to: string } | undefined;
  #batch: Uint8Array[] = [];
  #batchBytes = 0;
  readonly rewriteHeader: Sink['rewriteHeader'];

  /** Without `move`, the handle is that of a pipe or a device. */
  constructor(handle: FileHandle, name: string, move?: { from: string; to: string }) {
    this.#handle = handle;
    this.#name = name;
    this.#move = move;
    this.rewriteHeader = move && ((header) => this.#flush(() => handle.write(header, 0, header.length, 0)));
  }

  write(bytes: Uint8Array): Promise<void> | undefined {
    this.#batch.push(bytes);
    this.#batchBytes += bytes.length;
    return this.#batchBytes >= BATCH_BYTES || !this.#move ? this.#flush() : undefined;
  }

  commit(): Promise<void> {
    return this.#flush(async () => {
      await this.#handle.close();
      if (!this.#move) return;
      await rename(this.#move.from, this.#move.to);
      unfinished.delete(this.#move.from);
    });
  }

  async discard(): Promise<void> {
    await this.#handle.close().catch(() => {});
    if (this.#move && unfinished.delete(this.#move.from)) rmSync(this.#move.from, { force: true });
  }

  async #flush(then?: () => Promise<unknown>): Promise<void> {
    const bytes = concat(this.#batch);
    this.#batch = [];
    this.#batchBytes = 0;
    try {
      for (let at = 0; at < bytes.length; ) at += (await this.#handle.write(bytes, at)).bytesWritten;
      await then?.();
    } catch (cause) {
      throw ioError(`write ${this.#name}`, cause);
    }
  }
}

export async function fileOutput(path: string): Promise<Output> {
  try {
    const old = await stat(path).catch(() => undefined);
    if (old?.isDirectory()) throw new CodecError('io', `Could not write ${path}: it is a folder.`);
    if (old && !old.isFile()) return new FileOutput(await open(path, 'w'), path);
    if (old) await access(path, constants.W_OK);
    const to = await followLinks(path);
    const from = join(dirname(to), `.timbrel-${randomUUID()}.tmp`);
    unfinished.add(from);
    const handle = await open(from, 'wx', old ? old.mode & 0o777 : 0o666).catch((cause) => {
      unfinished.delete(from);
      throw cause;
    });
    // Not every file system has modes.
    if (old) await handle.chmod(old.mode & 0o777).catch(() => {});
    return new FileOutput(handle, path, { from, to });
  } catch (cause) {
    throw ioError(`write ${path}`, cause);
  }
}

/** The stream stays open. */
export function streamOutput(stream: Writable, name: string): Output {
  // The callback of the write reports the error.
  const ignore = () => {};
  stream.on('error', ignore);
  return {
    write: (bytes) =>
      new Promise((done, fail) => {
        stream.write(bytes, (error) => (error ? fail(ioError(`write to ${name}`, error)) : done()));
      }),
    commit: async () => void stream.off('error', ignore),
    discard: async () => {},
  };
}
