import { checkChoice, checkInteger } from '../../../../bindings/checks.js';
import { SAMPLE_RATES } from '../../../../bindings/opus/layout.js';
import { applicationCode } from '../../../codecs/opus/encoder-settings.js';
import { FRAME_DURATIONS } from '../../../codecs/opus/options.js';
import { parseNumber, UsageError } from '../../arguments.js';
import { MODE_TESTS, type ModeStep } from './mode-tests.js';

export const usage = `Usage: timbrel opus_demo [-e] voip|audio|restricted-lowdelay RATE CHANNELS BITRATE [options] IN OUT
       timbrel opus_demo -d RATE CHANNELS [options] IN OUT

Codes raw 16-bit PCM there and back, as libopus's opus_demo does. With -e it only encodes, and with -d it
only decodes. Each packet of the bitstream follows its length and its final range, in 32 bits, big-endian.

  -cbr, -cvbr            constant, or constrained variable, bitrate
  -bandwidth NB|MB|WB|SWB|FB
  -framesize MS          2.5, 5, 10, 20 (default), 40, 60, 80, 100 or 120
  -max_payload BYTES     up to 1500
  -complexity N          0 to 10 (default); -dec_complexity N is the decoder's
  -delayed-decision      look two seconds ahead to tell speech from music
  -inbandfec, -dtx, -forcemono
  -loss PERCENT          expect this loss, and simulate it
  -lossfile FILE         lose the packets whose number in the file is not 0
  -dred FRAMES           has no effect, as in a libopus without DRED

For tests: -sweep BPS, -sweep_max BPS, -random_framesize, -random_fec, ${Object.keys(MODE_TESTS).join(', ')}`;

const ENCODER_SWITCHES = [
  '-cbr',
  '-cvbr',
  '-delayed-decision',
  '-dtx',
  '-forcemono',
  '-random_framesize',
  '-random_fec',
];
const ENCODER_VALUES = ['-bandwidth', '-framesize', '-max_payload', '-complexity', '-sweep', '-sweep_max'];
const OTHER_VALUES = ['-dec_complexity', '-loss', '-lossfile', '-dred'];
const BANDWIDTHS = ['NB', 'MB', 'WB', 'SWB', 'FB'];
export const MAX_PAYLOAD = 1500;

export interface DemoOptions {
  readonly encodes: boolean;
  readonly decodes: boolean;
  readonly application: number;
  readonly sampleRate: number;
  readonly channels: number;
  readonly bitrate: number;
  /** 0 for narrowband, and so on. */
  readonly bandwidth: number | undefined;
  readonly frameDurationMs: number;
  readonly modeTest: readonly ModeStep[] | undefined;
  readonly lossFile: string | undefined;
  readonly input: string;
  readonly output: string;
  has(flag: string): boolean;
  integer(flag: string, fallback: number, min: number, max: number): number;
}

function readFlags(words: string[], encodes: boolean, decodes: boolean): Map<string, string> {
  const flags = new Map<string, string>();
  for (let flag = words.shift(); flag !== undefined; flag = words.shift()) {
    const encoderOnly = [...ENCODER_SWITCHES, ...ENCODER_VALUES, ...Object.keys(MODE_TESTS)].includes(flag);
    if (!encoderOnly && flag !== '-inbandfec' && !OTHER_VALUES.includes(flag))
      throw new UsageError(`Unknown option '${flag}'.`);
    if (encoderOnly && !encodes) throw new UsageError(`${flag} is only for encoding.`);
    if (flag === '-dec_complexity' && !decodes) throw new UsageError(`${flag} is only for decoding.`);
    const value = [...ENCODER_VALUES, ...OTHER_VALUES].includes(flag) ? words.shift() : '';
    if (value === undefined) throw new UsageError(`${flag} needs a value.`);
    flags.set(flag, value);
  }
  return flags;
}

export function parseOptions(args: string[]): DemoOptions {
  const [encodes, decodes] = [args[0] !== '-d', args[0] !== '-e'];
  const words = args.slice(encodes && decodes ? 0 : 1);
  if (words.length < (encodes ? 6 : 4)) throw new UsageError('opus_demo needs more arguments.');
  const [input, output] = words.splice(-2);
  const application = encodes
    ? checkChoice('The application', words.shift(), ['voip', 'audio', 'restricted-lowdelay'])
    : 'audio';
  const sampleRate = checkChoice('The rate', parseNumber('RATE', words.shift()), SAMPLE_RATES);
  const channels = checkChoice('The channels', parseNumber('CHANNELS', words.shift()), [1, 2]);
  const bitrate = encodes
    ? checkInteger('The bitrate', parseNumber('BITRATE', words.shift()), -1000, 2 ** 30)
    : 0;
  const flags = readFlags(words, encodes, decodes);
  const bandwidth = flags.get('-bandwidth');
  return {
    encodes,
    decodes,
    application: applicationCode('The application', application.replace('restricted-', '')),
    sampleRate,
    channels,
    bitrate,
    bandwidth:
      bandwidth === undefined
        ? undefined
        : BANDWIDTHS.indexOf(checkChoice('-bandwidth', bandwidth, BANDWIDTHS)),
    frameDurationMs: checkChoice(
      '-framesize',
      parseNumber('-framesize', flags.get('-framesize')) ?? 20,
      FRAME_DURATIONS,
    ),
    modeTest: Object.entries(MODE_TESTS).findLast(([flag]) => flags.has(flag))?.[1],
    lossFile: flags.get('-lossfile'),
    input,
    output,
    has: (flag) => flags.has(flag),
    integer: (flag, fallback, min, max) =>
      checkInteger(flag, parseNumber(flag, flags.get(flag)) ?? fallback, min, max),
  };
}
