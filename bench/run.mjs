// npm run bench -- [SUITE...] [--host node|deno|chromium|firefox] [--rounds N] [--seconds N] [--only TEXT]
//                   [--chart FILE.svg]
//
// Times Timbrel and its peers in turns, so that all meet the same machine, and prints the ratios.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.mjs';
import { openHost } from './hosts/index.mjs';
import { printRows, printTable, race } from './race.mjs';
import { aac } from './suites/aac.mjs';
import { alac } from './suites/alac.mjs';
import { celt } from './suites/celt.mjs';
import { lc3 } from './suites/lc3.mjs';
import { lc3plus } from './suites/lc3plus.mjs';
import { lossless } from './suites/lossless-encoders.mjs';
import { mp3 } from './suites/mp3.mjs';
import { ogg } from './suites/ogg.mjs';
import { opus } from './suites/opus.mjs';
import { programs, scale } from './suites/programs.mjs';
import { qcelp } from './suites/qcelp.mjs';
import { resample } from './suites/resample.mjs';
import { rtp } from './suites/rtp.mjs';
import { startup } from './suites/startup.mjs';
import { latency, streams } from './suites/streams.mjs';
import { theora } from './suites/theora.mjs';
import { vorbis } from './suites/vorbis.mjs';

/** @type {Record<string, import('./race.mjs').Suite>} */
const SUITES = {
  lc3,
  lc3plus,
  opus,
  vorbis,
  mp3,
  aac,
  alac,
  lossless,
  qcelp,
  celt,
  theora,
  ogg,
  resample,
  programs,
  startup,
  latency,
  streams,
  rtp,
  scale,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    host: { type: 'string', default: 'node' },
    rounds: { type: 'string', default: '9' },
    seconds: { type: 'string', default: '30' },
    only: { type: 'string', default: '' },
    chart: { type: 'string' },
  },
});
const names = positionals.length > 0 ? positionals : Object.keys(SUITES);
const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) {
  console.error(`There is no suite ${unknown}. The suites are ${Object.keys(SUITES).join(', ')}.`);
  process.exit(2);
}

const host = await openHost(values.host);
const folder = mkdtempSync(join(tmpdir(), 'timbrel-bench-'));
try {
  const notes = new Set();
  const context = {
    host,
    inNode: values.host === 'node',
    folder,
    seconds: Number(values.seconds),
    rounds: Number(values.rounds),
    note: (/** @type {string} */ text) => notes.add(text),
  };
  const machine = `${host.version} on ${cpus()[0]?.model ?? 'an unknown processor'}`;
  console.log(`${machine}. Best of ${values.rounds} rounds.\n`);
  const results = [];
  const readings = [];
  for (const work of names.flatMap((name) => SUITES[name](context))) {
    if (!work.title.includes(values.only)) continue;
    if ('prepare' in work) results.push(await race(work, context.rounds, context.note));
    else {
      const figure = await work.read();
      if (figure !== undefined) readings.push([work.title, figure]);
    }
  }
  if (results.length > 0) printTable(results);
  if (values.chart)
    writeFileSync(values.chart, drawChart(results, `Timbrel's speed over its fastest peer's, in ${machine}`));
  if (readings.length > 0) printRows(readings, [0, 1]);
  for (const note of notes) console.log(`\n${note}`);
} finally {
  await host.close();
  rmSync(folder, { recursive: true, force: true });
}
