import { CodecError } from '../../../../bindings/error.js';
import { run } from '../../../core/task.js';
import { ByteReader } from '../../../io/byte-reader.js';
import { type Cue, MAX_LYRICS_BYTES, readLyrics } from '../../../metadata/lyrics.js';
import { openPath } from '../../../node/path-source.js';
import { named } from '../../files.js';
import { decodeTextFile } from '../../text-file.js';

export async function readLyricsFile(path: string, audioMs: number): Promise<Cue[]> {
  const reader = new ByteReader(await openPath(path));
  try {
    const bytes = await run(reader.read(MAX_LYRICS_BYTES + 1));
    if (bytes.length > MAX_LYRICS_BYTES)
      throw new CodecError('limit', `Lyrics may have ${MAX_LYRICS_BYTES} bytes.`);
    return readLyrics(decodeTextFile(bytes), audioMs);
  } catch (error) {
    throw named(path, error);
  } finally {
    await run(reader.close());
  }
}
