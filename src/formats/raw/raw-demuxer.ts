// Samples with no header, which the `raw` option describes.

import { checkChoice, checkInteger, MAX_CHANNELS } from '../../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { codingOf, PCM_ENCODINGS } from '../../codecs/pcm/coding.js';
import type { Demuxer } from '../../core/demuxer.js';
import { MAX_SAMPLE_RATE } from '../../core/limits.js';
import { type Task, wait } from '../../core/task.js';
import { emptyMetadata } from '../../metadata/metadata.js';
import type { DemuxContext, RawFormat } from '../format.js';
import type { HeaderContext } from '../pcm/chunks.js';
import { openPcmFile, type PcmFile } from '../pcm/pcm-demuxer.js';

export function describeRaw({ reader, warn, options }: HeaderContext): PcmFile {
  const raw = watchOptions(options.raw as RawFormat, ['sampleRate', 'channels', 'encoding']);
  const sampleRate = checkInteger('raw.sampleRate', raw.sampleRate, 1, MAX_SAMPLE_RATE);
  const channels = checkInteger('raw.channels', raw.channels ?? 1, 1, MAX_CHANNELS);
  const encoding = checkChoice('raw.encoding', raw.encoding ?? 's16le', [...PCM_ENCODINGS, 'alaw', 'mulaw']);
  warnOfUnread(raw, warn);
  const config = {
    sampleRate,
    channels,
    ...(encoding.endsWith('law') ? { codec: encoding } : { codec: 'pcm', encoding }),
  };
  if ((reader.size ?? 0) % codingOf(config).blockBytes !== 0)
    warn('The audio ends partway through a sample.');
  return { config, dataStart: 0, dataBytes: reader.size, metadata: emptyMetadata() };
}

export function openRaw(context: DemuxContext): Task<Demuxer> {
  return openPcmFile(context, 'raw', () => wait(describeRaw(context)));
}
