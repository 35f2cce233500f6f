// Codes single blocks: quantises them, weighs that against leaving them as they were, and rebuilds them.

import { arena } from '../../memory/arena';
import { Bytes, Ints, View } from '../../memory/views';
import { setCoefficient } from '../idct';
import { Reference } from '../modes';
import { patch } from '../patch';
import { PLACES } from '../setup';
import { Stream } from '../stream';
import { squaredError } from './differences';
import { Quantizer } from './quantizer';
import { TokenWriter } from './token-writer';
import { forwardDct } from './transforms';

/** No coded block takes fewer bits. */
export const LEAST_BITS: f32 = 4;

@unmanaged
export class BlockCoder extends Stream {
  /** Laid out like the other pictures. */
  source: Bytes;
  tokens: TokenWriter;
  /** What one bit costs, in squared errors of pixels times 64. */
  lambda: f32;
  /** By the number of a coded block: its entries after the first coefficient. */
  protected entries: View<Ints>;
  private store: Ints;
  private storeEnd: Ints;
  private quantizers: Bytes;

  protected allotBlocks(): void {
    const layout = this.layout;
    this.source = arena.take<Bytes>(layout.pictureBytes);
    this.entries = arena.take<View<Ints>>(4 * layout.numbers);
    this.store = arena.take<Ints>(4 * 64 * layout.blocks);
    this.quantizers = arena.take<Bytes>(6 * Quantizer.BYTES);
    this.tokens.allot(layout.blocks);
  }

  @inline
  private quantizerOf(set: i32): Quantizer {
    return changetype<Quantizer>(this.quantizers.from(set * Quantizer.BYTES));
  }

  protected startBlocks(index: i32, lambda: f32): void {
    this.startFrame();
    this.lambda = lambda;
    this.storeEnd = this.store;
    for (let set = 0; set < 6; set++)
      this.quantizerOf(set).prepare(
        this.setup.steps(set, index),
        lambda,
        set < 3,
        this.tokens,
        i32(set % 3 > 0),
      );
  }

  /** The error of a block that is not coded. */
  costOfKeeping(plane: i32, block: i32): f32 {
    const offset = this.layout.offsets[block];
    const up = this.layout.planes.at(plane).up;
    return 64 * f32(squaredError(this.source.from(offset), this.previous.from(offset), up));
  }

  /** Marks a block as coded if that costs less than `kept`, and returns the lesser cost. Its vector must be set. */
  weigh(plane: i32, block: i32, reference: i32, kept: f32): f32 {
    if (kept <= LEAST_BITS * this.lambda) return kept;
    const offset = this.layout.offsets[block];
    const quantizer = this.quantizerOf(reference === Reference.Grey ? plane : plane + 3);
    this.aim(this.layout.planes.at(plane), offset, reference, this.vectors[block]);
    forwardDct(this.source.from(offset));
    const count = quantizer.quantize(this.storeEnd);
    if (quantizer.cost >= kept) return kept;
    this.references[block] = u8(reference);
    this.dc[block] = i16(quantizer.dc);
    this.entries[block] = this.storeEnd;
    this.storeEnd = this.storeEnd.from(count);
    return quantizer.cost;
  }

  /** Makes the pixels of a coded block, as a decoder will. */
  protected rebuild(plane: i32, block: i32): void {
    const reference = i32(this.references[block]);
    const steps = this.quantizerOf(reference === Reference.Grey ? plane : plane + 3).steps;
    const dc = i32(this.dc[block]) * steps[0];
    const entries = this.entries[block];
    this.aim(this.layout.planes.at(plane), this.layout.offsets[block], reference, this.vectors[block]);
    let places = 0;
    for (let at = 0, index = 0; entries[at] !== 0; at++) {
      index += entries[at] & 255;
      setCoefficient(PLACES[index], (entries[at] >> 8) * steps[index]);
      places |= PLACES[index];
    }
    patch.add(dc, places);
  }
}
