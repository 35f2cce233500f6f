// Another MP3 package on npm. It runs in Node only.

/** @type {(settings: object, input: Uint8Array) => Promise<() => unknown>} */
export async function decodeMp3(_settings, input) {
  const decoder = new (await import('mpg123-decoder')).MPEGDecoder();
  await decoder.ready;
  return () => decoder.decode(input);
}
