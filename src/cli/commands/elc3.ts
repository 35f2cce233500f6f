import { Lc3Config } from '../../codecs/lc3/config.js';
import { lc3PacketEncoder } from '../../codecs/lc3/packet-encoder.js';
import { lc3Muxer } from '../../formats/lc3/lc3-muxer.js';
import { FileEncoder } from '../../pipeline/file-encoder.js';
import { type Command, parseArguments, parseNumber, UsageError } from '../arguments.js';
import { withInput, writeTrack } from '../files.js';

const usage = `Usage: timbrel elc3 -b BITRATE [options] [IN.wav [OUT.lc3]]

Encodes as liblc3's elc3 does. A file that is left out is standard input or output.

  -b BITRATE   bits per second for all channels together; it is brought within LC3's limits
  -m MS        the frame duration: 2.5, 5, 7.5 or 10 (default)
  -r HZ        the coded rate, if lower than the input's
  -H           high-resolution mode`;

const OPTIONS = {
  bitrate: { type: 'string', short: 'b' },
  'frame-ms': { type: 'string', short: 'm' },
  rate: { type: 'string', short: 'r' },
  'high-resolution': { type: 'boolean', short: 'H' },
} as const;

async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArguments(args, OPTIONS);
  const [input = '-', output = '-', extra] = positionals;
  if (extra !== undefined) throw new UsageError('elc3 takes an input and an output at most.');
  const wanted = parseNumber('-b', values.bitrate) ?? 0;
  if (wanted <= 0) throw new UsageError('elc3 needs a bitrate, such as -b 96000.');
  const frameDurationMs = parseNumber('-m', values['frame-ms']);
  const codedRate = parseNumber('-r', values.rate);
  await withInput({ path: input }, ({ track }) => {
    const [{ sampleRate: pcmSampleRate, channels }] = track.links;
    const highResolution = values['high-resolution'] ?? false;
    const options = {
      sampleRate: codedRate || pcmSampleRate,
      pcmSampleRate,
      channels,
      frameDurationMs,
      highResolution,
    };
    const config = new Lc3Config(options);
    const packetBytes = config.packetBytesFor(
      Math.min(Math.max(wanted, config.minBitrate), config.maxBitrate),
    );
    const bitrate = config.bitrateFor(packetBytes);
    if (bitrate !== wanted) process.stderr.write(`Bitrate adjusted to ${bitrate} bps\n`);
    const encoder = lc3PacketEncoder({ ...options, packetBytes });
    return writeTrack(track, new FileEncoder(encoder, lc3Muxer(encoder.config)), { path: output, input });
  });
}

export const command: Command = { usage, run };
