// Writes the third header of Theora (section 6.4 of its specification).

import { checkInteger } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { type Bytes, escaped, pack } from '../../core/bytes.js';

/** Base matrices at some of the 64 quantisers, between which the others are interpolated. */
export interface MatrixRanges {
  /** From each matrix to the next. They add up to 63. */
  readonly sizes: readonly number[];
  /** One more than there are sizes. Each has 64 bytes, row by row. */
  readonly matrices: readonly ArrayLike<number>[];
}

/** A step is a scale times a base over 100. The first three have a number for each quantiser. */
export interface Quantization {
  readonly loopFilterLimits: ArrayLike<number>;
  readonly acScales: ArrayLike<number>;
  readonly dcScales: ArrayLike<number>;
  /** For the three planes of blocks that are not predicted, and of those that are. */
  readonly intra: readonly MatrixRanges[];
  readonly inter: readonly MatrixRanges[];
}

function listed<T>(name: string, list: ArrayLike<T>, length: number): T[] {
  if (typeof list === 'object' && list?.length === length) return Array.from(list);
  throw wrongArgument(name, `an array of length ${length}`, list);
}

function bitsOf(value: number, count: number): string {
  return count === 0 ? '' : value.toString(2).padStart(count, '0');
}

function widthOf(value: number): number {
  return 32 - Math.clz32(value);
}

function tableBits(name: string, table: ArrayLike<number>, width: number): string {
  return listed(name, table, 64)
    .map((value) => bitsOf(checkInteger(`A number of ${name}`, value, 0, 2 ** width - 1), width))
    .join('');
}

function rangeBits({ intra, inter }: Quantization): string {
  const sets = [...listed('intra', intra, 3), ...listed('inter', inter, 3)].map((ranges) => {
    const sizes = Array.from(ranges?.sizes ?? [], (size) => checkInteger('A size', size, 1, 63));
    if (sizes.reduce((sum, size) => sum + size, 0) !== 63)
      throw wrongArgument('sizes', 'numbers that add up to 63', sizes.join(' + '));
    const matrices = listed('matrices', ranges.matrices, sizes.length + 1);
    return { sizes, matrices: matrices.map((matrix) => tableBits('a matrix', matrix, 8)) };
  });
  const all = [...new Set(sets.flatMap(({ matrices }) => matrices))];
  const indexBits = (matrix: string) => bitsOf(all.indexOf(matrix), widthOf(all.length - 1));
  const ranges = sets.map(({ sizes, matrices }) => {
    let bits = indexBits(matrices[0]);
    for (let i = 0, start = 0; i < sizes.length; start += sizes[i++])
      bits += bitsOf(sizes[i] - 1, widthOf(62 - start)) + indexBits(matrices[i + 1]);
    return bits;
  });
  return bitsOf(all.length - 1, 9) + all.join('') + ranges.join('1');
}

/** From 80 tables with the code of each token, such as '0110', to trees as in vp3-tables.ts. */
export function toTrees(tables: readonly (readonly string[])[]): string[] {
  return listed('huffmanCodes', tables, 80).map((table) => {
    const codes = listed('A table of huffmanCodes', table, 32);
    const refusal = () =>
      wrongArgument('A table of huffmanCodes', 'a full prefix code of 32 tokens', codes.join(' '));
    const tree = (start: string): string => {
      if (codes.includes(start)) return codes.indexOf(start).toString(32);
      if (start.length === 31) throw refusal();
      return `.${tree(`${start}0`)}${tree(`${start}1`)}`;
    };
    const whole = tree('');
    if (whole.length !== 63) throw refusal();
    return whole;
  });
}

export function writeSetup(quantization: Quantization, trees: readonly string[]): Bytes {
  const bits = [
    bitsOf(7, 3),
    tableBits('loopFilterLimits', quantization?.loopFilterLimits, 7),
    bitsOf(15, 4),
    tableBits('acScales', quantization.acScales, 16),
    bitsOf(15, 4),
    tableBits('dcScales', quantization.dcScales, 16),
    rangeBits(quantization),
    trees
      .join('')
      .replace(/./g, (node) => (node === '.' ? '0' : (32 + Number.parseInt(node, 32)).toString(2))),
  ].join('');
  const bytes = Uint8Array.from(bits.match(/.{1,8}/g) ?? [], (byte) =>
    Number.parseInt(byte.padEnd(8, '0'), 2),
  );
  return pack(escaped('%82theora'), bytes);
}
