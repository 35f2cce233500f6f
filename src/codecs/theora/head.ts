// The first two headers of Theora, and its granule positions (sections 6.2, 6.3 and A.2 of its specification).

import { CodecError } from '../../../bindings/error.js';
import { type Bytes, escaped, hasText, pack, readUint } from '../../core/bytes.js';
import { readComments, toMetadata } from '../../metadata/comments.js';
import { type Tags, toTags } from '../../metadata/tags.js';

export const IDENTIFICATION = 0x80;
export const COMMENTS = 0x81;
export const SETUP = 0x82;
export const SIGNATURE_BYTES = 7;

export type PixelFormat = '420' | '422' | '444';
export type ColorSpace = 'unspecified' | 'rec470m' | 'rec470bg';
export type Fraction = readonly [numerator: number, denominator: number];

/** By their numbers in the header. */
export const PIXEL_FORMATS = ['420', undefined, '422', '444'] as const;
export const COLOR_SPACES = ['unspecified', 'rec470m', 'rec470bg'] as const;

export const MAX_SIDE = 16384;
export const MAX_PIXELS = 2 ** 25;
export const MAX_BITRATE = 2 ** 24 - 1;

export interface TheoraInfo {
  /** The picture. */
  readonly width: number;
  readonly height: number;
  /** The coded frame, in multiples of 16, and how far from its left and its top the picture lies. */
  readonly frameWidth: number;
  readonly frameHeight: number;
  readonly pictureX: number;
  readonly pictureY: number;
  readonly pixelFormat: PixelFormat;
  readonly colorSpace: ColorSpace;
  /** Frames per second. */
  readonly frameRate: Fraction;
  /** The width of a pixel to its height, or [0, 0] if that is unknown. */
  readonly pixelAspect: Fraction;
  /** What the encoder aimed at: bits per second or 0, and from 0 to 10. */
  readonly bitrate: number;
  readonly quality: number;
  /** The low bits of a granule position, which count the frames since a key frame. */
  readonly granuleShift: number;
  readonly version: readonly [major: number, minor: number, revision: number];
}

export function hasSignature(packet: Uint8Array, type: number): boolean {
  return packet[0] === type && hasText(packet, 1, 'theora');
}

export function isKeyFrame(packet: Uint8Array): boolean {
  return packet.length > 0 && packet[0] < 0x40;
}

export function checkFrameSize(width: number, height: number): void {
  if (width <= MAX_SIDE && height <= MAX_SIDE && width * height <= MAX_PIXELS) return;
  throw new CodecError(
    'limit',
    `A frame may have ${MAX_SIDE} pixels on a side and ${MAX_PIXELS} in all, but this has ${width} by ${height}.`,
  );
}

/** The quantiser, from 0 to 63, for a quality. */
export function quantizerOf(quality: number): number {
  return Math.round(6.3 * quality);
}

export function readTheoraHead(packet: Uint8Array): TheoraInfo {
  const damaged = (what: string) => new CodecError('invalid-data', `The first header of Theora ${what}.`);
  if (!hasSignature(packet, IDENTIFICATION)) throw damaged('does not start with "\\x80theora"');
  if (packet.length < 42) throw damaged(`has ${packet.length} bytes, and not 42`);
  const version = [packet[7], packet[8], packet[9]] as const;
  if (version[0] !== 3 || version[1] !== 2)
    throw new CodecError(
      'unsupported',
      `This Theora stream is of version ${version.join('.')}. Only 3.2 is defined.`,
    );
  const number = (at: number, bytes: number) => readUint(packet, at, bytes, false);
  const [frameWidth, frameHeight] = [16 * number(10, 2), 16 * number(12, 2)];
  const [width, height] = [number(14, 3), number(17, 3)];
  const [pictureX, pictureY] = [packet[20], frameHeight - height - packet[21]];
  if (width === 0 || height === 0 || pictureX + width > frameWidth || pictureY < 0)
    throw damaged(
      `gives a picture of ${width} by ${height} that does not lie in its frame of ${frameWidth} by ${frameHeight}`,
    );
  checkFrameSize(frameWidth, frameHeight);
  const frameRate = [number(22, 4), number(26, 4)] as const;
  if (frameRate.includes(0)) throw damaged(`gives ${frameRate.join('/')} frames per second`);
  const last = number(40, 2);
  const pixelFormat = PIXEL_FORMATS[(last >> 3) & 3];
  if (!pixelFormat || (last & 7) !== 0) throw damaged('has a reserved pixel format');
  const aspect = [number(30, 3), number(33, 3)] as const;
  return {
    width,
    height,
    frameWidth,
    frameHeight,
    pictureX,
    pictureY,
    pixelFormat,
    colorSpace: COLOR_SPACES[packet[36]] ?? 'unspecified',
    frameRate,
    pixelAspect: aspect.includes(0) ? [0, 0] : aspect,
    bitrate: number(37, 3),
    quality: Math.round((last >> 10) / 0.63) / 10,
    granuleShift: (last >> 5) & 31,
    version,
  };
}

export function writeTheoraHead(info: TheoraInfo): Bytes {
  const number = (bytes: number, value: number) => pack([bytes, value]).reverse();
  const format = PIXEL_FORMATS.indexOf(info.pixelFormat);
  return pack(
    escaped('%80theora'),
    Uint8Array.from(info.version),
    number(2, info.frameWidth / 16),
    number(2, info.frameHeight / 16),
    number(3, info.width),
    number(3, info.height),
    Uint8Array.of(info.pictureX, info.frameHeight - info.height - info.pictureY),
    ...info.frameRate.map((part) => number(4, part)),
    ...info.pixelAspect.map((part) => number(3, part)),
    [1, COLOR_SPACES.indexOf(info.colorSpace)],
    number(3, Math.min(info.bitrate, MAX_BITRATE)),
    number(2, (quantizerOf(info.quality) << 10) | (info.granuleShift << 5) | (format << 3)),
  );
}

/** Gives what can be read of the second header. */
export function readTheoraComments(packet: Uint8Array): { vendor: string; tags: Tags } {
  const comments = readComments(
    packet.subarray(hasSignature(packet, COMMENTS) ? SIGNATURE_BYTES : packet.length),
  );
  return { vendor: comments.vendor, tags: toTags(toMetadata(comments).tags) };
}

/** Where a frame lies, counted from 0: itself, and the key frame that it rests on. */
export interface FramePlace {
  readonly frame: number;
  readonly keyFrame: number;
}

/** From version 3.2.1 on, granule positions count from 1. */
function firstNumber({ version }: TheoraInfo): number {
  return version[2] > 0 ? 1 : 0;
}

export function placeOf(info: TheoraInfo, granule: bigint): FramePlace {
  const keyFrame = Number(granule >> BigInt(info.granuleShift)) - firstNumber(info);
  return { frame: keyFrame + Number(BigInt.asUintN(info.granuleShift, granule)), keyFrame };
}

export function granuleOf(info: TheoraInfo, { frame, keyFrame }: FramePlace): bigint {
  return (BigInt(keyFrame + firstNumber(info)) << BigInt(info.granuleShift)) + BigInt(frame - keyFrame);
}

export function secondsOf({ frameRate }: Pick<TheoraInfo, 'frameRate'>, frames: number): number {
  return (frames * frameRate[1]) / frameRate[0];
}
