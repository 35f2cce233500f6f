// From the bytes of a playlist to its text.

import { wrongArgument } from '../../bindings/error.js';
import { ascii } from '../core/bytes.js';
import { decodeWindows, utf16Of } from '../core/text.js';
import type { Warn } from '../core/warnings.js';
import { decodeAs, guessCodePage } from './code-pages.js';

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
  const label = guessCodePage(bytes);
  warn(
    `The playlist is no UTF-8, and was read as ${label}. If its names look wrong, save it as UTF-8 or name its encoding.`,
  );
  return decodeAs(label, bytes) ?? decodeWindows(bytes);
}
