// LC3 as Bluetooth LE Audio configures it: the Basic Audio Profile's presets, and the
// length-type-value records of a Codec_Specific_Configuration.

import { checkChoice, checkInteger, listOf } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { bytesOf } from '../../../bindings/typed-arrays.js';
import { Lc3Config, type Lc3Options } from './config.js';

/** Options for `Lc3Encoder` and `Lc3Decoder`, with the two fields that only the transport needs. */
export interface LeAudioConfig {
  readonly sampleRate: number;
  readonly frameDurationMs: number;
  readonly channels: number;
  /** The octets per codec frame, times the channels. */
  readonly packetBytes: number;
  /** A bit for each channel's audio location: 1 is front left, 2 front right. */
  readonly channelAllocation?: number;
  /** The packets in one SDU. 1 if left out. */
  readonly blocksPerSdu?: number;
}

/** The sample rate, the frame duration, and the octets per frame. */
const PRESETS = {
  '8_1': [8000, 7.5, 26],
  '8_2': [8000, 10, 30],
  '16_1': [16000, 7.5, 30],
  '16_2': [16000, 10, 40],
  '24_1': [24000, 7.5, 45],
  '24_2': [24000, 10, 60],
  '32_1': [32000, 7.5, 60],
  '32_2': [32000, 10, 80],
  '441_1': [44100, 7.5, 97],
  '441_2': [44100, 10, 130],
  '48_1': [48000, 7.5, 75],
  '48_2': [48000, 10, 100],
  '48_3': [48000, 7.5, 90],
  '48_4': [48000, 10, 120],
  '48_5': [48000, 7.5, 117],
  '48_6': [48000, 10, 155],
} as const;

export type LeAudioPreset = keyof typeof PRESETS;

const RATE = 1;
const DURATION = 2;
const ALLOCATION = 3;
const OCTETS = 4;
const BLOCKS = 5;
const FIELDS: Readonly<Record<number, { name: string; size: number }>> = {
  1: { name: 'sampling frequency', size: 1 },
  2: { name: 'frame duration', size: 1 },
  3: { name: 'channel allocation', size: 4 },
  4: { name: 'octets per frame', size: 2 },
  5: { name: 'blocks per SDU', size: 1 },
};

const RATE_CODES: Readonly<Record<number, number>> = {
  1: 8000,
  3: 16000,
  5: 24000,
  6: 32000,
  7: 44100,
  8: 48000,
};
const DURATION_CODES: readonly number[] = [7.5, 10];

function channelsOf(allocation: number): number {
  return Math.max(allocation.toString(2).replaceAll('0', '').length, 1);
}

/** The options of a preset such as '16_2'. The name of a QoS setting, such as '16_2_1', works too. */
export function fromLeAudioPreset(
  name: LeAudioPreset | `${LeAudioPreset}_${1 | 2}`,
  channels = 1,
): LeAudioConfig {
  const plain = typeof name === 'string' ? name.replace(/^(\d+_\d)_[12]$/, '$1') : name;
  const [sampleRate, frameDurationMs, octets] =
    PRESETS[checkChoice('The preset', plain, Object.keys(PRESETS) as LeAudioPreset[])];
  return {
    sampleRate,
    frameDurationMs,
    channels: checkInteger('channels', channels, 1, 32),
    packetBytes: octets * channels,
  };
}

/** The name of the preset that the options match, if one does. */
export function toLeAudioPreset(options: Lc3Options): LeAudioPreset | undefined {
  const { sampleRate, frameDurationMs, packetBytes, channels, highResolution } = new Lc3Config(options);
  const wanted = String([sampleRate, frameDurationMs, packetBytes / channels]);
  return highResolution
    ? undefined
    : (Object.keys(PRESETS) as LeAudioPreset[]).find((name) => String(PRESETS[name]) === wanted);
}

function damaged(problem: string): CodecError {
  return new CodecError('invalid-data', `The LE Audio codec configuration ${problem}.`);
}

