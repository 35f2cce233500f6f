// Formats that are not read, but that an error can name.

import { ascii } from '../core/bytes.js';

const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^ADIF/, 'an AAC file in the ADIF format'],
  [/^0&\xb2u/, 'a WMA or ASF file'],
  [/^G@\p{Cc}{2}\0/u, 'an MPEG-TS file'],
  [/^#!AMR/, 'an AMR file'],
  [/^\vw/, 'an AC-3 file'],
  [/^.C\xb6u/s, 'a later chunk of a WebM recording, without the first'],
  [/^wvpk/, 'a WavPack file'],
  [/^MAC /, "a Monkey's Audio file"],
  [/^MThd/, 'a MIDI file'],
  [/^YUV4MPEG2/, 'a Y4M video, without sound'],
  [/^RIFF....AVI /s, 'an AVI file'],
  [/^\s*<(!doctype|html|head|\?xml)/i, 'an HTML or XML page, as a server sends for a wrong URL'],
];

export function foreignFormat(start: Uint8Array): string | undefined {
  const text = ascii(start, 0, start.length);
  return SIGNATURES.find(([pattern]) => pattern.test(text))?.[1];
}
