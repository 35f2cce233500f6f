import { checkChoice } from '../../../bindings/checks.js';
import { checkEncodeOptions, createEncoder } from '../../files/encode.js';
import { openLc3 } from '../../files/formats/lc3-track.js';
import { wav } from '../../files/formats/wav.js';
import { type Command, parseArguments, parseNumber, UsageError } from '../arguments.js';
import { withInput, writeTrack } from '../files.js';

const usage = `Usage: timbrel dlc3 [options] [IN.lc3 [OUT.wav]]

Decodes as liblc3's dlc3 does. A file that is left out is standard input or output.

  -b BITS   16 (default) or 24
  -r HZ     the output's rate (default: the coded rate)`;

async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArguments(args, {
    bits: { type: 'string', short: 'b' },
    rate: { type: 'string', short: 'r' },
  });
  const [input = '-', output = '-', extra] = positionals;
  if (extra !== undefined) throw new UsageError('dlc3 takes an input and an output at most.');
  const bits = checkChoice('-b', parseNumber('-b', values.bits) ?? 16, [16, 24] as const);
  const options = { format: 'wav', bits, sampleRate: parseNumber('-r', values.rate) || undefined } as const;
  checkEncodeOptions(options);
  await withInput({ path: input, options, open: openLc3 }, ({ track }) =>
    writeTrack(track, createEncoder(wav, track.links, options), { path: output, input }),
  );
}

export const command: Command = { usage, run };
