import { Bytes } from '../../../memory/views';

/** The widest high band has 48 QMF bands, and so no table has more bands than that. */
export const MAX_HIGH_BANDS = 48;

/** A division of frequency into `count` bands, by the QMF band at which each starts, and at which the last ends. */
@unmanaged
@final
export class Borders {
  [key: number]: i32;
  count: i32;

  @inline
  get list(): Bytes {
    return changetype<Bytes>(changetype<usize>(this) + 4);
  }

  @inline
  @operator('[]')
  read(index: i32): i32 {
    return i32(this.list[index]);
  }

  @inline
  get end(): i32 {
    return this.read(this.count);
  }

  @inline
  start(band: i32): void {
    this.count = 0;
    this.list[0] = u8(band);
  }

  @inline
  add(border: i32): void {
    this.list[++this.count] = u8(border);
  }

  includes(border: i32): bool {
    for (let i = 0; i <= this.count; i++) if (this.read(i) === border) return true;
    return false;
  }
}

export const BORDERS_BYTES = 64;
