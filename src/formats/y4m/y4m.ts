// YUV4MPEG2: a line of text, and then raw frames that each follow a line of their own.

import { CodecError, describe } from '../../../bindings/error.js';
import { checkFrameSize, type Fraction, type PixelFormat } from '../../codecs/theora/head.js';
import { ascii, type Bytes, hasText, pack } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';

const MAX_LINE_BYTES = 4096;

export interface Y4mFormat {
  readonly width: number;
  readonly height: number;
  readonly pixelFormat: PixelFormat;
  readonly frameRate: Fraction;
  readonly pixelAspect: Fraction;
}

export interface Y4mHeader extends Y4mFormat {
  /** 1 for grey, 3, or 4 with alpha. */
  readonly planes: number;
  /** Whether samples go from 0 to 255, and not over the studio range. */
  readonly fullRange: boolean;
}

export const FRAME_LINE = 'FRAME\n';

export function isY4m(start: Uint8Array): boolean {
  return hasText(start, 0, 'YUV4MPEG2 ');
}

/** Undefined if the file ends first, or the line is too long. */
function* readLine(reader: ByteReader): Task<string | undefined> {
  const bytes = yield* reader.peek(MAX_LINE_BYTES);
  const end = bytes.indexOf(10);
  if (end < 0) return undefined;
  reader.position += end + 1;
  return ascii(bytes, 0, end);
}

export function* readY4mHeader(reader: ByteReader, warn: Warn): Task<Y4mHeader> {
  const words = ((yield* readLine(reader)) ?? '').trim().split(/ +/).slice(1);
  const field = (letter: string) => words.find((word) => word[0] === letter)?.slice(1);
  function numbers(letter: string, pattern: RegExp, fallback?: string): number[] {
    const text = field(letter) ?? fallback;
    if (text !== undefined && pattern.test(text)) return text.split(':').map(Number);
    throw new CodecError(
      'invalid-data',
      `The Y4M header has ${text === undefined ? 'no' : `${describe(text)} for its`} ${letter}.`,
    );
  }
  const [[width], [height]] = ['W', 'H'].map((letter) => numbers(letter, /^0*[1-9]\d{0,9}$/));
  checkFrameSize(width, height);
  const [rate, aspect] = ['F', 'A'].map((letter) => numbers(letter, /^\d{1,9}:\d{1,9}$/, '0:0'));
  const colours = field('C') ?? '420';
  const [, kind, alpha] = /^(420|422|444|mono)(?:jpeg|mpeg2|paldv|(alpha))?$/.exec(colours) ?? [];
  if (!kind || (alpha && kind !== '444'))
    throw new CodecError(
      'unsupported',
      `This Y4M file has the samples ${describe(colours)}. Theora takes 8 bits, as 420, 422, 444 or mono.`,
    );
  if (rate.includes(0)) warn('The header gives no frame rate, so 25 frames per second are assumed.');
  if (/^[tbm]/.test(field('I') ?? ''))
    warn('Theora has no interlacing, so the two fields are coded as one frame.');
  if (alpha) warn('Theora has no alpha, so it is left out.');
  const scale = Math.max(...aspect) / (2 ** 24 - 1);
  return {
    width,
    height,
    pixelFormat: kind === 'mono' ? '420' : (kind as PixelFormat),
    frameRate: rate.includes(0) ? [25, 1] : [rate[0], rate[1]],
    pixelAspect:
      scale > 1 ? [Math.round(aspect[0] / scale), Math.round(aspect[1] / scale)] : [aspect[0], aspect[1]],
    planes: kind === 'mono' ? 1 : alpha ? 4 : 3,
    fullRange: words.includes('XCOLORRANGE=FULL'),
  };
}

/** Gives the `size` bytes of the next frame, whose number is `index`, or nothing at the end. */
export function* readY4mFrame(
  reader: ByteReader,
  size: number,
  index: number,
  warn: Warn,
): Task<Uint8Array | undefined> {
  const start = yield* reader.peek(FRAME_LINE.length);
  if (start.length === 0) return undefined;
  const isPlain = hasText(start, 0, FRAME_LINE);
  if (isPlain) reader.position += FRAME_LINE.length;
  else if (start.length === FRAME_LINE.length && !(hasText(start, 0, 'FRAME ') && (yield* readLine(reader))))
    throw new CodecError(
      'invalid-data',
      `Frame ${index} of this Y4M file does not start with FRAME. Its header may give a wrong size.`,
    );
  const bytes = start.length === FRAME_LINE.length ? yield* reader.read(size) : undefined;
  if (bytes?.length === size) return bytes;
  warn(`The file is cut off inside frame ${index}, which is left out.`);
  return undefined;
}

/** Theora's chroma lies between the luma samples, as JPEG's does. */
export function writeY4mHeader({ width, height, pixelFormat, frameRate, pixelAspect }: Y4mFormat): Bytes {
  const colours = pixelFormat === '420' ? '420jpeg' : pixelFormat;
  return pack(
    `YUV4MPEG2 W${width} H${height} F${frameRate.join(':')} Ip A${pixelAspect.join(':')} C${colours}\n`,
  );
}
