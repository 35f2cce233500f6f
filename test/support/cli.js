import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'dist/src/cli/bin.js');

/** Returns a function that gives paths in a new folder, which goes when the file's tests end. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'timbrel-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...parts) => join(folder, ...parts);
}

export function node(args, options) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args.map(String), {
    cwd: ROOT,
    maxBuffer: 2 ** 30,
    ...options,
  });
  return { status, stdout, text: stdout?.toString(), stderr: stderr?.toString() };
}

export const tryTimbrel = (args, options) => node([BIN, ...args], options);

export function timbrel(args, options) {
  const result = tryTimbrel(args, options);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

/** Runs a module's source in a new process, and returns the JSON that it prints. */
export function inNewProcess(source, ...flags) {
  // Otherwise the buffers that `gc()` finds are freed later, by another thread, and still count.
  const sweeping = flags.includes('--expose-gc') ? ['--no-concurrent-array-buffer-sweeping'] : [];
  const { status, text, stderr } = node([...flags, ...sweeping, '--input-type=module', '-e', source]);
  expect(status, stderr).toBe(0);
  return JSON.parse(text);
}
