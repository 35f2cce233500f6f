import { decodeText } from '../containers/text.js';

/** UTF-16 shows by its byte-order mark, or by the zeros that its digits have. */
export function decodeTextFile(bytes: Uint8Array): string {
  const zero = bytes.indexOf(0);
  if (zero < 0) return decodeText(bytes[0] === 0xef && bytes[1] === 0xbb ? bytes.subarray(3) : bytes);
  const big = bytes[0] === 0xfe || (bytes[0] !== 0xff && zero % 2 === 0);
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (big ? units.swap16() : units).toString('utf16le');
}
