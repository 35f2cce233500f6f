// Reads a G.192 bitstream of LC3plus. Its format comes from the options, or else from the file beside it.

import { checkInteger } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { isBytes } from '../../../bindings/typed-arrays.js';
import { Lc3plusConfig } from '../../codecs/lc3plus/config.js';
import type { Demuxer } from '../../core/demuxer.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import { ByteReader, memorySource } from '../../io/byte-reader.js';
import type { DemuxContext, G192Format } from '../format.js';
import { type Lc3Header, readLc3Header } from '../lc3/header.js';
import { openFrames } from '../lc3/lc3-demuxer.js';
import { G192_FRAMING } from './framing.js';

function headerOf(given: G192Format, warn: Warn): Lc3Header {
  const format = watchOptions(given);
  const config = new Lc3plusConfig(format);
  const { sampleRate, channels, frameDurationMs, highResolution } = config;
  const { length = Number.POSITIVE_INFINITY } = format;
  if (format.length !== undefined) checkInteger('length', length, 0, Number.MAX_SAFE_INTEGER);
  warnOfUnread(format, warn);
  return {
    sampleRate,
    channels,
    frameDurationMs,
    highResolution,
    protected: config.protected,
    bitrate: 0,
    length,
  };
}

export function* readG192Header({
  reader,
  options: { g192 },
  warn,
}: Omit<DemuxContext, 'openStream'>): Task<Lc3Header> {
  if (g192 !== undefined && !isBytes(g192)) return headerOf(g192, warn);
  const source = g192 ? memorySource(g192) : yield* reader.companion('.cfg');
  if (!source) {
    const file = reader.name === undefined ? 'its .cfg file' : `${reader.name}.cfg`;
    throw new CodecError(
      'unsupported',
      `A G.192 file does not state its format. That takes ${file}, or the g192 option.`,
    );
  }
  const config = new ByteReader(source);
  try {
    return yield* readLc3Header(config);
  } catch (cause) {
    if (!(cause instanceof CodecError && cause.code === 'invalid-data')) throw cause;
    throw new CodecError('invalid-data', 'The .cfg of this G.192 file holds no LC3plus header.', { cause });
  } finally {
    yield* config.close();
  }
}

export function* openG192(context: DemuxContext): Task<Demuxer> {
  const header = yield* readG192Header(context);
  return yield* openFrames(context, header, { format: 'g192', codec: 'lc3plus', framing: G192_FRAMING });
}
