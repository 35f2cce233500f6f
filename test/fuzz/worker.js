// Runs the cases of one target on the checked modules. A case follows from the seed and its number alone.

import { throws } from 'node:assert';
import { readdirSync, readFileSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { seeded } from '../support/signals.js';
import { counts, insist } from './expectations.js';

const MOST_ARRAY_BYTES = 2 ** 30;
const { file, name, seed, first, last, seconds, progress } = workerData;

// Memory that was not freed stays, and can be counted.
FinalizationRegistry.prototype.register = () => {};
const guards = [];
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(module, imports) {
    super(module, imports);
    if (this.exports.checkAllMargins) guards.push(this.exports);
  }
};
const liveBlocks = () => guards.reduce((sum, guard) => sum + guard.liveBlocks.value, 0);

const { useModule } = await import('timbrel');
const folder = new URL('../../build/checked/', import.meta.url);
for (const module of readdirSync(folder).filter((each) => each.endsWith('.wasm')))
  useModule(module.slice(0, -5), readFileSync(new URL(module, folder)));

// Without a guard that works, every case would pass.
const { exports: probe } = new WebAssembly.Instance(
  new WebAssembly.Module(readFileSync(new URL('lc3.wasm', folder))),
);
const block = probe.allocate(64);
probe.writePcm(0, block, 1, 8, block + 48, 1);
throws(() => probe.writePcm(0, block, 1, 9, block + 48, 1), /unreachable/);
throws(() => probe.writePcm(0, block + 200, 1, 8, block, 1), /unreachable/);

const target = (await import(`./targets/${file}.js`))[name];
const material = await target.material(seeded(seed));

/** Gives the number of blocks that it has left behind. A target gets two items, which are mostly the same one. */
async function runCase(number) {
  const random = seeded(Math.imul(seed, 0x9e3779b1) ^ Math.imul(number, 0x85ebca6b));
  const [before, item] = [liveBlocks(), random.pick(material)];
  await target.run(random, item, random() < 0.8 ? item : random.pick(material));
  for (const guard of guards) guard.checkAllMargins();
  return liveBlocks() - before;
}

Object.assign(counts, { attempts: 0, refusals: 0 });
const end = performance.now() + 1000 * seconds;
for (let number = first; material.length > 0 && number <= last && performance.now() < end; number++) {
  progress.set([number, (100 * counts.refusals) / counts.attempts]);
  try {
    // Tables and scratch memory are made once, and so not in a second run.
    insist((await runCase(number)) <= 0 || (await runCase(number)) <= 0, 'Wasm memory was not freed.');
    insist(
      number % 16 || process.memoryUsage().arrayBuffers < MOST_ARRAY_BYTES,
      'Too much memory is in use.',
    );
  } catch (error) {
    parentPort.postMessage({ number, stack: `${error.stack}${error.cause?.stack ?? ''}` });
  }
}
