// The audio tracks of an MP4 file, and which of them is read.

import { CodecError } from '../../../bindings/error.js';
import type { TrackInfo } from '../../core/demuxer.js';
import { type CodecConfig, isSameCodec } from '../../core/packet.js';
import { decodeTerminated } from '../../core/text.js';
import { bodyOf, boxesIn, FULL_BOX_BYTES, field, widthOf } from './boxes.js';
import { fieldAfterDates, handlerOf, type Movie, type TrackBoxes } from './movie.js';
import { readSampleEntries, type SampleEntry } from './sample-entry.js';

/** The flag of a tkhd box, and that of a data reference to the file itself. */
const [IS_ENABLED, IS_SELF_CONTAINED] = [1, 1];
/** The first of the numbers by which QuickTime names languages. */
const MAC_LANGUAGES =
  'eng fra deu ita nld swe spa dan por nor heb jpn ara fin ell isl mlt tur hrv zho urd hin tha kor lit pol hun est lav sme fao fas rus zho';

export interface Mp4Track {
  readonly id: number;
  /** The ticks in a second, in which the samples state their times. */
  readonly timescale: number;
  readonly boxes: TrackBoxes;
  readonly config: CodecConfig;
  /** Whether the samples of a description, counted from 1, are coded as `config` says. */
  fitsConfig(description: number): boolean;
}

function languageOf({ mdhd, elng }: TrackBoxes): string | undefined {
  if (elng) return decodeTerminated(elng.subarray(FULL_BOX_BYTES));
  const code = field(mdhd, 8 + 3 * widthOf(mdhd), 2) & 0x7fff;
  if (code < 0x400) return MAC_LANGUAGES.split(' ')[code];
  const letters = String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((code >> shift) & 31)));
  return /^[a-z]+$/.test(letters) ? letters : undefined;
}

function infoOf(boxes: TrackBoxes, entry: SampleEntry, track: number, usual: number): TrackInfo {
  const { codec, sampleRate, channels } = entry;
  const language = languageOf(boxes);
  const name = decodeTerminated(bodyOf(boxes.udta, 'name') ?? new Uint8Array(0));
  return {
    track,
    codec,
    sampleRate,
    channels,
    ...(language && language !== 'und' && { language }),
    ...(name && { name }),
    default: track === usual,
  };
}

function isInOtherFile({ dref }: TrackBoxes, { dataReference }: SampleEntry): boolean {
  const reference = boxesIn(dref?.subarray(FULL_BOX_BYTES + 4))[dataReference - 1]?.body;
  return reference?.length > FULL_BOX_BYTES && !(field(reference, 0) & IS_SELF_CONTAINED);
}

function openTrack(boxes: TrackBoxes, entries: readonly SampleEntry[]): Mp4Track {
  const timescale = fieldAfterDates(boxes.mdhd);
  if (timescale === 0)
    throw new CodecError('invalid-data', 'The audio track of this MP4 file has no timescale.');
  if (isInOtherFile(boxes, entries[0]))
    throw new CodecError('unsupported', 'This is a reference movie, whose audio lies in another file.');
  const config = entries[0].config();
  const fits = entries.map((entry) => !entry.refusal && isSameCodec(entry.config(), config));
  const id = fieldAfterDates(boxes.tkhd);
  // Players take a number that names no description for the first.
  return { id, timescale, boxes, config, fitsConfig: (description) => fits[description - 1] ?? true };
}

/**
 * Lists the audio tracks, and opens the one that `choose` names. By default, that is the first enabled one of those
 * that can be decoded and have samples.
 */
export function readTracks(
  movie: Movie,
  choose: (count: number) => number | undefined,
): { tracks: TrackInfo[]; track: Mp4Track } {
  const sounds = movie.tracks
    .filter((boxes) => handlerOf(boxes) === 'soun')
    .map((boxes) => ({ boxes, entries: readSampleEntries(boxes.stsd, fieldAfterDates(boxes.mdhd)) }))
    .filter(({ entries }) => entries.length > 0);
  if (sounds.length === 0) throw new CodecError('unsupported', 'This MP4 file has no audio track.');
  const ranks = sounds.map(({ boxes, entries }) => {
    const hasSamples = movie.fragmentDefaults !== undefined || field(boxes.stsz ?? boxes.stz2, 8) > 0;
    return 4 * Number(!entries[0].refusal) + 2 * Number(hasSamples) + (field(boxes.tkhd, 0) & IS_ENABLED);
  });
  const usual = ranks.indexOf(Math.max(...ranks));
  const { boxes, entries } = sounds[choose(sounds.length) ?? usual];
  if (entries[0].refusal)
    throw new CodecError(
      'unsupported',
      `This MP4 file holds ${entries[0].refusal}. Timbrel reads AAC, ALAC, MP3, Opus, FLAC and PCM from such files.`,
    );
  return {
    tracks: sounds.map((sound, track) => infoOf(sound.boxes, sound.entries[0], track, usual)),
    track: openTrack(boxes, entries),
  };
}
