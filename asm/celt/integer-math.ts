// Approximations that steer the bit allocation, so every decoder has to have exactly these.

/** log2 of a positive number with `fraction` bits after the point, never too low. Squaring gives a bit at a time. */
export function logAbove(value: u32, fraction: i32): i32 {
  const whole = 31 - i32(clz(value));
  let log = whole << fraction;
  if (popcnt(value) === 1) return log;
  let mantissa = whole > 15 ? ((value - 1) >> (whole - 15)) + 1 : value << (15 - whole);
  for (let place = fraction; place >= 0; place--) {
    const bit = mantissa >> 16;
    log += bit << place;
    mantissa = (mantissa + bit) >> bit;
    mantissa = (mantissa * mantissa + 0x7fff) >> 15;
  }
  return log + i32(mantissa > 0x8000);
}

/** A right angle. */
export const QUARTER_TURN = 16384;

function product(a: i32, b: i32): i32 {
  return (a * b + 16384) >> 15;
}

/** In units of 2^-15, for an angle strictly between 0 and a quarter turn. */
export function cosine(angle: i32): i32 {
  const square = min((angle * angle + 4096) >> 13, 32767);
  return (
    1 + min(32767 - square + product(square, product(square, 8277 + product(-626, square)) - 7651), 32766)
  );
}
