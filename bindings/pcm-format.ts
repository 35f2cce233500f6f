// Mirrors `PcmFormat` of asm/dsp/pcm.ts. The first four have the values of liblc3's `lc3_pcm_format`.

export const S16 = 0;
/** 24 bits in the low bytes of 32. */
export const S24 = 1;
export const S24_PACKED = 2;
export const F32 = 3;
export const U8 = 4;
export const S32 = 5;
export const F64 = 6;

export const SAMPLE_BYTES: readonly number[] = [2, 4, 3, 4, 1, 4, 8];

/** The format that a typed array's elements stand for. */
export function formatOfArray(type: string | undefined): number | undefined {
  if (type === 'Float32Array') return F32;
  if (type === 'Int16Array') return S16;
  return type === 'Int32Array' ? S24 : undefined;
}
