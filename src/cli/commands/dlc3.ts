import { checkChoice } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import type { Demuxer } from '../../core/demuxer.js';
import type { Task } from '../../core/task.js';
import type { DemuxContext } from '../../formats/format.js';
import { LC3_FRAMING, lc3plusFeatureOf, readLc3Header } from '../../formats/lc3/header.js';
import { openFrames } from '../../formats/lc3/lc3-demuxer.js';
import { createEncoder } from '../../pipeline/file-encoder.js';
import { checkEncodeOptions } from '../../pipeline/options.js';
import { WAV } from '../../pipeline/wav.js';
import { type Command, parseArguments, parseNumber, UsageError } from '../arguments.js';
import { withInput, writeTrack } from '../files.js';

const usage = `Usage: timbrel dlc3 [options] [IN.lc3 [OUT.wav]]

Decodes as liblc3's dlc3 does. A file that is left out is standard input or output.

  -b BITS   16 (default) or 24
  -r HZ     the output's rate (default: the coded rate)`;

/** Takes plain LC3 only. */
function* openDemuxer(context: DemuxContext): Task<Demuxer> {
  const header = yield* readLc3Header(context.reader);
  const feature = lc3plusFeatureOf(header);
  if (feature)
    throw new CodecError(
      'unsupported',
      `This is an LC3plus file with ${feature}. Use convert or LC3plus for it.`,
    );
  return yield* openFrames(context, header, { format: 'lc3', codec: 'lc3', framing: LC3_FRAMING });
}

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
  await withInput({ path: input, options, readers: { openDemuxer } }, ({ track }) =>
    writeTrack(track, createEncoder(WAV, track.links, options), { path: output, input }),
  );
}

export const command: Command = { usage, run };
