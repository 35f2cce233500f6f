import { checkChoice, checkInteger } from '../../../../bindings/checks.js';
import { parseNumber, UsageError } from '../../arguments.js';
import { takeOverwriteFlag } from '../../overwrite-policy.js';
import { constant, type Pattern, readLossPattern, readSwitchingFile } from './patterns.js';

export const usage = `Usage: timbrel LC3plus [options] IN.wav OUT.wav BITRATE
       timbrel LC3plus -E [options] IN.wav OUT BITRATE
       timbrel LC3plus -D [options] IN OUT.wav

Codes there and back as ETSI's LC3plus program does. With -E it only encodes, and with -D it only decodes.
A switching FILE has a 64-bit number for each frame, and a pattern FILE a 16-bit one. Both start over at their end.

  BITRATE              bits per second for all channels, or a switching file with the rate of each channel
  -swf FILE            such a file, in place of BITRATE
  -frame_ms MS         1.25, 2.5, 5, 7.5 or 10 (default)
  -hrmode              high resolution, at 48 or 96 kHz
  -bandwidth HZ|FILE   leave out what lies above
  -lfe 0|1[,0|1]       which channels hold low-frequency effects
  -epmode MODE|FILE    error protection from 0 (none) to 4; in a file, 100 times that
  -bps 16|24           the bits of the output's samples (default: 16)
  -dc 0|1|2            drop none of the delay, all in the decoder (default), or half at each end
  -formatG192          a G.192 bitstream, with its header in a .cfg file; -cfgG192 FILE names another
  -epf FILE            lose the frames whose number in this pattern is not 0
  -ept                 with -E and -epf, mark those frames as lost in the bitstream
  -edf FILE            write a pattern of the frames that were concealed
  -ep_dbg NAME         write the channel decoder's results to NAME.bfi, NAME.epmr and NAME.error_report
  -y N, -z N           the first frame to encode, and the last one to code, counted from 1
  -q                   no progress
  -v                   tell every switch of a setting`;

const SWITCHES = ['-E', '-D', '-q', '-v', '-hrmode', '-formatG192', '-ept'];
const VALUES = '-swf -frame_ms -bandwidth -lfe -epmode -bps -dc -cfgG192 -epf -edf -ep_dbg -y -z'.split(' ');

/** What the encoder is told at each frame. */
export interface Schedule {
  /** For all channels, or from a file for each. */
  readonly bitrate: Pattern;
  readonly bitrateIsPerChannel: boolean;
  /** BITRATE, if that is a number. */
  readonly statedBitrate: number | undefined;
  readonly protectionMode: Pattern;
  readonly bandwidthHz: Pattern | undefined;
  readonly marksLoss: Pattern | undefined;
}

export interface ToolOptions {
  readonly input: string;
  readonly output: string;
  /** Without one, the input is a bitstream. */
  readonly schedule: Schedule | undefined;
  readonly decodes: boolean;
  readonly frameDurationMs: number;
  readonly highResolution: boolean;
  readonly lfe: readonly boolean[] | undefined;
  readonly bits: 16 | 24;
  /** The shares of the delay that the encoder and the decoder drop. */
  readonly dropped: readonly [encoder: number, decoder: number];
  readonly g192: boolean;
  readonly configPath: string | undefined;
  readonly losses: Pattern | undefined;
  readonly concealedPath: string | undefined;
  readonly reportPath: string | undefined;
  /** The frames to code, counted from 0, without the end. */
  readonly range: readonly [start: number, end: number];
  readonly quiet: boolean;
  readonly verbose: boolean;
}

const isNumber = (text: string): boolean => /^[+-]?[\d.]+k?$/i.test(text);

function patternOf(flag: string, text: string, fileUnit = 1): Pattern {
  return isNumber(text) ? constant(parseNumber(flag, text)) : readSwitchingFile(text, fileUnit);
}

function splitWords(args: string[]): { given: Map<string, string>; positionals: string[] } {
  const given = new Map<string, string>();
  const positionals: string[] = [];
  for (let i = 0; i < args.length; i++) {
    const word = args[i];
    if (takeOverwriteFlag(word)) continue;
    if (SWITCHES.includes(word)) given.set(word, '');
    else if (VALUES.includes(word)) {
      if (++i === args.length) throw new UsageError(`${word} needs a value.`);
      given.set(word, args[i]);
    } else if (/^-./.test(word)) throw new UsageError(`There is no option ${word}.`);
    else positionals.push(word);
  }
  return { given, positionals };
}

function scheduleOf(
  given: Map<string, string>,
  bitrate: string | undefined,
  losses: Pattern | undefined,
): Schedule {
  const file = given.get('-swf');
  const source = file ?? bitrate;
  if (source === undefined) throw new UsageError('LC3plus needs a bitrate after the two files.');
  const bandwidth = given.get('-bandwidth');
  return {
    bitrate: file === undefined ? patternOf('BITRATE', source) : readSwitchingFile(file),
    bitrateIsPerChannel: file !== undefined || !isNumber(source),
    statedBitrate: bitrate !== undefined && isNumber(bitrate) ? parseNumber('BITRATE', bitrate) : undefined,
    protectionMode: patternOf('-epmode', given.get('-epmode') ?? '0', 100),
    bandwidthHz: bandwidth === undefined ? undefined : patternOf('-bandwidth', bandwidth),
    marksLoss: given.has('-ept') ? losses : undefined,
  };
}

export function parseOptions(args: string[]): ToolOptions {
  const { given, positionals } = splitWords(args);
  const number = (flag: string, usual: number) => parseNumber(flag, given.get(flag)) ?? usual;
  const [input, output, bitrate, extra] = positionals;
  if (output === undefined || extra !== undefined)
    throw new UsageError('LC3plus takes an input, an output and a bitrate.');
  if (given.has('-E') && given.has('-D')) throw new UsageError('-E and -D do not go together.');
  if (given.has('-ept') && !(given.has('-E') && given.has('-epf')))
    throw new UsageError('-ept needs -E and -epf FILE.');
  const lossPath = given.get('-epf');
  const losses = lossPath === undefined ? undefined : readLossPattern(lossPath);
  const compensation = checkInteger('-dc', number('-dc', 1), 0, 2);
  const [first, last] = ['-y', '-z'].map((flag) => checkInteger(flag, number(flag, 0), 0, 2 ** 31));
  return {
    input,
    output,
    schedule: given.has('-D') ? undefined : scheduleOf(given, bitrate, losses),
    decodes: !given.has('-E'),
    frameDurationMs: number('-frame_ms', 10),
    highResolution: given.has('-hrmode'),
    lfe: given
      .get('-lfe')
      ?.split(',')
      .map((word) => parseNumber('-lfe', word) !== 0),
    bits: checkChoice('-bps', number('-bps', 16), [16, 24] as const),
    dropped: compensation === 2 ? [0.5, 0.5] : [0, compensation],
    g192: given.has('-formatG192'),
    configPath: given.get('-cfgG192'),
    losses,
    concealedPath: given.get('-edf'),
    reportPath: given.get('-ep_dbg'),
    range: [given.has('-D') ? 0 : Math.max(first - 1, 0), last || Number.POSITIVE_INFINITY],
    quiet: given.has('-q'),
    verbose: given.has('-v'),
  };
}
