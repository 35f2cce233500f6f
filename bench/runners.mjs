// The two kinds of contestant: a JavaScript subject in the host, and a C driver around a Debian library.

import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startDialogue } from './hosts/dialogue.mjs';
import { MissingPeer } from './race.mjs';

const TIMER = 'bench/subjects/timer.mjs';

/** @param {ArrayBufferView} data */
function asBuffer({ buffer, byteOffset, byteLength }) {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/**
 * @param {import('./race.mjs').Context} context
 * @param {string} subject a module in bench/subjects
 * @param {string} name its function that prepares the work
 * @param {object} settings
 * @param {ArrayBufferView} input
 * @returns {Promise<import('./race.mjs').Runner>}
 */
export async function inHost({ host }, subject, name, settings, input) {
  const id = await host.call(TIMER, 'prepare', subject, name, settings, asBuffer(input).toString('base64'));
  return { run: async () => Number(await host.call(TIMER, 'run', id)) };
}

/**
 * The numbers that a function of a subject measures by itself.
 * @param {import('./race.mjs').Context} context
 * @param {string} subject
 * @param {string} name
 * @param {object} settings
 * @param {ArrayBufferView} input
 */
export async function gaugeInHost({ host }, subject, name, settings, input) {
  const figures = await host.call(TIMER, 'call', subject, name, settings, asBuffer(input).toString('base64'));
  return /** @type {number[]} */ (figures);
}

/**
 * @param {import('./race.mjs').Context} context
 * @param {string} library as the linker knows it, which is also the driver's name
 * @param {(string | number)[]} args
 * @param {ArrayBufferView} input
 * @param {string[]} others more libraries to link
 * @returns {Promise<import('./race.mjs').Runner>}
 */
export async function native({ folder }, library, args, input, others = []) {
  const program = join(folder, library);
  if (!existsSync(program)) {
    const source = fileURLToPath(new URL(`native/${library}.c`, import.meta.url));
    const { status } = spawnSync('cc', [
      '-O2',
      source,
      '-o',
      program,
      ...[...others, library].map((name) => `-l${name}`),
    ]);
    if (status !== 0) throw new MissingPeer(`It needs a C compiler and lib${library}-dev.`);
  }
  writeFileSync(join(folder, 'input'), asBuffer(input));
  const driver = startDialogue(program, [join(folder, 'input'), ...args.map(String)]);
  // The first answer shows that the driver has read its input.
  await driver.ask('');
  return { run: async () => Number(await driver.ask('')), close: driver.close };
}

/**
 * A whole run of a program, less the time that it takes with an empty input.
 * @param {import('./race.mjs').Context} context
 * @param {string} program
 * @param {string[]} args in which INPUT stands for the input's file
 * @param {ArrayBufferView} input
 * @param {Uint8Array} empty what the program takes as no audio
 * @returns {Promise<import('./race.mjs').Runner>}
 */
export async function command({ folder }, program, args, input, empty = new Uint8Array(0)) {
  writeFileSync(join(folder, 'input'), asBuffer(input));
  writeFileSync(join(folder, 'empty'), empty);
  function time(/** @type {string} */ name) {
    const start = performance.now();
    const { status } = spawnSync(
      program,
      args.map((arg) => (arg === 'INPUT' ? join(folder, name) : arg)),
    );
    if (status !== 0) throw new MissingPeer(`It needs ${program}.`);
    return performance.now() - start;
  }
  const startUp = Math.min(...Array.from({ length: 9 }, () => time('empty')));
  return { run: async () => time('input') - startUp };
}
