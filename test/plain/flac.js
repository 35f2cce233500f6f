// Plain twins of the kernels in asm/flac, one sample at a time. They run in the encoder's direction, so a frame of any
// settings can be made from any samples, and the decoder has to give those samples back.

import { createHash } from 'node:crypto';
import { bigEndian, MsbWriter } from '../support/msb-writer.js';

const FIXED = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];
const [LEFT_SIDE, SIDE_RIGHT, MID_SIDE] = [8, 9, 10];

function crc(bytes, polynomial, bits) {
  let value = 0;
  for (const byte of bytes) {
    value ^= byte << (bits - 8);
    for (let i = 0; i < 8; i++) value = (value << 1) ^ (value >> (bits - 1) ? polynomial : 0);
  }
  return value;
}

/** `bias` moves the parameter from the best one, and 'plain' escapes from Rice codes. */
function putPartition(writer, errors, bias) {
  const folded = errors.map((error) => (error < 0 ? -2 * error - 1 : 2 * error));
  const width = 32 - Math.clz32(Math.max(0, ...folded));
  if (bias === 'plain' && width < 32) {
    writer.put(31 * 32 + width, 10);
    for (const error of errors) writer.put(error, width);
    return;
  }
  const parameter = Math.min(Math.max(width - 3 + (Number(bias) || 0), 0), 30);
  writer.put(parameter, 5);
  for (const value of folded) {
    writer.repeat(0, Math.floor(value / 2 ** parameter));
    writer.put(2 ** parameter + (value % 2 ** parameter), parameter + 1);
  }
}

/** Without `fixedOrder` or `coefficients`, and where the residual would pass 32 bits, the samples are verbatim. */
function putSubframe(writer, samples, bits, settings) {
  const { fixedOrder, coefficients = FIXED[fixedOrder], shift = 0, splits = 0, bias = () => 0 } = settings;
  let wasted = 0;
  while (wasted < bits - 1 && samples.every((sample) => sample % 2 ** (wasted + 1) === 0)) wasted++;
  const x = samples.map((sample) => sample / 2 ** wasted);
  const order = coefficients?.length;
  const predict = (i) =>
    Math.floor(coefficients.reduce((sum, c, k) => sum + c * x[i - 1 - k], 0) / 2 ** shift);
  const errors = order < x.length ? x.map((sample, i) => (i < order ? 0 : sample - predict(i))) : undefined;
  const isConstant = x.every((sample) => sample === x[0]);
  const isPredicted = !isConstant && errors?.every((error) => Math.abs(error) < 2 ** 31);
  writer.put(isPredicted ? (fixedOrder === undefined ? 31 : 8) + order : Number(!isConstant), 7);
  writer.put(Math.sign(wasted), 1);
  writer.put(1, wasted);
  for (const sample of x.slice(0, isPredicted ? order : isConstant ? 1 : x.length))
    writer.put(sample, bits - wasted);
  if (!isPredicted) return;
  if (fixedOrder === undefined) {
    writer.put(14 * 32 + shift, 9);
    for (const coefficient of coefficients) writer.put(coefficient, 15);
  }
  const length = x.length % 2 ** splits === 0 && x.length >> splits > order ? x.length >> splits : x.length;
  writer.put(16 + Math.log2(x.length / length), 6);
  for (let end = length; end <= x.length; end += length)
    putPartition(writer, errors.slice(Math.max(end - length, order), end), bias());
}

/** `planes` are arrays of integers, and `start` is the number of their first. `settings` is called for each subframe. */
export function flacFrame(
  planes,
  { bits },
  start,
  { assignment = planes.length - 1, settings = () => ({}) } = {},
) {
  const [left, right] = planes;
  const side = right && left.map((sample, i) => sample - right[i]);
  const coupled = {
    [LEFT_SIDE]: [left, side],
    [SIDE_RIGHT]: [side, right],
    [MID_SIDE]: [right?.map((sample, i) => Math.floor((left[i] + sample) / 2)), side],
  };
  const number = Buffer.from(String.fromCodePoint(start));
  const header = bigEndian([3, 0xfff970], [1, 16 * assignment], number, [2, left.length - 1]);
  const writer = new MsbWriter();
  for (const samples of coupled[assignment] ?? planes)
    putSubframe(writer, samples, samples === side ? bits + 1 : bits, settings());
  const frame = bigEndian(header, [1, crc(header, 0x107, 8)], writer.bytes);
  return bigEndian(frame, [2, crc(frame, 0x18005, 16)]);
}

/** "fLaC" and the STREAMINFO block of a stream with these samples. */
export function flacHead(planes, { sampleRate, bits, frameSize }) {
  const width = Math.ceil(bits / 8);
  const bytes = Buffer.alloc(planes.length * planes[0].length * width);
  for (let at = 0; at < bytes.length / width; at++)
    bytes.writeIntLE(planes[at % planes.length][Math.floor(at / planes.length)], at * width, width);
  const format = 16 * (256 * sampleRate + 32 * (planes.length - 1) + bits - 1);
  const sizes = bigEndian([2, 16], [2, frameSize], [6, 0]);
  const md5 = createHash('md5').update(bytes).digest();
  return bigEndian('fLaC', [4, 0x80000022], sizes, [4, format], [4, planes[0].length], md5);
}
