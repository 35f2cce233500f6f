// The rules of the residual's code that its reader and its writer share.

/** So many ones are followed by the plain value. */
export const ESCAPE = 9;
/** Below this mean, the length of a run of zeros follows each value. Means count in 1/512. */
export const RUN_MEAN: u32 = 128;
/** A value above this sets the mean to this. */
export const LARGE: u32 = 0xffff;

/** The parameter of the code for the length of a run. */
export function runParameter(mean: u32): i32 {
  return i32(clz(mean) - 24 + ((mean + 16) >>> 6));
}
