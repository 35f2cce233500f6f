// The numbers by which a raw data block names its parts (ISO/IEC 14496-3, subpart 4).

/** src/codecs/aac/layout.ts mirrors this. */
export const enum ElementType {
  /** SCE */
  Single = 0,
  /** CPE */
  Pair = 1,
  /** CCE */
  Coupling = 2,
  /** LFE */
  LowFrequency = 3,
  /** DSE */
  Data = 4,
  /** PCE */
  Program = 5,
  /** FIL */
  Fill = 6,
  End = 7,
}

export const enum Sequence {
  Long = 0,
  /** A long window that ends with a short slope. */
  Start = 1,
  EightShort = 2,
  /** A long window that begins with a short slope. */
  Stop = 3,
}

export const enum Shape {
  Sine = 0,
  KaiserBessel = 1,
}

/** The most lines that a frame has for each channel, which are also its samples. */
export const MAX_LINES = 1024;
