// The titles that Icecast and Shoutcast put between the bytes of an MP3 or AAC stream.

import { concat } from '../../core/bytes.js';
import { decodeText } from '../../core/text.js';

/** Icecast writes a letter that its mount's character set lacks as a reference, such as "&#1055;". */
function withoutReferences(title: string): string {
  return title.replace(/&#(\d{3,7});/g, (reference, code) =>
    code > 0xff && code <= 0x10ffff ? String.fromCodePoint(code) : reference,
  );
}

/** After each `interval` bytes of audio come a byte, and 16 times as many bytes of text. */
export async function* withoutTitles(
  body: AsyncIterable<Uint8Array>,
  interval: number,
  onTitle: (title: string) => void,
): AsyncGenerator<Uint8Array> {
  let audioLeft = interval;
  let rest: Uint8Array = new Uint8Array(0);
  for await (const chunk of body) {
    rest = concat([rest, chunk]);
    while (rest.length > 0) {
      const size = audioLeft > 0 ? Math.min(audioLeft, rest.length) : 1 + 16 * rest[0];
      if (size > rest.length) break;
      if (audioLeft > 0) yield rest.subarray(0, size);
      else {
        const title = /StreamTitle='(.*?)';(?=Stream|\0|$)/s.exec(decodeText(rest.subarray(1, size)))?.[1];
        if (title !== undefined) onTitle(withoutReferences(title));
      }
      audioLeft = audioLeft > 0 ? audioLeft - size : interval;
      rest = rest.subarray(size);
    }
  }
}
