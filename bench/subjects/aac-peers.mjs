// Another AAC package on npm. It runs in Node only.

/** @type {(settings: object, input: Uint8Array) => Promise<() => unknown>} */
export async function decodeAac(_settings, input) {
  const { default: decode } = await import('@audio/decode-aac');
  return () => decode(input);
}
