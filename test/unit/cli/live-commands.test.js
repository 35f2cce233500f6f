// The files that `radio` and `call` write, and what a call says of its input.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { expect, test } from 'vitest';
import { scratchFolder, tryTimbrel } from '../../support/cli.js';
import { range, synthesize } from '../../support/signals.js';

const path = scratchFolder();
const audio = { sampleRate: 48000, channelData: [synthesize(48000, 0.5, 1)] };
const [wav, opus] = await Promise.all(['wav', 'opus'].map((format) => encodeAudio(audio, { format })));
const files = {
  'in.wav': wav,
  'old.wav': wav,
  'old.opus': opus,
  'misnamed.opus': wav,
  'old.pcm': new Uint8Array(100),
  'hls/index.m3u8': Buffer.from('#EXTM3U\n'),
  'station.mjs': Buffer.from('export default {};'),
};
const RADIO = 'radio in.wav --seconds 0.1 --fast';
const CALL = 'call --bind 127.0.0.1 -p 0 -d none -L none --seconds 0.1';

let count = 0;
function folder() {
  const name = path(String(count++));
  mkdirSync(`${name}/hls`, { recursive: true });
  for (const [file, bytes] of Object.entries(files)) writeFileSync(`${name}/${file}`, bytes);
  const env = { ...process.env, HOME: name, USERPROFILE: name };
  return {
    at: (file) => `${name}/${file}`,
    run: (line, input) => tryTimbrel(line.split(' '), { cwd: name, env, input }),
    changed: () => Object.keys(files).filter((file) => !readFileSync(`${name}/${file}`).equals(files[file])),
  };
}

test.each([
  [`${RADIO} --out old.opus --no-clobber`, /--no-clobber keeps it/],
  [`${RADIO} --hls hls --no-clobber`, /--no-clobber keeps it/],
  [`${RADIO} --hls hls --out old.wav --no-clobber --force`, /--no-clobber keeps it/],
  [`${RADIO} --out old.wav --format opus`, /another format/],
  ['radio station.mjs --no-clobber', /is for a playlist/],
  [`${CALL} --record old.wav --no-clobber`, /--no-clobber keeps it/],
  [`${CALL} --record misnamed.opus`, /another format/],
  [`${CALL} --output old.pcm --no-clobber`, /--no-clobber keeps it/],
  [`${CALL} --output old.wav`, /not replaced by raw samples/],
  [`${CALL} --input old.pcm --raw s16le:48000:1 --output old.pcm`, /is the input/],
])('%s is refused, and replaces nothing', (line, message) => {
  const { run, changed } = folder();
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(changed()).toEqual([]);
});

// The old files have no stamp, as those of the last release have none.
test.each([
  [`${RADIO} --out old.wav --out old.opus --out new.opus`, ['old.wav', 'old.opus']],
  [`${RADIO} --out old.wav --format opus --force`, ['old.wav']],
  [`${CALL} --input in.wav --record old.wav --output old.pcm`, ['old.wav', 'old.pcm']],
  [`${CALL} --record misnamed.opus --output old.wav --force`, ['old.wav', 'misnamed.opus']],
])('%s replaces its outputs, and does so again without --force', async (line, outputs) => {
  const { at, run, changed } = folder();
  expect(run(line).status).toBe(0);
  expect(changed()).toEqual(outputs);
  expect(run(line.replace(' --force', '')).status).toBe(0);
  const file = at(/--(?:out|record) (\S+)/.exec(line)[1]);
  expect((await decodeAudio(file)).channelData[0].length).toBe(4800);
});

test('--no-clobber writes files that are new', () => {
  const { at, run } = folder();
  expect(run(`${RADIO} --out new.opus --no-clobber`).status).toBe(0);
  expect(run(`${CALL} --record new.wav --output new.pcm --no-clobber`).status).toBe(0);
  expect(['new.opus', 'new.wav', 'new.pcm'].filter((file) => !existsSync(at(file)))).toEqual([]);
});

test('with --no-clobber, a recording that is started in a call keeps the old file', () => {
  const { run, changed } = folder();
  expect(run(`${CALL} --seconds 1 --no-clobber`, '/R old.wav\n').stderr).toMatch(/--no-clobber keeps it/);
  expect(changed()).toEqual([]);
});

test.each([
  `${CALL} --seconds 0.5 --input surround.wav`,
  'radio surround.wav --seconds 0.1 --fast --out new.wav',
])('%s warns once of a channel that is left out, although the input does not end', async (line) => {
  const { at, run } = folder();
  // Only the LFE has sound.
  const channelData = range(6).map((i) => (i === 3 ? synthesize(8000, 30, 1) : new Float32Array(240_000)));
  writeFileSync(at('surround.wav'), await encodeAudio({ sampleRate: 8000, channelData }, { format: 'wav' }));
  const { status, stderr } = run(line);
  expect([status, stderr.match(/surround\.wav.*left out/g)?.length], stderr).toEqual([0, 1]);
});
