// From the bytes of a playlist to its text.

import { analyse } from 'chardet';
import { wrongArgument } from '../../bindings/error.js';
import { ascii } from '../containers/bytes.js';
import { decodeWindows, fromCharCodes, utf16Of } from '../containers/text.js';
import type { Warn } from '../containers/warnings.js';

/** The code pages with two bytes to a character, and the bytes of their everyday characters. */
const WIDE: Readonly<Record<string, RegExp>> = {
  GB18030: /[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]/,
  Big5: /[\xa1\xa4-\xc6][\x40-\xfe]/,
  'EUC-KR': /[\xb0-\xc8][\xa1-\xfe]/,
  Shift_JIS: /[\x81-\x83\x88-\x98][\x40-\xfc]/,
};
/** The detector names an ISO code page unless it meets a byte that only Windows has. */
const NARROW: Readonly<Record<string, number>> = {
  'ISO-8859-1': 1252,
  'ISO-8859-2': 1250,
  'ISO-8859-7': 1253,
  'ISO-8859-8': 1255,
  'ISO-8859-9': 1254,
};
const SAMPLE_BYTES = 2 ** 16;

function decodeAs(label: string, bytes: Uint8Array, fatal = false): string | undefined {
  try {
    const decoder = new TextDecoder(label, { fatal });
    // Some versions of Node take this one for Latin-1.
    return decoder.encoding === 'windows-1252' ? decodeWindows(bytes) : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** A playlist has little text for a detector, so a wide code page has to fit exactly, and a narrow one to stand out. */
function guess(bytes: Uint8Array): string {
  const start = Math.max(bytes.findIndex((byte) => byte >= 0x80) - 100, 0);
  const sample = bytes.subarray(start, start + SAMPLE_BYTES);
  const text = fromCharCodes(sample);
  const high = text.match(/[\x80-\xff]/g) ?? [];
  const found = analyse(sample);
  const pairs = text.match(/[\x81-\xfe][\x40-\xfe]/g) ?? [];
  const [wide] = Object.entries(WIDE)
    .map(([name, everyday]) => {
      const share = pairs.filter((pair) => everyday.test(pair)).length / pairs.length;
      return {
        name,
        share,
        score: 100 * share + (found.find((match) => match.name === name)?.confidence ?? 0),
      };
    })
    .filter(
      ({ name, share }) =>
        share > 0.6 && high.length > 1.3 * pairs.length && pairs.length > 2 && decodeAs(name, bytes, true),
    )
    .sort((a, b) => b.score - a.score);
  if (wide) return wide.name;
  const pages = found.map(({ name, confidence }) => ({
    page: NARROW[name] ?? Number(/^windows-(\d+)/.exec(name)?.[1]),
    confidence,
  }));
  const best = pages.find(({ page }) => page > 0);
  const western = pages.find(({ page }) => page === 1252)?.confidence ?? 0;
  return `windows-${best && new Set(high).size > 2 && best.confidence > 1.3 * western ? best.page : 1252}`;
}

/** `given` is the caller's word, and `hinted` that of a server, which counts only for what is no UTF-8. */
export function decodePlaylist(
  bytes: Uint8Array,
  given: string | undefined,
  hinted: string | undefined,
  warn: Warn,
): string {
  const unicode =
    utf16Of(bytes) ?? (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 'utf-8' : undefined);
  const known = unicode ?? given;
  const text = decodeAs(known ?? 'utf-8', bytes, known === undefined);
  if (text !== undefined) return text;
  if (known !== undefined) throw wrongArgument('encoding', "the name of one, such as 'windows-1251'", given);
  const stated = /(?:<\?xml[^>]{0,99}encoding\s*=\s*["']|#EXTENC:\s*)([\w-]+)/i.exec(
    ascii(bytes, 0, 200),
  )?.[1];
  for (const label of [stated, hinted]) {
    const declared =
      label === undefined || /^utf|ascii/i.test(label) ? undefined : decodeAs(label, bytes, true);
    if (declared !== undefined) return declared;
  }
  const label = guess(bytes);
  warn(
    `The playlist is no UTF-8, and was read as ${label}. If its names look wrong, save it as UTF-8 or name its encoding.`,
  );
  return decodeAs(label, bytes) ?? decodeWindows(bytes);
}
