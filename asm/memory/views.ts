/**
 * A typed pointer into linear memory. It has no length and costs nothing: every access compiles to
 * one load or store. Indices may be negative, and vectors need no alignment.
 */
@unmanaged
@final
export class View<T> {
  [key: number]: T;

  @inline
  get address(): usize {
    return changetype<usize>(this);
  }

  /** The view that starts `index` elements further on. */
  @inline
  from(index: i32): View<T> {
    return changetype<View<T>>(changetype<usize>(this) + (usize(index) << alignof<T>()));
  }

  @inline
  @operator('[]')
  read(index: i32): T {
    return load<T>(this.from(index).address);
  }

  @inline
  @operator('[]=')
  write(index: i32, value: T): void {
    store<T>(this.from(index).address, value);
  }

  /** The 16 bytes that start at element `index`. */
  @inline
  vec(index: i32): v128 {
    return v128.load(this.from(index).address);
  }

  @inline
  setVec(index: i32, value: v128): void {
    v128.store(this.from(index).address, value);
  }

  /** Element `index` in every lane. */
  @inline
  splat(index: i32): v128 {
    return v128.load_splat<T>(this.from(index).address);
  }

  /** The two ranges may overlap. */
  @inline
  copy(source: View<T>, count: i32): void {
    memory.copy(this.address, source.address, usize(count) << alignof<T>());
  }

  @inline
  clear(count: i32): void {
    memory.fill(this.address, 0, usize(count) << alignof<T>());
  }
}

export type Floats = View<f32>;
export type Ints = View<i32>;
export type Longs = View<u64>;
export type Shorts = View<i16>;
export type Words = View<u16>;
export type Bytes = View<u8>;

/** Rounds a size up to whole vectors. */
export function aligned(bytes: usize): usize {
  return (bytes + 15) & ~15;
}

/** The bytes that the fields of `T` and `floats` numbers after them take. */
export function sizeWith<T>(floats: i32): usize {
  return aligned(offsetof<T>()) + aligned(usize(floats) << 2);
}

/** The numbers that follow the fields of `owner`, which was given `sizeWith` bytes. */
export function trailing<T>(owner: T): Floats {
  return changetype<Floats>(changetype<usize>(owner) + aligned(offsetof<T>()));
}

/** Objects that lie one after another. */
@unmanaged
@final
export class Row<T> {
  @inline
  at(index: i32): T {
    return changetype<T>(changetype<usize>(this) + usize(index) * aligned(offsetof<T>()));
  }
}

export function rowBytes<T>(count: i32): i32 {
  return count * i32(aligned(offsetof<T>()));
}
