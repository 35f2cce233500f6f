import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ioError } from '../../node/io-error.js';
import { checkCount } from '../../playlist/model.js';

export function isAudioName(name: string): boolean {
  return /\.(opus|og[ga]|flac|wave?|w64|aif[fc]?|web[ma]|mka|lc3|lc3plus|qcp|mp[23]|m4[ab]|aac|caf|au|ac3|wma|ape|wv|mpc)$/i.test(
    name,
  );
}

/** The audio files at any depth, by name, with 2 before 10, and the folders that were read. Hidden names are left out. */
export async function scanFolder(
  root: string,
  warn: (message: string) => void,
): Promise<{ files: string[]; folders: string[] }> {
  const { compare } = new Intl.Collator('en', { numeric: true });
  const files: string[] = [];
  const folders = new Set<string>();
  async function scan(folder: string): Promise<void> {
    // Links may lead in a circle.
    const real = await realpath(folder);
    if (folders.has(real)) return;
    checkCount(folders.add(real).size);
    const children = (await readdir(folder, { withFileTypes: true })).filter(({ name }) => name[0] !== '.');
    for (const child of children.sort((a, b) => compare(a.name, b.name))) {
      const path = join(folder, child.name);
      const kind = child.isSymbolicLink() ? await stat(path).catch(() => undefined) : child;
      if (kind?.isFile() && isAudioName(child.name)) checkCount(files.push(path));
      else if (kind?.isDirectory())
        await scan(path).catch((cause) => {
          if (cause.code === 'limit') throw cause;
          warn(ioError(`read ${path}`, cause).message);
        });
    }
  }
  await scan(root).catch((cause) => {
    throw ioError(`read ${root}`, cause);
  });
  return { files, folders: [...folders] };
}