/** The values of the known records. Others are skipped, as the profile asks. */
function readRecords(bytes: Uint8Array): Map<number, number> {
  const values = new Map<number, number>();
  for (let at = 0; at < bytes.length; at += 1 + bytes[at]) {
    if (at + bytes[at] >= bytes.length) throw damaged(`ends inside the record at byte ${at}`);
    const field = bytes[at] > 0 ? FIELDS[bytes[at + 1]] : undefined;
    if (!field) continue;
    const value = bytes.subarray(at + 2, at + 1 + bytes[at]);
    if (value.length !== field.size) {
      throw damaged(
        `has ${value.length} bytes for the ${field.name}, not ${field.size} (a list of capabilities is no configuration)`,
      );
    }
    values.set(
      bytes[at + 1],
      value.reduceRight((sum, byte) => sum * 256 + byte, 0),
    );
  }
  return values;
}

/** Reads the LTV records of a Codec_Specific_Configuration. */
export function fromLeAudioConfig(ltv: Uint8Array | DataView | ArrayBuffer): LeAudioConfig {
  const bytes = bytesOf(ltv);
  if (!bytes) throw wrongArgument('The configuration', 'a Uint8Array, DataView or ArrayBuffer', ltv);
  const values = readRecords(bytes);
  const [rate, duration, octets] = [RATE, DURATION, OCTETS].map((type) => {
    const value = values.get(type);
    if (value === undefined) throw damaged(`lacks the ${FIELDS[type].name} (type ${type})`);
    return value;
  });
  const sampleRate = RATE_CODES[rate];
  if (!sampleRate) {
    throw new CodecError(
      'unsupported',
      `LC3 has no sampling frequency of code ${rate}, only ${listOf(Object.keys(RATE_CODES).map(Number))}.`,
    );
  }
  if (duration > 1) throw damaged(`has frame duration code ${duration}, not 0 (7.5 ms) or 1 (10 ms)`);
  if (octets < 20 || octets > 400) throw damaged(`has ${octets} octets per frame, not 20 to 400`);
  const channelAllocation = values.get(ALLOCATION);
  const blocksPerSdu = values.get(BLOCKS);
  if (blocksPerSdu === 0) throw damaged('has 0 blocks per SDU');
  const channels = channelsOf(channelAllocation ?? 0);
  return {
    sampleRate,
    frameDurationMs: DURATION_CODES[duration],
    channels,
    packetBytes: octets * channels,
    ...(channelAllocation === undefined ? {} : { channelAllocation }),
    ...(blocksPerSdu === undefined ? {} : { blocksPerSdu }),
  };
}

/** Writes the LTV records. Several channels without a `channelAllocation` take the first locations. */
export function toLeAudioConfig(
  options: Lc3Options & Pick<LeAudioConfig, 'channelAllocation' | 'blocksPerSdu'>,
): Uint8Array<ArrayBuffer> {
  options = watchOptions(options);
  const { sampleRate, frameDurationMs, packetBytes, channels, highResolution } = new Lc3Config(options);
  checkChoice('highResolution', highResolution, [false], ' in LE Audio');
  checkChoice('frameDurationMs', frameDurationMs, DURATION_CODES, ' in LE Audio');
  checkInteger('channels', channels, 1, 32);
  if (packetBytes % channels !== 0)
    throw wrongArgument('packetBytes', `a multiple of the ${channels} channels in LE Audio`, packetBytes);
  const { channelAllocation = channels > 1 ? 2 ** channels - 1 : undefined, blocksPerSdu } = options;
  warnOfUnread(options);
  if (
    channelAllocation !== undefined &&
    channelsOf(checkInteger('channelAllocation', channelAllocation, 0, 2 ** 32 - 1)) !== channels
  ) {
    throw wrongArgument(
      'channelAllocation',
      `a mask with a bit for each of the ${channels} channels`,
      channelAllocation,
    );
  }
  if (blocksPerSdu !== undefined) checkInteger('blocksPerSdu', blocksPerSdu, 1, 255);

  const rate = Number(Object.keys(RATE_CODES).find((code) => RATE_CODES[Number(code)] === sampleRate));
  const values = [
    rate,
    DURATION_CODES.indexOf(frameDurationMs),
    channelAllocation,
    packetBytes / channels,
    blocksPerSdu,
  ];
  const records = values.flatMap((value, index) => {
    const { size } = FIELDS[index + 1];
    return value === undefined
      ? []
      : [size + 1, index + 1, ...Array.from({ length: size }, (_, i) => value >>> (8 * i))];
  });
  return Uint8Array.from(records);
}
