import { readFileSync, writeFileSync } from 'node:fs';
import { OpusEncoder } from 'timbrel/opus';
import { expect, test } from 'vitest';
import { scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { parseDemoFile } from '../../support/opus-demo-file.js';
import { asArray } from '../../support/peers.js';
import { interleave, snrDb, synthesize, toInt16 } from '../../support/signals.js';

const path = scratchFolder();
const pcm = toInt16(interleave([1, 2].map((seed) => synthesize(48000, 2.01, seed))));
writeFileSync(path('in.pcm'), pcm);
const demo = (...args) => timbrel(['opus_demo', ...args], { cwd: path() });
const samplesOf = (name) => asArray(Int16Array, readFileSync(path(name)));

function encode(...flags) {
  demo('-e', 'audio', 48000, 2, 96000, ...flags, 'in.pcm', 'out.bit');
  return parseDemoFile(readFileSync(path('out.bit')));
}

test('there and back keeps the length, with no delay', () => {
  expect(demo('audio', 48000, 2, 192000, 'in.pcm', 'out.pcm').stderr).toMatch(
    /libopus 1.5.2\naverage bitrate: +\d+\.\d{3} kb\/s/,
  );
  expect(snrDb(samplesOf('out.pcm'), pcm)).toBeGreaterThan(20);
  for (const loss of [20, 100]) {
    demo('voip', 48000, 2, 32000, '-inbandfec', '-loss', loss, 'in.pcm', 'out.pcm');
    expect(samplesOf('out.pcm').length).toBe(pcm.length);
  }
});

test('the bitstream has each packet after its length and final range', () => {
  const encoder = new OpusEncoder({ sampleRate: 48000, channels: 2, bitrate: 96000, vbrConstraint: false });
  const packets = encode();
  expect([new Uint8Array(packets[0].bytes), packets[0].range, packets.length]).toEqual([
    encoder.encode(pcm.subarray(0, 1920)),
    encoder.finalRange,
    101,
  ]);
  writeFileSync(path('loss.txt'), '0\n0\n1\n1\n0\n');
  demo('-d', 16000, 1, '-lossfile', 'loss.txt', 'out.bit', 'out.pcm');
  expect(samplesOf('out.pcm').length).toBe(101 * 320);

  const file = readFileSync(path('out.bit'));
  file[8 + packets[0].bytes.length + 5] ^= 1;
  expect(tryTimbrel(['opus_demo', '-d', 48000, 2, '-', '-'], { input: file })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/mismatch.*packet 1/),
  });
  expect(timbrel(['opus_demo', '-d', 48000, 2, '-', '-'], { input: file.subarray(0, 50) }).stderr).toMatch(
    /cut off/,
  );
});

test('flags show in the packets', () => {
  const kinds = (packets) => new Set(packets.map(({ bytes }) => bytes[0] >> 2));
  expect(new Set(encode('-cbr', '-framesize', 10).map(({ bytes }) => bytes.length))).toEqual(new Set([120]));
  expect(Math.max(...encode('-max_payload', 70, '-cvbr').map(({ bytes }) => bytes.length))).toBe(70);
  expect(kinds(encode('-bandwidth', 'WB', '-forcemono', '-framesize', 5, '-complexity', 1))).toEqual(
    new Set([2 * 21]),
  );
  expect(encode('-delayed-decision', '-dtx').length).toBe(101);
  expect(kinds(encode('-celt_hq_test')).size).toBe(4);
  expect(kinds(encode('-silk8k_test')).size).toBe(8);
  const swept = encode('-cbr', '-sweep', 800, '-sweep_max', 120000).map(({ bytes }) => bytes.length);
  expect([swept[0], swept[30], swept[50]]).toEqual([240, 300, 264]);
  expect(kinds(encode('-random_framesize', '-random_fec')).size).toBeGreaterThan(1);
  expect(demo('-d', 48000, 2, 'out.bit', 'out.pcm').status).toBe(0);
});

test.each([
  [['audio', 44100, 2, 64000]],
  [['-d', 48000, 2, '-cbr']],
  [['music', 48000, 2, 64000]],
  [['audio', 48000, 2, 64000, '-fast']],
])('%j is wrong usage', (args) => {
  expect(tryTimbrel(['opus_demo', ...args, 'in.pcm', 'out.pcm'], { cwd: path() }).status).toBe(2);
});
