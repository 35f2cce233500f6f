// Runs in a browser. Files travel as base64.

const eventOf = (element, name) =>
  new Promise((resolve, reject) => {
    element.addEventListener(name, resolve, { once: true });
    element.addEventListener('error', () => reject(new Error(element.error.message)), { once: true });
  });

/** What an audio element says of a file after a seek, and the samples that the browser's decoder finds in it. */
export async function seekAndDecode(text, seconds) {
  const bytes = Uint8Array.fromBase64(text);
  const element = new Audio(URL.createObjectURL(new Blob([bytes])));
  element.preload = 'auto';
  await eventOf(element, 'loadeddata');
  const { duration, seekable } = element;
  const seekableSeconds = seekable.length > 0 ? seekable.end(0) : 0;
  element.currentTime = seconds;
  await eventOf(element, 'seeked');
  const { length } = await new OfflineAudioContext(1, 1, 48000).decodeAudioData(bytes.buffer);
  return { duration, seekableSeconds, currentTime: element.currentTime, length };
}

/** Gives the pieces of a stream to MediaSource and seeks near its end. Returns the ranges of time that it has buffered. */
export async function playPieces(type, texts) {
  const source = new MediaSource();
  const element = new Audio(URL.createObjectURL(source));
  await eventOf(source, 'sourceopen');
  const buffer = source.addSourceBuffer(type);
  for (const text of texts) {
    buffer.appendBuffer(Uint8Array.fromBase64(text));
    await eventOf(buffer, 'updateend');
  }
  source.endOfStream();
  const { buffered } = buffer;
  element.currentTime = buffered.end(0) - 0.2;
  await eventOf(element, 'seeked');
  return Array.from({ length: buffered.length }, (_, i) => [buffered.start(i), buffered.end(i)]);
}
