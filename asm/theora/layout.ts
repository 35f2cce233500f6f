// Where the blocks of a frame lie, and the order in which they are coded (chapter 2 of the specification).
//
// Theora counts rows from the bottom. Pixels are stored from the top, as users expect them, so a step up is
// negative. Blocks are numbered in raster order, with unused numbers all round each plane, which are never coded.

import { arena } from '../memory/arena';
import { Bytes, Ints, Row, rowBytes } from '../memory/views';

/** The pixels round a plane that repeat its edge, for vectors that point out of it. */
export const BORDER = 16;

/** 4 * row + column of the blocks of a super block. Each four are a macro block. */
const HILBERT = changetype<Bytes>(memory.data<u8>([0, 1, 5, 4, 8, 12, 13, 9, 10, 14, 15, 11, 7, 6, 2, 3]));

@unmanaged
export class Plane {
  columns: i32;
  rows: i32;
  /** 1 where the plane has half the pixels. */
  xShift: i32;
  yShift: i32;
  /** The number of the bottom left block, and the step to the block above. */
  firstBlock: i32;
  pitch: i32;
  /** Where the bottom left pixel lies in a picture, and the step to the pixel above. */
  origin: i32;
  up: i32;
  /** For each part of a vector, from -32 on: the offsets of the pixels on either side of where it points. */
  xOffsets: Ints;
  yOffsets: Ints;

  @inline
  get blocks(): i32 {
    return this.columns * this.rows;
  }

  @inline
  get superBlocks(): i32 {
    return ((this.columns + 3) >> 2) * ((this.rows + 3) >> 2);
  }
}

@unmanaged
export class MacroBlock {
  /** Its bottom left blocks of luma and of Cb. */
  luma: i32;
  chroma: i32;
  column: i32;
  row: i32;
}

/** Rounded towards zero, and away from it. */
function fillOffsets(offsets: Ints, shift: i32, step: i32): void {
  for (let part = -32; part < 32; part++) {
    const signed = part < 0 ? -step : step;
    offsets[2 * part] = (abs(part) >> shift) * signed;
    offsets[2 * part + 1] = ((abs(part) + (1 << shift) - 1) >> shift) * signed;
  }
}

@unmanaged
export class Layout {
  planes: Row<Plane>;
  blocks: i32;
  /** One more than the highest number of a block, with the unused ones. */
  numbers: i32;
  /** From a block of Cb to that of Cr. */
  nextChroma: i32;
  pictureBytes: i32;
  /** All blocks in coded order. */
  order: Ints;
  /** By number: where a block's bottom left pixel lies in a picture. */
  offsets: Ints;
  superBlocks: i32;
  /** The blocks in each super block. */
  sizes: Bytes;
  macroBlocks: Row<MacroBlock>;
  macroBlockCount: i32;

  /** Takes memory, and writes to none of it but `planes`. `format` is that of the first header. */
  allot(planes: Row<Plane>, width: i32, height: i32, format: i32): void {
    this.planes = planes;
    this.blocks = this.numbers = this.pictureBytes = this.superBlocks = 0;
    for (let index = 0; index < 3; index++) {
      const plane = planes.at(index);
      plane.xShift = i32(index > 0 && format !== 3);
      plane.yShift = i32(index > 0 && format === 0);
      plane.columns = width >> (3 + plane.xShift);
      plane.rows = height >> (3 + plane.yShift);
      plane.pitch = plane.columns + 1;
      plane.firstBlock = this.numbers + plane.pitch + 1;
      const stride = 8 * plane.columns + 2 * BORDER;
      plane.up = -stride;
      plane.origin = this.pictureBytes + (BORDER + 8 * plane.rows - 1) * stride + BORDER;
      plane.xOffsets = arena.take<Ints>(512).from(64);
      plane.yOffsets = arena.take<Ints>(512).from(64);
      this.numbers += (plane.rows + 2) * plane.pitch + 1;
      this.pictureBytes += (8 * plane.rows + 2 * BORDER) * stride;
      this.blocks += plane.blocks;
      this.superBlocks += plane.superBlocks;
    }
    this.nextChroma = planes.at(2).firstBlock - planes.at(1).firstBlock;
    this.macroBlockCount = planes.at(0).blocks >> 2;
    this.order = arena.take<Ints>(4 * this.blocks);
    this.offsets = arena.take<Ints>(4 * this.numbers);
    this.sizes = arena.take<Bytes>(this.superBlocks);
    this.macroBlocks = arena.take<Row<MacroBlock>>(rowBytes<MacroBlock>(this.macroBlockCount));
  }

  fill(): void {
    let count = 0;
    let superBlock = 0;
    for (let index = 0; index < 3; index++) {
      const plane = this.planes.at(index);
      fillOffsets(plane.xOffsets, 1 + plane.xShift, 1);
      fillOffsets(plane.yOffsets, 1 + plane.yShift, plane.up);
      for (let bottom = 0; bottom < plane.rows; bottom += 4) {
        for (let left = 0; left < plane.columns; left += 4) {
          const before = count;
          for (let i = 0; i < 16; i++) {
            const column = left + (HILBERT[i] & 3);
            const row = bottom + (HILBERT[i] >> 2);
            if (column >= plane.columns || row >= plane.rows) continue;
            const block = plane.firstBlock + row * plane.pitch + column;
            if (index === 0 && (i & 3) === 0) this.addMacroBlock(count >> 2, column >> 1, row >> 1);
            this.order[count++] = block;
            this.offsets[block] = plane.origin + 8 * (row * plane.up + column);
          }
          this.sizes[superBlock++] = u8(count - before);
        }
      }
    }
  }

  private addMacroBlock(index: i32, column: i32, row: i32): void {
    const luma = this.planes.at(0);
    const chroma = this.planes.at(1);
    const macro = this.macroBlocks.at(index);
    macro.column = column;
    macro.row = row;
    macro.luma = luma.firstBlock + 2 * (row * luma.pitch + column);
    macro.chroma =
      chroma.firstBlock + ((2 * row) >> chroma.yShift) * chroma.pitch + ((2 * column) >> chroma.xShift);
  }
}
