// AIFF, and samples with no header at all.

import { checkChoice, checkInteger, MAX_CHANNELS } from '../../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { readAiff } from '../../containers/aiff.js';
import { emptyMetadata } from '../../containers/metadata.js';
import { MAX_SAMPLE_RATE, plainCoding } from '../../containers/pcm-file.js';
import { usualMask } from '../../containers/speakers.js';
import type { Task } from '../../containers/task.js';
import type { RawFormat, Reading } from '../format.js';
import type { Track } from '../track.js';
import { PcmTrack } from './pcm-track.js';

const ENCODINGS = [
  'u8',
  's8',
  'alaw',
  'mulaw',
  ...['s16', 's24', 's32', 'f32', 'f64'].flatMap((name) => [`${name}le`, `${name}be`]),
];

export function* openAiff({ reader, warn }: Reading): Task<Track> {
  return new PcmTrack('aiff', reader, yield* readAiff(reader, warn), warn);
}

export function rawTrack({ reader, warn }: Reading, raw: RawFormat): Track {
  raw = watchOptions(raw, ['sampleRate', 'channels', 'encoding']);
  const sampleRate = checkInteger('raw.sampleRate', raw.sampleRate, 1, MAX_SAMPLE_RATE);
  const channels = checkInteger('raw.channels', raw.channels ?? 1, 1, MAX_CHANNELS);
  const encoding = checkChoice('raw.encoding', raw.encoding ?? 's16le', ENCODINGS);
  warnOfUnread(raw, warn);
  const kind = ({ u: 'unsigned', s: 'signed', f: 'float', a: 'alaw' } as const)[encoding[0]] ?? 'mulaw';
  const coding = plainCoding(
    kind,
    channels,
    (Number.parseInt(encoding.slice(1), 10) || 8) / 8,
    encoding.endsWith('be'),
  );
  if ((reader.size ?? 0) % coding.blockBytes !== 0) warn('The audio ends partway through a sample.');
  const file = {
    sampleRate,
    channels,
    channelMask: usualMask(channels),
    coding,
    dataStart: 0,
    dataBytes: reader.size,
    metadata: emptyMetadata(),
  };
  return new PcmTrack('raw', reader, file, warn);
}
