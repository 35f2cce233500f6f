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
