// Files are written under a temporary name and renamed, so that a failure leaves the old one whole.

import { randomUUID } from 'node:crypto';
import { accessSync, constants, lstatSync, readlinkSync, rmSync, statSync } from 'node:fs';
import { type FileHandle, open, rename } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { CodecError } from '../../bindings/error.js';
import { concat } from '../containers/bytes.js';
import type { Output, Sink } from '../files/sink.js';
import { nodeStreamOutput } from '../files/target.js';
import { ioError } from './io-error.js';

const BATCH_BYTES = 1 << 18;

class Unfinished extends Set<string> {
  onAdd: ((path: string) => void) | undefined;

  override add(path: string): this {
    this.onAdd?.(path);
    return super.add(path);
  }
}

/** The temporary files and folders that exist. */
export const unfinished: Unfinished = /* @__PURE__ */ new Unfinished();

/** For a program that is about to end. */
export function removeUnfinishedFiles(): void {
  for (const path of unfinished) rmSync(path, { recursive: true, force: true });
}

/** A link keeps pointing at the file, which need not exist yet. */
function followLinks(path: string): string {
  let target = path;
  for (let depth = 0; depth < 40 && lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink(); depth++) {
    target = resolve(dirname(target), readlinkSync(target));
  }
  return target;
}

interface Move {
  readonly from: string;
  readonly to: string;
}

/** How to write to a path: a pipe or a device directly, and a file by a `move`, with the old one's `mode`. */
export function planOutput(target: string | URL): { path: string; move?: Move; mode?: number } {
  const path = typeof target === 'string' ? target : fileURLToPath(target);
  const old = statSync(path, { throwIfNoEntry: false });
  if (old?.isDirectory()) throw new CodecError('io', `Could not write ${path}: it is a folder.`);
  if (old && !old.isFile()) return { path };
  if (old) accessSync(path, constants.W_OK);
  const to = followLinks(path);
  return {
    path,
    move: { from: join(dirname(to), `.timbrel-${randomUUID()}.tmp`), to },
    mode: old && old.mode & 0o777,
  };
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

export async function fileOutput(target: string | URL): Promise<Output> {
  try {
    const { path, move, mode } = planOutput(target);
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
