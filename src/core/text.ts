// Text in tags. A worklet has no TextDecoder, so this uses the language's own UTF-8: that of URIs.

import { type Bytes, escaped } from './bytes.js';

/** Windows-1252 from 0x80 to 0x9f. The rest of it is Latin-1. */
const WINDOWS = /* @__PURE__ */ escaped(
  '%u20ac%81%u201a%u0192%u201e%u2026%u2020%u2021%u02c6%u2030%u0160%u2039%u0152%8d%u017d%8f' +
    '%90%u2018%u2019%u201c%u201d%u2022%u2013%u2014%u02dc%u2122%u0161%u203a%u0153%9d%u017e%u0178',
);

export function fromCharCodes(codes: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < codes.length; at += 8192) {
    text += String.fromCharCode.apply(null, codes.subarray(at, at + 8192) as unknown as number[]);
  }
  return text;
}

export function decodeWindows(bytes: Uint8Array): string {
  return fromCharCodes(bytes).replace(/[\x80-\x9f]/g, (letter) => WINDOWS[letter.charCodeAt(0) - 0x80]);
}

/** UTF-16 shows by its byte-order mark, or by the zeros that its digits and line ends have. */
export function utf16Of(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] + bytes[1] === 0x1fd && bytes[0] >= 0xfe) return bytes[0] === 0xff ? 'utf-16le' : 'utf-16be';
  const zero = bytes.indexOf(0);
  if (zero < 0 || bytes.length % 2 !== 0) return undefined;
  // One byte in 256 of compressed data is a zero too.
  const start = bytes.subarray(0, 1024);
  if (40 * start.filter((byte) => byte === 0).length < start.length) return undefined;
  return zero % 2 === 0 ? 'utf-16be' : 'utf-16le';
}

/** For a header or a line of a list: all that could end the line, or that XML forbids, becomes a space. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Surrogate}\u2028\u2029\ufffe\uffff]+/gu, ' ').trim();
}

/** UTF-8, or else Windows-1252, which is what older programs wrote. */
export function decodeText(bytes: Uint8Array): string {
  const latin = fromCharCodes(bytes);
  if (!/[\x80-\xff]/.test(latin)) return latin;
  try {
    return decodeURIComponent(escape(latin));
  } catch {
    return decodeWindows(bytes);
  }
}

/** UTF-8. Half a surrogate pair becomes U+FFFD. */
export function encodeText(text: string): Bytes {
  const latin = unescape(encodeURIComponent(text.replace(/\p{Surrogate}/gu, escaped('%ufffd'))));
  const bytes = new Uint8Array(latin.length);
  for (let i = 0; i < latin.length; i++) bytes[i] = latin.charCodeAt(i);
  return bytes;
}

/** The text up to the first zero byte. */
export function decodeTerminated(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return decodeText(end < 0 ? bytes : bytes.subarray(0, end));
}
