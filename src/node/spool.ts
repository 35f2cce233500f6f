import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Output } from '../files/sink.js';
import { ioError } from './io-error.js';
import { fileOutput, unfinished } from './output.js';

/** Holds a file on disk until it is whole, for a pipe whose header can only be written at the end. */
export async function spooledOutput(pipe: Output): Promise<Output> {
  const folder = await mkdtemp(join(tmpdir(), 'timbrel-')).catch((cause) => {
    throw ioError('make a temporary file', cause);
  });
  unfinished.add(folder);
  const path = join(folder, 'spool');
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
      await rm(folder, { recursive: true, force: true });
      unfinished.delete(folder);
    },
  };
}
