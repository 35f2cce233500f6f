import { checkInteger } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { isBytes } from '../../../bindings/typed-arrays.js';
import { Lc3plusConfig, type Lc3plusOptions } from '../../codecs/lc3plus/config.js';
import { Lc3plusDecoder } from '../../codecs/lc3plus/decoder.js';
import { ByteReader, memorySource } from '../../containers/byte-reader.js';
import { G192_FRAMING } from '../../containers/g192.js';
import { LC3_FRAMING, type Lc3Header, readLc3Header } from '../../containers/lc3-file.js';
import type { Task } from '../../containers/task.js';
import type { Warn } from '../../containers/warnings.js';
import type { G192Format, Reading } from '../format.js';
import type { Track } from '../track.js';
import { fromHeader, openFrames } from './frame-track.js';

export function decoderOptionsOf(header: Lc3Header): Lc3plusOptions {
  const { sampleRate, channels, frameDurationMs, highResolution } = header;
  const options = {
    sampleRate,
    channels,
    frameDurationMs,
    highResolution,
    protectionMode: header.protected ? 1 : 0,
  } as const;
  fromHeader(() => new Lc3plusConfig(options));
  return options;
}

export function lc3plusTrack(reading: Reading, header: Lc3Header, framing = LC3_FRAMING): Task<Track> {
  const options = decoderOptionsOf(header);
  const format = framing === LC3_FRAMING ? 'lc3plus' : 'g192';
  const file = {
    format,
    codec: 'lc3plus',
    details: { protected: header.protected },
    header,
    framing,
    sampleRate: header.sampleRate,
  };
  return openFrames(reading, file, () => new Lc3plusDecoder(options));
}

function headerOf(format: G192Format, warn: Warn): Lc3Header {
  format = watchOptions(format);
  const { sampleRate, channels, frameDurationMs, highResolution, ...config } = new Lc3plusConfig(format);
  const length =
    format.length === undefined
      ? Number.POSITIVE_INFINITY
      : checkInteger('length', format.length, 0, Number.MAX_SAFE_INTEGER);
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

/** From the options, or else from the file beside this one. */
export function* readG192Header({ reader, options: { g192 }, warn }: Reading): Task<Lc3Header> {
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

export function* openG192(reading: Reading): Task<Track> {
  return yield* lc3plusTrack(reading, yield* readG192Header(reading), G192_FRAMING);
}
