import { decodeText, utf16Of } from '../core/text.js';

/** UTF-16, UTF-8 or Windows-1252, with or without a byte-order mark. */
export function decodeTextFile(bytes: Uint8Array): string {
  const wide = utf16Of(bytes);
  return wide
    ? new TextDecoder(wide).decode(bytes)
    : decodeText(bytes[0] === 0xef && bytes[1] === 0xbb ? bytes.subarray(3) : bytes);
}
