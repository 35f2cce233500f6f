// The audio tracks of a Matroska file (RFC 9559, section 5.1.4), and the configs of their codecs.

import { CodecError, describe } from '../../../bindings/error.js';
import { encodingOf } from '../../codecs/pcm/coding.js';
import { concat } from '../../core/bytes.js';
import type { TrackInfo } from '../../core/demuxer.js';
import { checkStoredFormat } from '../../core/limits.js';
import type { CodecConfig } from '../../core/packet.js';
import { child, children, float, text, unsigned } from './elements.js';
import * as id from './ids.js';

const HEADER_STRIPPING = 3;
const [SCOPE_BLOCKS, SCOPE_PRIVATE] = [1, 2];

/** The codecs that are read, by their Matroska IDs. */
const CODECS: Readonly<Record<string, string>> = {
  A_OPUS: 'opus',
  A_VORBIS: 'vorbis',
  A_FLAC: 'flac',
  'A_PCM/INT/LIT': 'pcm',
  'A_PCM/INT/BIG': 'pcm',
  'A_PCM/FLOAT/IEEE': 'pcm',
};
const OTHER_CODECS: Readonly<Record<string, string>> = { A_AAC: 'AAC', A_MPEG: 'MP3', A_AC3: 'AC-3' };

export interface MatroskaTrack {
  /** The number that the track's blocks have, and the one that its tags name. */
  readonly number: number;
  readonly uid: number | undefined;
  readonly config: CodecConfig;
  /** Bytes that were taken off the start of every packet. */
  readonly strippedBytes: Uint8Array | undefined;
}

function readTrack(entry: Uint8Array, { codec, sampleRate = 0, channels = 0 }: TrackInfo): MatroskaTrack {
  const [encoding, second] = children(child(entry, id.CONTENT_ENCODINGS), id.CONTENT_ENCODING);
  if (
    second ||
    (encoding && unsigned(child(encoding, id.CONTENT_COMPRESSION, id.CONTENT_COMP_ALGO)) !== HEADER_STRIPPING)
  )
    throw new CodecError(
      'unsupported',
      'The audio of this WebM or Matroska file is encrypted or compressed a second time.',
    );
  const stripped = child(encoding, id.CONTENT_COMPRESSION, id.CONTENT_COMP_SETTINGS);
  const scope = unsigned(child(encoding, id.CONTENT_ENCODING_SCOPE)) ?? SCOPE_BLOCKS;
  const stored = child(entry, id.CODEC_PRIVATE);
  const description = stored && concat(stripped && scope & SCOPE_PRIVATE ? [stripped, stored] : [stored]);
  // Opus has its delay in its own header, and that which muxers state for Vorbis is a packet that gives no audio.
  const hasDelay = codec !== 'opus' && codec !== 'vorbis';
  const delay = hasDelay
    ? Math.round(((unsigned(child(entry, id.CODEC_DELAY)) ?? 0) * sampleRate) / 1e9)
    : undefined;
  let config: CodecConfig = { codec, sampleRate, channels, description, delay };
  if (codec === 'pcm') {
    checkStoredFormat(sampleRate, channels);
    const kind = text(child(entry, id.CODEC_ID)).slice(6);
    const bytes = Math.ceil((unsigned(child(entry, id.AUDIO, id.BIT_DEPTH)) ?? 16) / 8);
    const letter = kind === 'FLOAT/IEEE' ? 'f' : bytes === 1 ? 'u' : 's';
    config = { codec, sampleRate, channels, delay, encoding: encodingOf(letter, bytes, kind === 'INT/BIG') };
  }
  return {
    number: unsigned(child(entry, id.TRACK_NUMBER)) ?? 1,
    uid: unsigned(child(entry, id.TRACK_UID)),
    config,
    strippedBytes: scope & SCOPE_BLOCKS ? stripped : undefined,
  };
}

/**
 * Lists the audio tracks, and reads the one that `choose` names. By default, that is the first which can be decoded
 * of the enabled tracks with the default flag, or else of the enabled ones, or else of all.
 */
export function readTracks(
  body: Uint8Array,
  choose: (count: number) => number | undefined,
): { tracks: TrackInfo[]; track: MatroskaTrack } {
  const idOf = (entry: Uint8Array) => text(child(entry, id.CODEC_ID));
  const entries = children(body, id.TRACK_ENTRY).filter((entry) => idOf(entry).startsWith('A_'));
  const ranks = entries.map((entry) => {
    const isOn = (flag: number) => Number(unsigned(child(entry, flag)) !== 0);
    return 4 * Number(Object.hasOwn(CODECS, idOf(entry))) + 2 * isOn(id.FLAG_ENABLED) + isOn(id.FLAG_DEFAULT);
  });
  const usual = ranks.indexOf(ranks.reduce((best, rank) => Math.max(best, rank), 0));
  const otherName = (entry: Uint8Array) => OTHER_CODECS[idOf(entry).split('/')[0]];
  const tracks = entries.map((entry, track): TrackInfo => {
    const codec = CODECS[idOf(entry)] ?? (otherName(entry) ?? idOf(entry).slice(2)).toLowerCase();
    const language = text(child(entry, id.LANGUAGE_BCP47) ?? child(entry, id.LANGUAGE)) || 'eng';
    const name = text(child(entry, id.NAME));
    return {
      track,
      codec,
      sampleRate:
        codec === 'opus' ? 48000 : Math.round(float(child(entry, id.AUDIO, id.SAMPLING_FREQUENCY)) ?? 8000),
      channels: unsigned(child(entry, id.AUDIO, id.CHANNELS)) ?? 1,
      ...(language !== 'und' && { language }),
      ...(name && { name }),
      default: track === usual,
    };
  });
  const chosen = (entries.length > 0 ? choose(entries.length) : undefined) ?? usual;
  const entry: Uint8Array | undefined = entries[chosen];
  if (entry && Object.hasOwn(CODECS, idOf(entry))) return { tracks, track: readTrack(entry, tracks[chosen]) };
  const found = entry ? `holds ${otherName(entry) ?? describe(idOf(entry))} audio` : 'has no audio track';
  throw new CodecError(
    'unsupported',
    `This WebM or Matroska file ${found}. Timbrel reads Opus, Vorbis, FLAC and PCM from such files.`,
  );
}
