// Frames as planes of bytes, and their way into and out of wasm memory.

import { checkByteArray, checkChoice, checkInteger } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import type { CommonExports, Heap } from '../../../bindings/heap.js';
import { checkFrameSize, type PixelFormat } from './head.js';

export interface FrameFormat {
  readonly width: number;
  readonly height: number;
  readonly pixelFormat: PixelFormat;
}

/** Rows go from the top, and start `stride` bytes apart. */
export interface FramePlane {
  readonly data: Uint8Array;
  readonly width: number;
  readonly height: number;
  readonly stride: number;
}

/** Y'CbCr in the studio range. A plane of chroma that is halved has its odd size rounded up. */
export interface TheoraFrame extends FrameFormat {
  readonly y: FramePlane;
  readonly u: FramePlane;
  readonly v: FramePlane;
}

export const PLANE_NAMES = ['y', 'u', 'v'] as const;

/** 1 in each direction in which a plane has half the pixels. */
export function shiftsOf(pixelFormat: PixelFormat, plane: number): readonly [x: number, y: number] {
  return [plane > 0 && pixelFormat !== '444' ? 1 : 0, plane > 0 && pixelFormat === '420' ? 1 : 0];
}

/** A plane of the part of a frame that starts at `x` and `y`. */
export interface Area {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export function areasOf({ width, height, pixelFormat }: FrameFormat, x = 0, y = 0): Area[] {
  return PLANE_NAMES.map((_, plane) => {
    const [across, down] = shiftsOf(pixelFormat, plane);
    return {
      left: x >> across,
      top: y >> down,
      width: (width + across) >> across,
      height: (height + down) >> down,
    };
  });
}

export function frameBytes(format: FrameFormat): number {
  return areasOf(format).reduce((sum, { width, height }) => sum + width * height, 0);
}

export function checkFormat(format: Partial<FrameFormat>): FrameFormat {
  const width = checkInteger('width', format?.width, 1, Number.MAX_SAFE_INTEGER);
  const height = checkInteger('height', format.height, 1, Number.MAX_SAFE_INTEGER);
  checkFrameSize(width, height);
  return {
    width,
    height,
    pixelFormat: checkChoice('pixelFormat', format.pixelFormat ?? '420', ['420', '422', '444']),
  };
}

/**
 * Makes a frame whose planes follow each other with no gaps, as in an I420 buffer. With `bytes`, it is a view of
 * them. `pixelFormat` is '420' by default.
 */
export function createFrame(
  format: Omit<FrameFormat, 'pixelFormat'> & Partial<FrameFormat>,
  bytes?: Uint8Array,
): TheoraFrame {
  const checked = checkFormat(format);
  const size = frameBytes(checked);
  if (bytes !== undefined && checkByteArray('The bytes', bytes).length !== size)
    throw wrongArgument('The bytes', `the ${size} of such a frame`, bytes);
  const all = bytes ?? new Uint8Array(size);
  let end = 0;
  const [y, u, v] = areasOf(checked).map(({ width, height }) => {
    end += width * height;
    return { data: all.subarray(end - width * height, end), width, height, stride: width };
  });
  return { ...checked, y, u, v };
}

/** Checks that a frame has the planes of `areas`. */
export function checkFrame(frame: TheoraFrame, areas: readonly Area[]): void {
  for (let index = 0; index < 3; index++) {
    const name = PLANE_NAMES[index];
    const plane = frame?.[name];
    const { width, height } = areas[index];
    if (!plane?.data)
      throw wrongArgument('The frame', 'an object with the planes y, u and v, as from createFrame', frame);
    if (plane.width !== width || plane.height !== height)
      throw wrongArgument(`The plane ${name}`, `${width} by ${height}`, `${plane.width} by ${plane.height}`);
    const needed = checkInteger('A stride', plane.stride, width, 2 ** 31) * (height - 1) + width;
    if (checkByteArray('The data of a plane', plane.data).length < needed)
      throw wrongArgument(`The data of the plane ${name}`, `${needed} bytes or more`, plane.data);
  }
}

/** In wasm memory, rows have no gaps between them. */
export function putPlane(heap: Heap<CommonExports>, plane: FramePlane, address: number): void {
  const { data, width, height, stride } = plane;
  if (stride === width) heap.put(data, address, width * height);
  else
    for (let row = 0; row < height; row++)
      heap.put(data.subarray(row * stride), address + row * width, width);
}

export function takePlane(heap: Heap<CommonExports>, address: number, plane: FramePlane): void {
  const { data, width, height, stride } = plane;
  if (stride === width) heap.take(address, width * height, data);
  else
    for (let row = 0; row < height; row++)
      heap.take(address + row * width, width, data.subarray(row * stride));
}

export function checkRgba(
  name: string,
  data: Uint8ClampedArray | Uint8Array,
  { width, height }: FrameFormat,
): Uint8Array {
  const size = 4 * width * height;
  if (ArrayBuffer.isView(data) && data.byteLength === size && data.length === size)
    return new Uint8Array(data.buffer, data.byteOffset, size);
  throw wrongArgument(name, `a Uint8ClampedArray or a Uint8Array of length ${size}`, data);
}
