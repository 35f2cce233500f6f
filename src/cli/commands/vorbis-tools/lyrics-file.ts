import { CodecError } from '../../../../bindings/error.js';
import { ByteReader } from '../../../containers/byte-reader.js';
import { type Cue, MAX_LYRICS_BYTES, readLyrics } from '../../../containers/lyrics.js';
import { run } from '../../../containers/task.js';
import { decodeText } from '../../../containers/text.js';
import { openPath } from '../../../node/path-source.js';
import { named } from '../../files.js';

/** UTF-16 shows by its byte-order mark, or by the zeros that its digits have. */
function decode(bytes: Uint8Array): string {
  const zero = bytes.indexOf(0);
  if (zero < 0) return decodeText(bytes[0] === 0xef && bytes[1] === 0xbb ? bytes.subarray(3) : bytes);
  const big = bytes[0] === 0xfe || (bytes[0] !== 0xff && zero % 2 === 0);
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (big ? units.swap16() : units).toString('utf16le');
}

export async function readLyricsFile(path: string, audioMs: number): Promise<Cue[]> {
  const reader = new ByteReader(await openPath(path));
  try {
    const bytes = await run(reader.read(MAX_LYRICS_BYTES + 1));
    if (bytes.length > MAX_LYRICS_BYTES)
      throw new CodecError('limit', `Lyrics may have ${MAX_LYRICS_BYTES} bytes.`);
    return readLyrics(decode(bytes), audioMs);
  } catch (error) {
    throw named(path, error);
  } finally {
    await run(reader.close());
  }
}
