// Encodes a whole track into a file.

import { warnOfUnread, warnOnConsole } from '../../bindings/options.js';
import type { Bytes } from '../core/bytes.js';
import { lengthOf } from '../core/demuxer.js';
import type { Pace, Progress } from '../core/pacer.js';
import { type Task, wait } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import { MemorySink, type Sink } from '../io/sink.js';
import { ConvertedTrack } from './converted-track.js';
import { Cursor } from './cursor.js';
import { createEncoder, type FileEncoder, type WritableFormat } from './file-encoder.js';
import { FileSink } from './file-sink.js';
import type { EncodeOptions } from './options.js';
import type { Track } from './track.js';

/** Frees the track and the encoder, and returns the samples that the encoder was given. */
export function* encodeTrack(
  track: Track,
  encoder: FileEncoder,
  sink: Sink,
  warn: Warn,
  onProgress?: (progress: Progress) => void | Promise<void>,
): Task<number> {
  let converted = track;
  try {
    converted = new ConvertedTrack(track, encoder.input, warn);
    const cursor = new Cursor(converted);
    const { sampleRate } = encoder.input;
    const expected = lengthOf(converted.links);
    const file = new FileSink(encoder, sink, expected);
    let length = 0;
    yield* file.start();
    for (let chunk = yield* cursor.read(); chunk; chunk = yield* cursor.read()) {
      length += chunk.planes[0].length;
      yield* file.write(encoder.write(chunk.planes));
      yield* wait(
        onProgress?.({
          doneSeconds: cursor.position / sampleRate,
          totalSeconds: expected && expected / sampleRate,
        }),
      );
    }
    yield* file.write(encoder.end());
    yield* file.finish(length);
    return length;
  } finally {
    converted.dispose();
    encoder.dispose();
  }
}

export function* encodeToBytes(
  track: Track,
  format: WritableFormat,
  options: EncodeOptions,
  pace?: Pace,
): Task<Bytes> {
  const sink = new MemorySink();
  const { onWarning = warnOnConsole } = options;
  const encoder = createEncoder(format, track.links, options);
  warnOfUnread(options, onWarning);
  yield* encodeTrack(track, encoder, sink, onWarning, pace);
  return sink.bytes;
}
