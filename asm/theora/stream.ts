// What an encoder and a decoder both keep: the pictures that predict the next one, and the state of each block.

import { arena } from '../memory/arena';
import { Bytes, Ints, Row, rowBytes, Shorts, View, Words } from '../memory/views';
import { BORDER, Layout, MacroBlock, Plane } from './layout';
import { filterRows } from './loop-filter';
import { Reference, vectorOf, xOf, yOf } from './modes';
import { packet } from './packet';
import { patch } from './patch';
import { Setup } from './setup';

/** The fields of a state, its layout, planes and set-up. They are written while its size is measured. */
const measured = memory.data(1024, 16);

/** Starts to lay out a state at `memory`, or with 0 to measure one. Returns room for its fields. */
export function startState(memory: usize): usize {
  arena.start(memory !== 0 ? memory : measured, 0);
  return arena.take<usize>(512);
}

export function stateBytes(): usize {
  return arena.top - measured;
}

/** Halves are rounded away from zero. */
function quarterOf(sum: i32): i32 {
  return (sum + 2 + (sum >> 31)) >> 2;
}

@unmanaged
export class Stream {
  layout: Layout;
  setup: Setup;
  /** The picture that is being made, the one before it, and the last key frame. */
  current: Bytes;
  previous: Bytes;
  golden: Bytes;
  private pictures: Bytes;
  private grey: Bytes;
  /** By the number of a block. */
  references: Bytes;
  vectors: Words;
  dc: Shorts;
  /** The coded blocks in coded order, and where each plane's start and end there. */
  coded: Ints;
  bounds: Ints;
  /** By reference: its picture, and the bits of a block's offset that count there. */
  private sources: View<Bytes>;
  private masks: Ints;

  protected allotStream(width: i32, height: i32, format: i32): void {
    const layout = arena.take<Layout>(offsetof<Layout>());
    this.layout = layout;
    this.setup = arena.take<Setup>(offsetof<Setup>());
    layout.allot(arena.take<Row<Plane>>(rowBytes<Plane>(3)), width, height, format);
    this.setup.allot();
    this.references = arena.take<Bytes>(layout.numbers + 64);
    this.vectors = arena.take<Words>(2 * layout.numbers);
    this.dc = arena.take<Shorts>(2 * layout.numbers);
    this.coded = arena.take<Ints>(4 * layout.blocks + 64);
    this.bounds = arena.take<Ints>(16);
    this.sources = arena.take<View<Bytes>>(16);
    this.masks = arena.take<Ints>(16);
    this.grey = arena.take<Bytes>(8 * (width + 2 * BORDER));
    this.pictures = arena.take<Bytes>(3 * layout.pictureBytes);
  }

  /** `header` is the third, less its signature. Returns whether it is sound. */
  protected setUpStream(header: Bytes, length: i32): bool {
    packet.start(header, length);
    if (!this.setup.read()) return false;
    this.layout.fill();
    const stride = -this.layout.planes.at(0).up;
    memory.fill(this.grey.address, 128, 8 * stride);
    this.sources[Reference.Grey] = this.grey.from(7 * stride);
    this.masks.setVec(0, i32x4(0, 0, -1, -1));
    this.resetPictures();
    return true;
  }

  /** Before the first key frame, the picture is grey. */
  resetPictures(): void {
    this.previous = this.golden = this.pictures;
    memory.fill(this.pictures.address, 128, this.layout.pictureBytes);
  }

  /** No block is coded or moved yet. */
  startFrame(): void {
    const size = this.layout.pictureBytes;
    let free = this.pictures;
    while (free === this.previous || free === this.golden) free = free.from(size);
    this.current = free;
    this.sources[Reference.Previous] = this.previous;
    this.sources[Reference.Golden] = this.golden;
    this.references.clear(this.layout.numbers);
    this.vectors.clear(this.layout.numbers);
  }

  /** Gives the chroma blocks of a macro block the means of the vectors of the luma blocks that they cover. */
  deriveChromaVectors(macro: MacroBlock): void {
    const chroma = this.layout.planes.at(1);
    const pitch = this.layout.planes.at(0).pitch;
    const xShift = chroma.xShift;
    const yShift = chroma.yShift;
    for (let row = 0; row < 2 >> yShift; row++) {
      for (let column = 0; column < 2 >> xShift; column++) {
        // A block that is counted twice or four times leaves the mean as it is.
        const lower = this.vectors.from(macro.luma + row * pitch + column);
        const upper = lower.from(yShift * pitch);
        const x = xOf(lower[0]) + xOf(lower[xShift]) + xOf(upper[0]) + xOf(upper[xShift]);
        const y = yOf(lower[0]) + yOf(lower[xShift]) + yOf(upper[0]) + yOf(upper[xShift]);
        const vectors = this.vectors.from(macro.chroma + row * chroma.pitch + column);
        const vector = u16(vectorOf(quarterOf(x), quarterOf(y)));
        vectors[0] = vector;
        vectors[this.layout.nextChroma] = vector;
      }
    }
  }

  /** Points `patch` at a block and at its prediction. */
  @inline
  aim(plane: Plane, offset: i32, reference: i32, vector: i32): void {
    const source = this.sources[reference].from(offset & this.masks[reference]);
    const x = plane.xOffsets.from(2 * xOf(vector));
    const y = plane.yOffsets.from(2 * yOf(vector));
    patch.target = this.current.from(offset);
    patch.near = source.from(x[0] + y[0]);
    patch.far = source.from(x[1] + y[1]);
    patch.up = plane.up;
  }

  /** Starts the rows of blocks from `from` up to `to` as they were, for those blocks that are not coded. */
  keepRows(plane: Plane, from: i32, to: i32): void {
    const top = plane.origin + (8 * to - 1) * plane.up - BORDER;
    this.current.from(top).copy(this.previous.from(top), 8 * (from - to) * plane.up);
  }

  /** `index` is the frame's first quantiser. */
  filter(plane: Plane, from: i32, to: i32, index: i32): void {
    const limit = this.setup.limits[index];
    if (limit > 0) filterRows(plane, this.references, this.current, from, to, limit);
  }

  finishFrame(isKey: bool): void {
    for (let index = 0; index < 3; index++) extendEdges(this.layout.planes.at(index), this.current);
    this.previous = this.current;
    if (isKey) this.golden = this.current;
  }
}

function extendEdges(plane: Plane, picture: Bytes): void {
  const width = 8 * plane.columns;
  const up = plane.up;
  const bottom = picture.from(plane.origin);
  const top = bottom.from((8 * plane.rows - 1) * up);
  for (let row = top; row.address <= bottom.address; row = row.from(-up)) {
    row.setVec(-BORDER, row.splat(0));
    row.setVec(width, row.splat(width - 1));
  }
  for (let i = 1; i <= BORDER; i++) {
    top.from(i * up - BORDER).copy(top.from(-BORDER), -up);
    bottom.from(-i * up - BORDER).copy(bottom.from(-BORDER), -up);
  }
}

/** Where the top left pixel of a plane lies in a picture. */
export function topLeft(stream: Stream, index: i32): i32 {
  const plane = stream.layout.planes.at(index);
  return plane.origin + (8 * plane.rows - 1) * plane.up;
}
