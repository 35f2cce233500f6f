// Finds the format of a file that starts with no signature. A capture of a live stream starts anywhere in an Ogg page or
// in a frame of MP3 or ADTS.

import { CodecError } from '../../bindings/error.js';
import type { Task } from '../core/task.js';
import { fromCharCodes } from '../core/text.js';
import type { ByteReader } from '../io/byte-reader.js';
import { foreignFormat } from './foreign.js';
import { hasFrames } from './mpeg/recognition.js';
import { START_BYTES } from './signatures.js';

/** The search widens in steps from this size, so that a slow stream is not waited for longer than is needed. */
const FIRST_SEARCH_BYTES = 1 << 12;
/** This is more than the largest Ogg page. */
const PAGE_SEARCH_BYTES = 1 << 17;
/** This is enough for the picture of a tag whose header is damaged. */
const FRAME_SEARCH_BYTES = 1 << 19;

/** The demuxer of 'mp3' also reads ADTS. If nothing is found, the error lists the `titles` of the formats that are read. */
export function* searchFormat(reader: ByteReader, titles: readonly string[]): Task<'ogg' | 'mp3'> {
  const foreign = foreignFormat(yield* reader.peek(START_BYTES));
  const limit = foreign ? PAGE_SEARCH_BYTES : FRAME_SEARCH_BYTES;
  for (let from = 0, to = FIRST_SEARCH_BYTES; to <= limit; from = to, to *= 2) {
    const bytes = yield* reader.peek(to);
    if (to <= PAGE_SEARCH_BYTES && fromCharCodes(bytes).includes('OggS\0')) return 'ogg';
    if (!foreign && (yield* hasFrames((count) => reader.fill(count), from, to))) return 'mp3';
    if (bytes.length < to) break;
    yield* reader.pause();
  }
  const cure = `Timbrel reads ${titles.join(', ')}.`;
  if (foreign) throw new CodecError('unsupported', `This is ${foreign}, which is not supported. ${cure}`);
  throw new CodecError(
    'invalid-data',
    `This is no audio file of a known format. ${cure} Raw PCM needs the raw option.`,
  );
}
