// Floor 0 (section 6): the response of a filter, given by line spectral pairs on the Bark scale.

import { cosTurns, exp2Lanes, LOG2_10 } from '../../dsp/math';
import { add, larger, mul, smaller, splat, sub } from '../../dsp/simd';
import { arena } from '../../memory/arena';
import { Floats } from '../../memory/views';
import { Books, Codebook, shelf } from './codebook';
import { bitsOf, packet } from './packet';

const TURNS_PER_RADIAN: f64 = 0.15915494309189535;

/** The roundings are those of the reference decoder, as they decide which band a line on a border is in. */
function bark(hertz: f32): f64 {
  const low = Math.atan(f32(0.00074) * hertz);
  const high = Math.atan(hertz * hertz * f32(1.85e-8));
  return f64(f32(13.1)) * low + f64(f32(2.24)) * high + f64(f32(1e-4) * hertz);
}

function twiceCosine(radians: f32): f32 {
  return f32(2 * cosTurns(f64(radians) * TURNS_PER_RADIAN));
}

/** Twice the cosine of each line's angle. */
function mapLines(rate: i32, bands: i32, lines: i32): Floats {
  const cosines = arena.take<Floats>(4 * lines);
  const top = f32(rate) / 2;
  const scale = f32(f64(bands) / bark(top));
  const angle = f32(Math.PI / bands);
  for (let i = 0; i < lines; i++) {
    const band = min(i32(bark((top / f32(lines)) * f32(i)) * scale), bands - 1);
    cosines[i] = twiceCosine(angle * f32(band));
  }
  return cosines;
}

@unmanaged
export class Floor0 {
  private order: i32;
  private amplitudeBits: i32;
  private offset: f32;
  private bookCount: i32;
  private books: Books;
  private shortLines: i32;
  private shortCosines: Floats;
  private longCosines: Floats;

  static setUp(shortLines: i32, longLines: i32): Floor0 | null {
    if (!arena.has(256 + 8 * longLines)) return null;
    const floor = arena.take<Floor0>(offsetof<Floor0>());
    floor.order = packet.read(8);
    const rate = packet.read(16);
    const bands = packet.read(16);
    floor.amplitudeBits = packet.read(6);
    floor.offset = f32(packet.read(8));
    floor.bookCount = packet.read(4) + 1;
    floor.books = arena.take<Books>(4 * floor.bookCount);
    for (let i = 0; i < floor.bookCount; i++)
      floor.books[i] = changetype<usize>(shelf.vectorBook(packet.read(8)));
    if (floor.order === 0 || rate === 0 || bands === 0 || packet.overran) return null;
    floor.shortLines = shortLines;
    floor.shortCosines = mapLines(rate, bands, shortLines);
    floor.longCosines = mapLines(rate, bands, longLines);
    return floor;
  }

  /** Gives twice the cosine of each coefficient, then the amplitude. Returns whether the channel sounds. */
  read(values: Floats): bool {
    const bits = this.amplitudeBits;
    const low = u64(u32(packet.read(min(bits, 32))));
    const amplitude = low | (u64(packet.read(max(bits - 32, 0))) << 32);
    if (amplitude === 0) return false;
    const number = packet.read(bitsOf(this.bookCount));
    if (number >= this.bookCount) return false;
    const book = changetype<Codebook>(this.books[number]);
    for (let i = 0, last: f32 = 0; i < this.order; last = values[i - 1]) {
      const symbol = book.readSymbol();
      if (symbol < 0) return false;
      const vector = book.vectors.from(symbol * book.dimensions);
      for (let j = 0; j < book.dimensions && i < this.order; j++) values[i++] = vector[j] + last;
    }
    for (let i = 0; i < this.order; i++) values[i] = twiceCosine(values[i]);
    values[this.order] = (f32(amplitude) / f32((u64(1) << bits) - 1)) * this.offset;
    return true;
  }

  render(values: Floats, lines: i32, curve: Floats): void {
    const order = this.order;
    const cosines = lines === this.shortLines ? this.shortCosines : this.longCosines;
    const two = splat(2);
    for (let i = 0; i < lines; i += 4) {
      const w = cosines.vec(i);
      let p = splat(0.5);
      let q = p;
      for (let j = 1; j < order; j += 2) {
        q = mul(q, sub(w, values.splat(j - 1)));
        p = mul(p, sub(w, values.splat(j)));
      }
      if ((order & 1) !== 0) {
        q = mul(q, sub(w, values.splat(order - 1)));
        p = add(mul(p, mul(p, sub(splat(4), mul(w, w)))), mul(q, q));
      } else p = add(mul(p, mul(p, sub(two, w))), mul(q, mul(q, add(two, w))));
      const decibels = sub(f32x4.div(values.splat(order), f32x4.sqrt(p)), splat(this.offset));
      curve.setVec(
        i,
        exp2Lanes(smaller(splat(100), larger(splat(-100), mul(decibels, splat(f32(LOG2_10 / 20)))))),
      );
    }
  }
}
