import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createAudioWriter, decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import { describe, expect, test } from 'vitest';
import { expectExactSeeks, music, trickle } from '../../support/audio.js';
import { scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { expectRejection, expectSame, join, seeded, toInt16 } from '../../support/signals.js';
import { speechLike } from '../../support/speech.js';

const path = scratchFolder();
const audio = { sampleRate: 8000, channelData: [speechLike(3)] };
const qcp = Buffer.from(await encodeAudio(audio, { format: 'qcp' }));
const encoder = new QcelpEncoder();
const packets = [...encoder.push(audio.channelData), ...encoder.flush()];
const decoder = new QcelpDecoder();
const expected = join(packets.map((packet) => decoder.decode(packet)));
const DATA = 194;

function patched(change, file = qcp) {
  const copy = Buffer.from(file);
  change(copy);
  return copy;
}

async function expectWhole(source, options) {
  const { channelData, warnings } = await decodeAudio(source, options);
  expectSame(channelData[0], expected);
  expect(warnings).toEqual([]);
}

test('a QCP file states its sizes, however it is written', async () => {
  const data = join(packets);
  expect([qcp.readUInt32LE(4), qcp.readUInt32LE(182), qcp.readUInt32LE(190)]).toEqual([
    qcp.length - 8,
    151,
    data.length,
  ]);
  expect(qcp.length).toBe(DATA + data.length + (data.length % 2));
  expectSame(qcp.subarray(DATA, DATA + data.length), data);
  const parts = [];
  const target = new WritableStream({ write: (part) => void parts.push(part) });
  const writer = await createAudioWriter({ sampleRate: 8000, channels: 1 }, { format: 'qcp', target });
  await writer.write(audio.channelData);
  await writer.end();
  expectSame(Buffer.concat(parts), qcp);
  writeFileSync(path('in.wav'), await encodeAudio(audio, { format: 'wav', bits: 'f32' }));
  expectSame(timbrel(['convert', path('in.wav'), '-', '--format', 'qcp']).stdout, qcp);
});

test('both kinds of file decode, from a stream too, and seek exactly', async () => {
  const pkt = await encodeAudio(audio, { format: 'pkt' });
  expect(pkt.length).toBe(36 * 151);
  writeFileSync(path('memo.PKT'), pkt);
  await expectWhole(trickle(qcp, 7));
  await expectWhole(trickle(pkt, 50), { pkt: true });
  for (const source of [qcp, path('memo.PKT')])
    await expectExactSeeks(await openAudio(source), [expected], seeded(1), 0);
  const info = JSON.parse(timbrel(['info', path('memo.PKT'), '--json']).text);
  expect(info).toMatchObject({ format: 'pkt', codec: 'qcelp', sampleRate: 8000, channels: 1 });
  await expectRejection(decodeAudio(qcp, { pkt: true }), 'invalid-data', /36-byte/);
});

test('other audio is mixed and resampled, unless the options ask for what QCELP has not', async () => {
  const reader = await openAudio(await encodeAudio(music(44100, 2, 1), { format: 'qcp', bitrate: 6200 }));
  expect(reader.info).toMatchObject({ format: 'qcp', sampleRate: 8000, channels: 1, length: 8160 });
  expect(reader.info.bitrate).toBeLessThanOrEqual(6800);
  await expectRejection(encodeAudio(audio, { format: 'qcp', sampleRate: 16000 }), 'invalid-argument', /8000/);
  await expectRejection(
    encodeAudio(audio, { format: 'opus', maxRate: 'half' }),
    'invalid-argument',
    /maxRate/,
  );
  expect(
    (await decodeAudio(await encodeAudio(music(8000, 1, 0), { format: 'qcp' }))).channelData[0].length,
  ).toBe(0);
});

test('files of fixed rate, with a wrong count, or never closed are read whole', async () => {
  const fixed = Buffer.concat([
    qcp.subarray(0, DATA),
    ...packets.map((packet) => Buffer.concat([packet], 35)),
  ]);
  fixed.writeUInt32LE(0, 178);
  fixed.writeUInt32LE(35 * 151, 190);
  await expectWhole(fixed);
  await expectWhole(patched((file) => file.writeUInt32LE(9, 182)));
  await expectWhole(
    patched((file) => file.writeUInt32LE(0, 190), qcp.subarray(0, DATA + join(packets).length)),
  );
  await expectWhole(Buffer.concat([qcp, Buffer.from('text\x03\0\0\0hi\0\0', 'latin1')]));
});

test('damage gives the audio that is there and a warning, or an error', async () => {
  const cut = await decodeAudio(qcp.subarray(0, DATA + 40));
  expect([cut.channelData[0].length, cut.warnings]).toEqual([160, [expect.stringMatching(/cut off/)]]);
  const spoilt = await decodeAudio(patched((file) => file.fill(255, DATA + 1, DATA + 35)));
  expect([spoilt.channelData[0].length, spoilt.warnings]).toEqual([
    expected.length,
    [expect.stringMatching(/concealed/)],
  ]);
  for (const length of [12, 60, 180])
    await expectRejection(decodeAudio(qcp.subarray(0, length)), 'invalid-data');
  for (const [id, name] of [
    [0xe689d48d, /EVRC/],
    [0x8d7c2b75, /SMV/],
    [1, /unknown codec/],
  ])
    await expectRejection(decodeAudio(patched((file) => file.writeUInt32LE(id, 22))), 'unsupported', name);
});

describe('celp13k', () => {
  const input = toInt16(audio.channelData[0]).subarray(0, 8001);
  const run = (flags, bytes = input) =>
    timbrel(['celp13k', ...flags.split(' '), '-i', '-', '-o', '-'], { input: bytes }).stdout;

  test('with neither -E nor -D it does both, and pads only the last frame', () => {
    const both = run('-h 3 -s 0');
    expect(both.length).toBe(2 * 51 * 160);
    expectSame(run('-D -s 0', run('-E -h 3')), both);
    expectSame(run('-e'), run('-D -P -s 0 -z', run('-E -P')));
    expect(run('-E -P -f 7').length).toBe(7 * 36);
  });

  test.each([
    ['-T 1', /TTY handling is not supported/],
    ['-E -D', /-E or -D/],
    ['-m 5', /0 to 4/],
    ['-l 4 -h 2', /above/],
    ['-k', /-k/],
  ])('%s is wrong usage, and writes nothing', (flags, pattern) => {
    const { status, stderr } = tryTimbrel(['celp13k', ...flags.split(' '), '-i', '-', '-o', path('none')], {
      input,
    });
    expect([status, stderr, existsSync(path('none'))]).toEqual([2, expect.stringMatching(pattern), false]);
  });

  test('a file of another kind fails, and leaves the old output', () => {
    writeFileSync(path('old'), 'old');
    const { status, stderr } = tryTimbrel(['celp13k', '-D', '-i', '-', '-o', path('old')], { input });
    expect([status, stderr, readFileSync(path('old'), 'utf8')]).toEqual([
      1,
      expect.stringMatching(/no QCP/),
      'old',
    ]);
  });
});
