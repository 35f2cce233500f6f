// Decides whether a file without a signature is MP3 or ADTS. Such a file may start with any bytes.

import { ascii } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import { type FrameFormat, type FrameHeader, frameBytes, isAdts, readFrameHeader } from './frame-header.js';
import { EXPECTED, type Fill, formatOfRun, UNEXPECTED } from './sync.js';

/** Pictures, documents, archives and videos. Frames inside one of these are not the file's audio. */
const OTHER_FILES =
  /^(\xff\xd8\xff|\x89PNG|GIF8[79]a|RIFF|FORM|II\*\0|MM\0\*|%PDF|PK.\p{Cc}|Rar!|7z\xbc\xaf|\x7fELF|FLV\p{Cc}|\.RMF|\0\0\p{Cc}\xba)/su;

/** Whether the frame at `at` is a varied pattern that then repeats exactly, as a test tone in raw PCM is. */
function isPeriodic(bytes: Uint8Array, at: number, header: FrameHeader, format: FrameFormat): boolean {
  const frame = bytes.subarray(at, at + frameBytes(header, format));
  if (!frame.every((byte, i) => byte === bytes[at + frame.length + i])) return false;
  // Frames of silence repeat too, but they are a header and then little more than one filling byte.
  const headerRecurs = frame.some((_, i) => i > 0 && [0, 1, 2, 3].every((k) => frame[i + k] === frame[k]));
  return headerRecurs || new Set(frame).size > 32;
}

/** Whether the bytes are the packets of an MPEG transport stream, which may hold frames and has a sync byte of its own. */
function isTransportStream(bytes: Uint8Array): boolean {
  const startsPackets = (at: number, size: number) =>
    [0, 1, 2, 3, 4, 5].every((i) => bytes[at + i * size] === 0x47);
  return bytes.subarray(0, 192).some((_, at) => startsPackets(at, 188) || startsPackets(at, 192));
}

/** Whether a run of frames starts between the offsets `from` and `to`. */
export function* hasFrames(fill: Fill, from: number, to: number): Task<boolean> {
  const bytes = yield* fill(to);
  if (OTHER_FILES.test(ascii(bytes, 0, 8))) return false;
  // Taggers leave zeros between a tag and the audio.
  const first = bytes.findIndex((byte) => byte !== 0);
  for (let at = bytes.indexOf(0xff, from); at >= 0 && at < to; at = bytes.indexOf(0xff, at + 1)) {
    const header = readFrameHeader(yield* fill(at + 7), at);
    // The header of layer I is two bytes that quiet PCM is full of.
    if (!header || (at !== first && !isAdts(header) && header.layer === 1)) continue;
    const format = yield* formatOfRun(fill, at, at === first ? EXPECTED : UNEXPECTED);
    if (format && at > 0 && isTransportStream(bytes)) return false;
    if (format && (at === 0 || !isPeriodic(yield* fill(0), at, header, format))) return true;
  }
  return false;
}
