// The audio tracks of a Matroska file (RFC 9559, section 5.1.4), and the configs of their codecs.

import { CodecError } from '../../../bindings/error.js';
import { concat } from '../../core/bytes.js';
import type { TrackInfo } from '../../core/demuxer.js';
import type { CodecConfig } from '../../core/packet.js';
import { configOf, identifyCodec, type StoredCodec } from './codecs.js';
import { child, children, float, text, unsigned } from './elements.js';
import * as id from './ids.js';

const HEADER_STRIPPING = 3;
const [SCOPE_BLOCKS, SCOPE_PRIVATE] = [1, 2];

export interface MatroskaTrack {
  /** The number that the track's blocks have, and the one that its tags name. */
  readonly number: number;
  readonly uid: number | undefined;
  readonly config: CodecConfig;
  /** The codec's delay, unless its own header states that. */
  readonly delaySeconds: number | undefined;
  /** Bytes that were taken off the start of every packet. */
  readonly strippedBytes: Uint8Array | undefined;
}

function encodingsOf(entry: Uint8Array): Uint8Array[] {
  return children(child(entry, id.CONTENT_ENCODINGS), id.CONTENT_ENCODING);
}

/** Returns the bytes that were taken off the start of the blocks or of the CodecPrivate, as `scope` asks. */
function strippedFrom(entry: Uint8Array, scope: number): Uint8Array | undefined {
  const [encoding] = encodingsOf(entry);
  const applies = (unsigned(child(encoding, id.CONTENT_ENCODING_SCOPE)) ?? SCOPE_BLOCKS) & scope;
  return applies ? child(encoding, id.CONTENT_COMPRESSION, id.CONTENT_COMP_SETTINGS) : undefined;
}

function storedCodecOf(entry: Uint8Array): StoredCodec {
  const [stripped, stored] = [strippedFrom(entry, SCOPE_PRIVATE), child(entry, id.CODEC_PRIVATE)];
  const codecId = text(child(entry, id.CODEC_ID));
  const rate = Math.round(float(child(entry, id.AUDIO, id.SAMPLING_FREQUENCY)) ?? 8000);
  return {
    id: codecId,
    codecPrivate: stored && concat(stripped ? [stripped, stored] : [stored]),
    sampleRate: codecId === 'A_OPUS' ? 48000 : rate,
    channels: unsigned(child(entry, id.AUDIO, id.CHANNELS)) ?? 1,
    bits: unsigned(child(entry, id.AUDIO, id.BIT_DEPTH)),
  };
}

function readTrack(entry: Uint8Array, codec: string, stored: StoredCodec): MatroskaTrack {
  const [encoding, second] = encodingsOf(entry);
  if (
    second ||
    (encoding && unsigned(child(encoding, id.CONTENT_COMPRESSION, id.CONTENT_COMP_ALGO)) !== HEADER_STRIPPING)
  )
    throw new CodecError(
      'unsupported',
      'The audio of this WebM or Matroska file is encrypted or compressed a second time.',
    );
  // Opus has its delay in its own header, and that which muxers state for Vorbis is a packet that gives no audio.
  const hasDelay = codec !== 'opus' && codec !== 'vorbis';
  return {
    number: unsigned(child(entry, id.TRACK_NUMBER)) ?? 1,
    uid: unsigned(child(entry, id.TRACK_UID)),
    config: configOf(codec, stored),
    delaySeconds: hasDelay ? (unsigned(child(entry, id.CODEC_DELAY)) ?? 0) / 1e9 : undefined,
    strippedBytes: strippedFrom(entry, SCOPE_BLOCKS),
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
  const sounds = children(body, id.TRACK_ENTRY)
    .filter((entry) => text(child(entry, id.CODEC_ID)).startsWith('A_'))
    .map((entry) => {
      const stored = storedCodecOf(entry);
      return { entry, stored, ...identifyCodec(stored) };
    });
  const ranks = sounds.map(({ entry, title }) => {
    const isOn = (flag: number) => Number(unsigned(child(entry, flag)) !== 0);
    return 4 * Number(!title) + 2 * isOn(id.FLAG_ENABLED) + isOn(id.FLAG_DEFAULT);
  });
  const usual = ranks.indexOf(ranks.reduce((best, rank) => Math.max(best, rank), 0));
  const tracks = sounds.map(({ entry, stored, codec }, track): TrackInfo => {
    const language = text(child(entry, id.LANGUAGE_BCP47) ?? child(entry, id.LANGUAGE)) || 'eng';
    const name = text(child(entry, id.NAME));
    const outputRate = codec === 'aac' && float(child(entry, id.AUDIO, id.OUTPUT_SAMPLING_FREQUENCY));
    return {
      track,
      codec,
      sampleRate: outputRate ? Math.round(outputRate) : stored.sampleRate,
      channels: stored.channels,
      ...(language !== 'und' && { language }),
      ...(name && { name }),
      default: track === usual,
    };
  });
  const chosen = sounds.at((sounds.length > 0 ? choose(sounds.length) : undefined) ?? usual);
  if (chosen && !chosen.title) return { tracks, track: readTrack(chosen.entry, chosen.codec, chosen.stored) };
  throw new CodecError(
    'unsupported',
    `This WebM or Matroska file ${chosen ? `holds ${chosen.title} audio` : 'has no audio track'}. ` +
      'Timbrel reads Opus, Vorbis, FLAC, MP3, AAC, ALAC and PCM from such files.',
  );
}
