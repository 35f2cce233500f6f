// The runs of opus_demo that step through forced modes, each for an equal part of the input.

export const SILK_ONLY = 1000;
export const CELT_ONLY = 1002;

export interface ModeStep {
  readonly mode: number;
  /** 0 for narrowband, and so on. */
  readonly bandwidth: number;
  readonly frameSize: number;
  readonly channels: number;
}

function steps(mode: number, bandwidths: number[], frameSizes: number[], channelCounts = [1, 2]): ModeStep[] {
  return channelCounts.flatMap((channels) =>
    frameSizes.flatMap((frameSize) =>
      bandwidths.map((bandwidth) => ({ mode, bandwidth, frameSize, channels })),
    ),
  );
}

export const MODE_TESTS: Readonly<Record<string, readonly ModeStep[]>> = {
  '-silk8k_test': steps(SILK_ONLY, [0], [2880, 1920, 960, 480]),
  '-silk12k_test': steps(SILK_ONLY, [1], [2880, 1920, 960, 480]),
  '-silk16k_test': steps(SILK_ONLY, [2], [2880, 1920, 960, 480]),
  '-hybrid24k_test': steps(SILK_ONLY, [3], [960, 480]),
  '-hybrid48k_test': steps(SILK_ONLY, [4], [960, 480]),
  '-celt_test': steps(CELT_ONLY, [4, 3, 2, 0], [960, 480, 240, 120]),
  '-celt_hq_test': steps(CELT_ONLY, [4], [960, 480, 240, 120], [2]),
};
