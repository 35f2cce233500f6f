import * as lc3 from 'timbrel/lc3';
import { expect, test } from 'vitest';
import { expectSame, interleave, synthesize, toInt16 } from '../../support/signals.js';

const { LC3_PCM_FORMAT_S16: S16, LC3_PCM_FORMAT_FLOAT: FLOAT } = lc3;

// The expected values are those that liblc3 1.1.3 returns.
test.each([
  ['lc3_frame_samples', [7500, 48000], 360],
  ['lc3_frame_samples', [10000, 44100], -1],
  ['lc3_frame_samples', [1000, 48000], -1],
  ['lc3_hr_frame_samples', [true, 2500, 96000], 240],
  ['lc3_hr_frame_samples', [true, 10000, 32000], -1],
  ['lc3_frame_bytes', [10000, 96000], 120],
  ['lc3_frame_bytes', [7500, 1000], 20],
  ['lc3_frame_bytes', [10000, 1000000], 400],
  ['lc3_hr_frame_bytes', [true, 10000, 96000, 1], 93],
  ['lc3_hr_frame_bytes', [true, 2500, 48000, 10000000], 210],
  ['lc3_frame_block_bytes', [10000, 2, 68000], 85],
  ['lc3_hr_frame_block_bytes', [true, 5000, 48000, 2, 400001], 250],
  ['lc3_resolve_bitrate', [7500, 26], 27734],
  ['lc3_hr_resolve_bitrate', [true, 10000, 96000, 625], 500000],
  ['lc3_delay_samples', [7500, 16000], 64],
  ['lc3_delay_samples', [2500, 48000], 120],
  ['lc3_hr_delay_samples', [true, 10000, 96000], 240],
  ['lc3_encoder_size', [10000, 12345], 0],
  ['lc3_hr_decoder_size', [true, 7500, 48000], 0],
])('%s%j is %i', (name, args, expected) => {
  expect(lc3[name](...args)).toBe(expected);
});

test('a state has a size', () => {
  const sizes = [
    lc3.lc3_encoder_size(10000, 48000),
    lc3.lc3_decoder_size(10000, 48000),
    lc3.lc3_hr_encoder_size(1, 10000, 96000),
  ];
  for (const size of sizes) expect(size).toBeGreaterThan(1000);
});

const planes = [1, 2].map((seed) => toInt16(synthesize(48000, 0.01, seed)));
const shorts = Int16Array.from(interleave(planes));
const ints = Int32Array.from(shorts, (x) => x << 8);

test.each([
  ['S16', shorts, 1],
  ['S24', ints, 1],
  ['S24_3LE', new Uint8Array(ints.buffer).filter((_, i) => i % 4 < 3), 3],
  ['FLOAT', Float32Array.from(shorts, (x) => x / 32768), 1],
])('the right channel of %s, with a stride and a higher PCM rate', (name, pcm, width) => {
  const format = lc3[`LC3_PCM_FORMAT_${name}`];
  const options = { sampleRate: 16000, pcmSampleRate: 48000, packetBytes: 60, pcmFormat: 's24-packed' };
  const frame = new Uint8Array(60);
  expect(
    lc3.lc3_encode(lc3.lc3_setup_encoder(10000, 16000, 48000), format, pcm.subarray(width), 2, 60, frame),
  ).toBe(0);
  expect(frame).toEqual(new lc3.Lc3Encoder(options).encode(planes[1]));

  const [output, expected] = [pcm.slice(), pcm.slice()];
  expect(
    lc3.lc3_decode(lc3.lc3_setup_decoder(10000, 16000, 48000), frame, 60, format, output.subarray(width), 2),
  ).toBe(0);
  const mono = new pcm.constructor(480 * width);
  new lc3.Lc3Decoder(options).decodeInto(frame, mono);
  for (let i = 0; i < 480; i++) expected.set(mono.subarray(i * width, (i + 1) * width), (2 * i + 1) * width);
  expectSame(output, expected);
});

test('high resolution, concealment and a disabled post-filter', () => {
  const [frame, pcm] = [new Uint8Array(300), synthesize(96000, 0.01)];
  expect(lc3.lc3_encode(lc3.lc3_hr_setup_encoder(true, 10000, 96000, 0), FLOAT, pcm, 1, 300, frame)).toBe(0);
  expect(frame).toEqual(new lc3.Lc3Encoder({ sampleRate: 96000, packetBytes: 300 }).encode(pcm));
  const decoder = lc3.lc3_hr_setup_decoder(true, 10000, 96000, 0);
  expect(
    [frame, null, new Uint8Array(300).fill(255)].map((input) =>
      lc3.lc3_decode(decoder, input, 300, FLOAT, pcm, 1),
    ),
  ).toEqual([0, 1, 1]);

  const encoder = lc3.lc3_setup_encoder(10000, 48000, 0);
  lc3.lc3_encoder_disable_ltpf(encoder);
  const speech = synthesize(48000, 0.1);
  new lc3.Lc3Encoder({ sampleRate: 48000, packetBytes: 40, ltpfAnalysis: false })
    .push(speech)
    .forEach((expected, i) => {
      lc3.lc3_encode(encoder, FLOAT, speech.subarray(480 * i), 1, 40, frame);
      expect(frame.subarray(0, 40)).toEqual(expected);
    });
});

test('each wrong argument gives -1, or no handle', () => {
  for (const args of [[10000, 44100, 0], [10000, 48000, 16000], [20000, 8000, 0], ['10000', 8000, 0], []]) {
    expect([lc3.lc3_setup_encoder(...args), lc3.lc3_setup_decoder(...args)]).toEqual([null, null]);
  }
  const [encoder, decoder] = [lc3.lc3_setup_encoder(10000, 48000, 0), lc3.lc3_setup_decoder(10000, 48000, 0)];
  const frame = new Uint8Array(120);
  for (const [call, good] of [
    [lc3.lc3_encode, [encoder, S16, planes[0], 1, 120, frame]],
    [lc3.lc3_decode, [decoder, frame, 120, S16, new Int16Array(480), 1]],
  ]) {
    expect(call(...good)).toBe(0);
    for (const i of good.keys()) {
      for (const wrong of [
        undefined,
        -1,
        1.5,
        1000,
        'x',
        {},
        new Uint8Array(3),
        new Float64Array(480),
        good[0] === encoder ? decoder : encoder,
      ]) {
        expect(call(...good.with(i, wrong))).toBe(-1);
      }
    }
    good[0].dispose();
    expect(call(...good)).toBe(-1);
  }
});
