// What an encoder is told about its stream, and the defaults for what it is not.

import { checkChoice, checkInteger, checkNumber } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import type { Tags } from '../../metadata/tags.js';
import { checkFormat } from './frame.js';
import { COLOR_SPACES, checkFrameSize, type Fraction, type TheoraInfo } from './head.js';
import type { Quantization } from './setup-header.js';

export interface RateControlOptions {
  /** The frames over which the bitrate is met. By default the key-frame interval, but from 12 to 256. */
  readonly bufferFrames?: number;
  /** Repeats frames when the coarsest quantiser is too fine. On by default. */
  readonly dropFrames?: boolean;
  /** Forgets unused bits beyond one buffer (on by default), and overspent ones (off by default). */
  readonly capOverflow?: boolean;
  readonly capUnderflow?: boolean;
}

/** All of `TheoraInfo` but the picture's size has a default, and a decoder's `info` can be given as it is. */
export interface TheoraEncoderOptions
  extends Partial<Omit<TheoraInfo, 'width' | 'height' | 'frameRate' | 'version'>>,
    RateControlOptions {
  readonly width: number;
  readonly height: number;
  /** Frames per second, as a number or as a fraction such as [30000, 1001]. */
  readonly frameRate: number | Fraction;
  /** The most frames from a key frame to the next. 64 by default, or less if `granuleShift` has no room. */
  readonly keyFrameInterval?: number;
  /** 0 searches most, and 2 is fastest. 1 by default. */
  readonly speed?: number;
  /** The number of frames, if it is known. A bitrate is then met more closely. */
  readonly length?: number;
  /** For the second header. */
  readonly tags?: Readonly<Tags>;
  /** Keeps to what VP3 can decode, with its tables. */
  readonly vp3Compatible?: boolean;
  readonly quantization?: Quantization;
  /** 80 tables, each with the codes of the 32 tokens, such as '0110'. */
  readonly huffmanCodes?: readonly (readonly string[])[];
}

export const OPTION_NAMES = [
  'width',
  'height',
  'frameRate',
  'frameWidth',
  'frameHeight',
  'pictureX',
  'pictureY',
  'pixelFormat',
  'colorSpace',
  'pixelAspect',
  'bitrate',
  'quality',
  'granuleShift',
  'keyFrameInterval',
  'speed',
  'length',
  'tags',
  'vp3Compatible',
  'quantization',
  'huffmanCodes',
  'bufferFrames',
  'dropFrames',
  'capOverflow',
  'capUnderflow',
] as const;

export const DEFAULT_INTERVAL = 64;
export const MAX_INTERVAL = 2 ** 30;

export function checkBitrate(bitrate: unknown): number {
  return bitrate === 0 ? 0 : Math.round(checkNumber('bitrate, in bits per second,', bitrate, 1000, 2 ** 31));
}

function checkFraction(name: string, value: unknown, least: number, most: number): Fraction {
  if (!Array.isArray(value) || value.length !== 2)
    throw wrongArgument(name, 'a fraction such as [4, 3]', value);
  return [
    checkInteger(`${name}[0]`, value[0], least, most),
    checkInteger(`${name}[1]`, value[1], least, most),
  ];
}

/** 29.97 and its like stand for the rates of NTSC. */
function toFraction(rate: unknown): Fraction {
  if (Array.isArray(rate)) return checkFraction('frameRate', rate, 1, 2 ** 32 - 1);
  const value = checkNumber('frameRate', rate, 0.001, 1e6);
  if (Number.isInteger(value)) return [value, 1];
  const whole = Math.round(value);
  if (whole >= 24 && Math.abs(value - whole / 1.001) < 0.001) return [1000 * whole, 1001];
  return [Math.round(1000 * value), 1000];
}

/** A side of the coded frame, and where the picture starts in it. */
function place(
  name: string,
  size: number,
  frame: unknown,
  offsetName: string,
  offset: unknown,
): [number, number] {
  const start = checkInteger(offsetName, offset ?? 0, 0, offsetName === 'pictureX' ? 255 : 2 ** 20);
  const side = checkInteger(name, frame ?? 16 * Math.ceil((start + size) / 16), start + size, 2 ** 20);
  if (side % 16 !== 0) throw wrongArgument(name, 'a multiple of 16', side);
  return [side, start];
}

export function toInfo(options: TheoraEncoderOptions): TheoraInfo {
  const format = checkFormat(options);
  const [frameWidth, pictureX] = place(
    'frameWidth',
    format.width,
    options.frameWidth,
    'pictureX',
    options.pictureX,
  );
  const [frameHeight, pictureY] = place(
    'frameHeight',
    format.height,
    options.frameHeight,
    'pictureY',
    options.pictureY,
  );
  checkInteger('The margin below the picture', frameHeight - format.height - pictureY, 0, 255);
  checkFrameSize(frameWidth, frameHeight);
  const bitrate = checkBitrate(options.bitrate ?? 0);
  const interval = checkInteger(
    'keyFrameInterval',
    options.keyFrameInterval ?? DEFAULT_INTERVAL,
    1,
    MAX_INTERVAL,
  );
  return {
    ...format,
    frameWidth,
    frameHeight,
    pictureX,
    pictureY,
    colorSpace: checkChoice('colorSpace', options.colorSpace ?? 'unspecified', COLOR_SPACES),
    frameRate: toFraction(options.frameRate),
    pixelAspect: checkFraction('pixelAspect', options.pixelAspect ?? [1, 1], 0, 2 ** 24 - 1),
    bitrate,
    quality: checkNumber('quality', options.quality ?? (bitrate > 0 ? 0 : 6), 0, 10),
    granuleShift: checkInteger(
      'granuleShift',
      options.granuleShift ?? Math.max(32 - Math.clz32(interval - 1), 6),
      0,
      31,
    ),
    version: [3, 2, 1],
  };
}
