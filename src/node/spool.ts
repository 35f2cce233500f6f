import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Output } from '../io/sink.js';
import { ioError } from './io-error.js';
import { fileOutput } from './output.js';
import { unfinished } from './unfinished.js';

/** It is removed at the program's end at the latest. */
export async function temporaryFolder(): Promise<{ path: string; remove(): Promise<void> }> {
  const path = await mkdtemp(join(tmpdir(), 'timbrel-')).catch((cause) => {
    throw ioError('make a temporary file', cause);
  });
  unfinished.add(path);
  return {
    path,
    async remove() {
      await rm(path, { recursive: true, force: true });
      unfinished.delete(path);
    },
  };
}

/** Holds a file on disk until it is whole, for a pipe whose header can only be written at the end. */
export async function spooledOutput(pipe: Output): Promise<Output> {
  const folder = await temporaryFolder();
  const path = join(folder.path, 'spool');
  const file = await fileOutput(path);
  return {
    write: (bytes) => file.write(bytes),
    rewriteHeader: file.rewriteHeader,
    async commit() {
      await file.commit();
      for await (const bytes of (await open(path)).createReadStream()) await pipe.write(bytes);
      await pipe.commit();
    },
    async discard() {
      await file.discard();
      await pipe.discard();
      await folder.remove();
    },
  };
}
