import { readFileSync } from 'node:fs';
import { decodeAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { scratchFolder, timbrel } from '../support/cli.js';
import { expectWithinLimits } from '../support/etsi.js';
import { parseLc3File } from '../support/lc3-file.js';
import { missing, shared, soxSamples, table } from '../support/peers.js';
import { interleave, rmsDb, snrDb, sum } from '../support/signals.js';

const cases = missing('sox') ? [] : table('vectors/lc3/cases.tsv');
const path = scratchFolder();
const vector = (name) => shared('vectors/lc3', name);

const expectConformant = (row, decoded) => expectWithinLimits(row, decoded, soxSamples(vector(row.decoded)));

describe.skipIf(cases.length === 0)('the vectors of liblc3', () => {
  // Its concealment is that of the specification, so the cases with losses meet the limits too.
  test.each(cases)('dlc3 decodes $name within the limits', (row) => {
    timbrel(['dlc3', ...row.dec_flags.split(' '), vector(row.bitstream), path('out.wav')]);
    expectConformant(row, soxSamples(path('out.wav')));
  });

  test.each(cases.filter((row) => row.loss_file !== '-'))(
    '$name keeps its length, fades, and warns',
    async (row) => {
      const { channelData, warnings } = await decodeAudio(vector(row.bitstream));
      expectConformant(row, interleave(channelData));
      expect(warnings[0]).toMatch(/concealed/);
      const lost = Array.from(readFileSync(vector(row.loss_file)).filter((_, i) => i % 2 === 0))
        .slice(0, row.frames)
        .join('');
      const burst = /1{12,}/.exec(lost);
      const size = (row.frame_ms * row.rate) / 1000;
      const level = (frame) =>
        rmsDb(channelData[0].subarray((burst.index + frame) * size, (burst.index + frame + 2) * size));
      if (burst) expect(level(9)).toBeLessThan(level(1) - 3);
    },
  );

  test('the encoder is as good as the reference', async () => {
    const gains = [];
    for (const row of cases.filter(({ loss_file }) => loss_file === '-')) {
      const input = shared('vectors', row.input);
      timbrel(['elc3', ...row.enc_flags.split(' '), input, path('out.lc3')]);
      const [ours, theirs] = [path('out.lc3'), vector(row.bitstream)].map((file) =>
        parseLc3File(readFileSync(file)),
      );
      expect(ours.header).toEqual(
        row.hrmode === '1' ? theirs.header : theirs.header.subarray(0, 18).fill(18, 2, 3),
      );
      expect(ours.packets.map(({ length }) => length)).toEqual(theirs.packets.map(({ length }) => length));

      const { sampleRate, channelData } = await decodeAudio(input);
      const [snr, referenceSnr] = await Promise.all(
        [path('out.lc3'), vector(row.bitstream)].map(async (file) => {
          const decoded = interleave((await decodeAudio(file, { sampleRate })).channelData);
          return snrDb(decoded, interleave(channelData).subarray(0, decoded.length));
        }),
      );
      expect(snr - referenceSnr, row.name).toBeGreaterThan(-0.5);
      gains.push(snr - referenceSnr);
    }
    expect(sum(gains.length, (i) => gains[i]) / gains.length).toBeGreaterThan(-0.1);
  });
});
