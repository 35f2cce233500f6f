// The demuxer of WAV files. Most hold samples in equal blocks, and some hold the frames of MPEG audio.

import type { Demuxer } from '../../core/demuxer.js';
import { type Task, wait } from '../../core/task.js';
import type { DemuxContext } from '../format.js';
import { openPcmFile, type PcmFile } from '../pcm/pcm-demuxer.js';
import { readWav } from './header.js';

/** The frames state their own layer and format, which count more than the header's. */
function* openMpegWav(context: DemuxContext, file: PcmFile): Task<Demuxer> {
  const { reader, warn } = context;
  const { dataStart, dataBytes = Number.POSITIVE_INFINITY, metadata } = file;
  const { openFrames } = yield* wait(import('../mpeg/mpeg-demuxer.js'));
  function* readTrailer(): Task<void> {
    if (file.readTrailer && (yield* file.readTrailer()) !== undefined)
      warn('A second file follows this one, and was left out.');
  }
  reader.position = dataStart;
  const end = Math.min(dataStart + dataBytes, reader.size ?? Number.POSITIVE_INFINITY);
  return yield* openFrames(context, { container: 'wav', end, metadata, readTrailer });
}

export function* openWav(context: DemuxContext): Task<Demuxer> {
  const first = yield* readWav(context);
  if (first.config.codec === 'mp3') return yield* openMpegWav(context, first);
  const unused = [first];
  return yield* openPcmFile(context, 'wav', function* () {
    return unused.pop() ?? (yield* readWav(context));
  });
}
