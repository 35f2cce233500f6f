import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { scratchFolder, timbrel } from '../support/cli.js';
import { asArray, ffmpegSamples, missing, shared, soxSamples, table } from '../support/peers.js';
import { expectRejection, expectSame, snrDb, toInt16 } from '../support/signals.js';

const cases = missing('sox') ? [] : table('vectors/qcelp/cases.tsv');
const path = scratchFolder();
const vector = (name) => shared('vectors/qcelp', name);
const samplesOf = async (source, options) => (await decodeAudio(source, options)).channelData[0];

function decode(row, file) {
  const { stdout } = timbrel(['celp13k', ...row.dec_flags.split(' '), '-i', file, '-o', '-']);
  return Float32Array.from(asArray(Int16Array, stdout), (x) => x / 32768);
}

describe.skipIf(cases.length === 0)("the vectors of 3GPP2's program", () => {
  test.each(cases)('celp13k -D decodes $name', async (row) => {
    const expected = soxSamples(vector(row.decoded_seed_kept === '-' ? row.decoded : row.decoded_seed_kept));
    const decoded = decode(row, vector(row.bitstream));
    expect(snrDb(decoded, expected)).toBeGreaterThan(45);
    if (row.postfilter === '1') expectSame(await samplesOf(vector(row.bitstream)), decoded);
  });

  test.each(cases.filter((row) => row.loss_file === '-'))('celp13k -E encodes $name', (row) => {
    const input = soxSamples(shared('vectors', row.input));
    timbrel(['celp13k', ...row.enc_flags.split(' '), '-i', '-', '-o', path('coded')], {
      input: toInt16(input),
    });
    expect(Math.abs(statSync(path('coded')).size / statSync(vector(row.bitstream)).size - 1)).toBeLessThan(
      0.05,
    );
    const decoded = decode(row, path('coded'));
    expect(decoded.length).toBe(160 * row.frames);
    // As in the table, the last 10 ms are left out.
    const length = input.length - 80;
    expect(
      Math.abs(snrDb(decoded.subarray(60, 60 + length), input.subarray(0, length)) - row.snr_db),
    ).toBeLessThan(0.5);
  });

  test('packet files are written as the reference writes them', () => {
    const input = toInt16(soxSamples(shared('vectors/input/a-8000-16.wav')));
    const [ours, theirs] = [
      timbrel(['celp13k', '-EP', '-i', '-', '-o', '-'], { input }).stdout,
      readFileSync(vector('m0-a-packet.pkt')),
    ].map((bytes) => asArray(Uint16Array, bytes));
    const column = (words, place) => words.filter((_, i) => i % 18 === place);
    expect(column(ours, 0)).toEqual(column(theirs, 0));
    // The next word is of the envelope, but at the eighth rate of the noise's seed too.
    const [own, other] = [ours, theirs].map((words) => column(words, 1).filter((_, i) => ours[18 * i] > 1));
    expect(own.filter((word, i) => word === other[i]).length / own.length).toBeGreaterThan(0.9);
  });
});

describe.skipIf(missing('ffmpeg', 'corpus/qcp', 'corpus/audio'))('ffmpeg', () => {
  test.each([
    {},
    { reducedRateMode: 2 },
    { reducedRateMode: 3 },
    { maxRate: 'half' },
    { maxRate: 'quarter' },
  ])('decodes our file with %o, and finds no bad frame', async (options) => {
    const speech = await decodeAudio(shared('corpus/audio/speech-female.flac'), { sampleRate: 8000 });
    writeFileSync(path('ours.qcp'), await encodeAudio(speech, { format: 'qcp', ...options }));
    const ours = await decodeAudio(path('ours.qcp'));
    expect(ours.warnings).toEqual([]);
    // Its post-filter is another than the reference's, from which it is 19 dB away in the vectors.
    const theirs = ffmpegSamples(path('ours.qcp'), '-xerror');
    expect(snrDb(theirs, ours.channelData[0])).toBeGreaterThan(options.maxRate === 'quarter' ? 10 : 15);
  });

  test.each([
    ['0036580847.qcp', 79200, /concealed/],
    ['file-type-fixture.qcp', 273760, /^$/],
    ['mimetype-qcp.qcp', 38080, /cut off/],
  ])('agrees on %s', async (name, length, warning) => {
    const { channelData, warnings } = await decodeAudio(shared('corpus/qcp', name));
    const theirs = ffmpegSamples(shared('corpus/qcp', name));
    expect(channelData[0].length).toBe(length);
    expect(warnings.join()).toMatch(warning);
    expect(snrDb(channelData[0], theirs)).toBeGreaterThan(12);
  });

  test('knows the file that we refuse as EVRC', () =>
    expectRejection(decodeAudio(shared('corpus/qcp/evrc.qcp')), 'unsupported', /EVRC/));
});
