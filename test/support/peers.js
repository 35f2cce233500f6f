// Data and programs that are not ours. Without them a test is skipped, except in CI, where it fails.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const shared = (...parts) =>
  join(fileURLToPath(new URL('../../../shared', import.meta.url)), ...parts);

/** Each need is a program, or a path with a "/": absolute, or else in the shared data. */
export function missing(...needs) {
  const isThere = (need) =>
    need.includes('/')
      ? existsSync(need.startsWith('/') ? need : shared(need))
      : process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, need)));
  const absent = needs.filter((need) => !isThere(need));
  if (absent.length > 0 && process.env.CI) throw new Error(`CI needs ${absent.join(', ')}`);
  return absent.length > 0;
}

/** The rows of a tab-separated file in the shared data, by the names of its columns. */
export function table(path) {
  if (missing(path)) return [];
  const [names, ...rows] = readFileSync(shared(path), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
}

/** Runs a program that has to succeed, and returns its output. */
export function tool(program, args, options) {
  const { status, stdout, stderr, error } = spawnSync(program, args.map(String), {
    maxBuffer: 2 ** 30,
    ...options,
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error ?? stderr}`);
  return stdout;
}

export const asArray = (Type, bytes) => new Type(new Uint8Array(bytes).buffer);

/** A file's interleaved samples, as ffmpeg or sox reads them. */
export const ffmpegSamples = (path, ...flags) =>
  asArray(
    Float32Array,
    tool('ffmpeg', ['-v', 'error', ...flags, '-i', path, '-map', '0:a:0', '-f', 'f32le', '-']),
  );
export const soxSamples = (path) =>
  Float32Array.from(
    asArray(Int32Array, tool('sox', ['-D', path, '-t', 's32', '-L', '-'])),
    (x) => x / 2 ** 31,
  );

/** Compiles a program of test/interop/native, once. */
export function nativePeer(folder, name, ...libraries) {
  const program = folder(name);
  const source = fileURLToPath(new URL(`../interop/native/${name}.c`, import.meta.url));
  if (!existsSync(program))
    tool('cc', [
      '-O2',
      '-I/usr/include/opus',
      source,
      '-o',
      program,
      ...libraries.map((library) => `-l${library}`),
    ]);
  return program;
}

/** The functions and the numbers that a C header declares. */
export function headerNames(path, prefix) {
  const code = readFileSync(path, 'utf8').replace(/\/\*.*?\*\//gs, '');
  const functions = code.matchAll(new RegExp(`[ *]((?:${prefix})_[a-z0-9_]+)\\(`, 'g'));
  const numbers = code.matchAll(/^# *define +([A-Z]\w+) +\(?(-?\d+)\)?\s*$/gm);
  return {
    functions: Array.from(functions, ([, name]) => name),
    numbers: Object.fromEntries(Array.from(numbers, ([, name, value]) => [name, Number(value)])),
  };
}
