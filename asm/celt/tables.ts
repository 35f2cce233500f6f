import { Bytes, Floats, Words } from '../memory/views';

/** The edges of the critical bands, in Hz. */
export const BARK_EDGES = changetype<Words>(
  memory.data<u16>([
    0, 100, 200, 300, 400, 510, 630, 770, 920, 1080, 1270, 1480, 1720, 2000, 2320, 2700, 3150, 3700, 4400,
    5300, 6400, 7700, 9500, 12000, 15500, 20000,
  ]),
);
export const BARK_BANDS = 25;

/** The bands of a block of 2.5 ms, in lines of 200 Hz. */
export const USUAL_EDGES = changetype<Bytes>(
  memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 34, 40, 48, 60, 78, 100]),
);
export const USUAL_BANDS = 21;

export const QUALITIES = 12;

/** For each quality and each of the usual bands, the eighths of a bit for a line. */
// biome-ignore format: a row for each quality
export const USUAL_ALLOCATIONS = changetype<Bytes>(memory.data<u8>([
  10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  10, 3, 8, 2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  10, 6, 8, 6, 5, 4, 3, 2, 7, 10, 11, 9, 7, 3, 1, 0, 0, 0, 0, 0, 0,
  10, 10, 14, 11, 10, 8, 6, 5, 10, 12, 13, 11, 8, 4, 2, 1, 0, 0, 0, 0, 0,
  13, 10, 17, 16, 14, 12, 10, 8, 12, 14, 14, 12, 9, 5, 3, 2, 2, 1, 0, 0, 0,
  17, 21, 23, 26, 24, 20, 17, 16, 17, 18, 16, 14, 11, 6, 3, 2, 2, 1, 1, 0, 0,
  21, 21, 36, 32, 28, 24, 23, 23, 22, 18, 18, 14, 11, 7, 5, 5, 5, 3, 3, 0, 0,
  31, 35, 40, 32, 30, 28, 26, 26, 25, 24, 19, 15, 15, 13, 9, 9, 8, 7, 5, 2, 0,
  42, 46, 46, 37, 35, 34, 33, 32, 34, 35, 32, 31, 27, 24, 23, 23, 18, 14, 11, 7, 0,
  46, 49, 46, 46, 42, 43, 44, 47, 50, 52, 51, 48, 39, 32, 27, 24, 22, 19, 17, 11, 5,
  53, 53, 49, 48, 55, 66, 71, 71, 71, 65, 64, 64, 56, 47, 41, 37, 31, 24, 20, 16, 10,
  60, 64, 74, 74, 87, 103, 106, 102, 101, 100, 101, 95, 80, 69, 63, 55, 47, 36, 26, 21, 15,
]));

/** What the first five bands' energies are expected to add to those below, in log2. */
export const MEAN_STEPS = changetype<Floats>(memory.data<f32>([7.5, -1.33, -2, -0.42, 0.17]));

/** A transient's gain rises along this, in the 16 samples before it. */
export const RAMP = changetype<Floats>(
  memory.data<f32>([
    0.0085135, 0.0337639, 0.0748914, 0.1304955, 0.1986827, 0.2771308, 0.3631685, 0.4538658, 0.5461342,
    0.6368315, 0.7228692, 0.8013173, 0.8695045, 0.9251086, 0.9662361, 0.9914865,
  ]),
);
