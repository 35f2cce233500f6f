/** The first state of the dither's generators. It is fixed, so that the same input gives the same file. */
export function ditherSeeds(): Int32Array {
  return Int32Array.of(0x2545f491, 0x4f6cdd1d, 0x1b873593, 0x6c078965);
}
