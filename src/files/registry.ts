// The formats that can be read. Each is imported when a file needs it, so that a page loads no codec that it does not use.

import { CodecError } from '../../bindings/error.js';
import { isAiff } from '../containers/aiff.js';
import { hasText } from '../containers/bytes.js';
import { isG192 } from '../containers/g192.js';
import { id3Length } from '../containers/id3.js';
import { isLc3File } from '../containers/lc3-file.js';
import { type Task, wait } from '../containers/task.js';
import { fromCharCodes } from '../containers/text.js';
import { isWav } from '../containers/wav/read.js';
import { isWebm } from '../containers/webm/elements.js';
import { foreignFormat } from './foreign.js';
import type { Reading, TrackOpener } from './format.js';
import type { Track } from './track.js';

const loadOgg = async (): Promise<TrackOpener> => (await import('./formats/ogg/track.js')).openOgg;

const READABLE: readonly {
  name: string;
  matches(start: Uint8Array): boolean;
  load(): Promise<TrackOpener>;
}[] = [
  { name: 'WAV', matches: isWav, load: async () => (await import('./formats/wav.js')).openWav },
  { name: 'AIFF', matches: isAiff, load: async () => (await import('./formats/plain-pcm.js')).openAiff },
  {
    name: 'FLAC',
    matches: (start) => hasText(start, 0, 'fLaC'),
    load: async () => (await import('./formats/flac-track.js')).openFlac,
  },
  { name: 'Ogg', matches: (start) => hasText(start, 0, 'OggS'), load: loadOgg },
  { name: 'WebM', matches: isWebm, load: async () => (await import('./formats/webm-track.js')).openWebm },
  {
    name: 'LC3, LC3plus',
    matches: isLc3File,
    load: async () => (await import('./formats/lc3-family.js')).openLc3Family,
  },
  {
    name: 'QCP',
    matches: (start) => hasText(start, 0, 'RIFF') && hasText(start, 8, 'QLCM'),
    load: async () => (await import('./formats/qcelp-track.js')).openQcp,
  },
  { name: 'G.192', matches: isG192, load: async () => (await import('./formats/lc3plus-track.js')).openG192 },
];

/** Enough for any signature. */
export const START_BYTES = 40;
/** More than the largest Ogg page. */
const JUNK_BYTES = 1 << 17;

/** The name of the format of a file that starts so, if that is read here. */
export function readableFormat(start: Uint8Array): string | undefined {
  return READABLE.find(({ matches }) => matches(start))?.name;
}

/** Recognises the format by the content. */
export function* openTrack(reading: Reading): Task<Track> {
  const { reader } = reading;
  const { raw, pkt } = reading.options;
  if (raw !== undefined) return (yield* wait(import('./formats/plain-pcm.js'))).rawTrack(reading, raw);
  let start = yield* reader.peek(START_BYTES);
  if (start.length === 0) throw new CodecError('invalid-data', 'The file is empty.');
  if (id3Length(start) > 0) {
    reader.position += id3Length(start);
    start = yield* reader.peek(START_BYTES);
  }
  const format = READABLE.find(({ matches }) => matches(start));
  if (pkt ?? (!format && /\.pkt$/i.test(reader.name ?? '')))
    return yield* (yield* wait(import('./formats/qcelp-track.js'))).openPkt(reading);
  if (format) return yield* (yield* wait(format.load()))(reading);
  const cure = `Timbrel reads ${READABLE.map(({ name }) => name).join(', ')}.`;
  // A capture of a live stream starts anywhere in a page.
  if (fromCharCodes(yield* reader.peek(JUNK_BYTES)).includes('OggS\0'))
    return yield* (yield* wait(loadOgg()))(reading);
  const foreign = foreignFormat(start);
  if (foreign) throw new CodecError('unsupported', `This is ${foreign}, which is not supported. ${cure}`);
  throw new CodecError(
    'invalid-data',
    `This is no audio file of a known format. ${cure} Raw PCM needs the raw option.`,
  );
}
