// The formats and the codecs, and which go together. Each is imported when a file needs it. Reading and writing have
// their own rows, so that a bundler can leave every encoder out of a page that only reads.

import type { CodecStream, EncoderFactory, PacketEditor, StreamOpener } from '../core/codec.js';
import type { MuxerFormat } from '../core/muxer.js';
import type { DemuxerOpener } from '../formats/format.js';
import {
  isAdts,
  isAiff,
  isAu,
  isCaf,
  isFlac,
  isG192,
  isLc3File,
  isMatroska,
  isMp3,
  isMp4,
  isOgg,
  isQcp,
  isWav,
} from '../formats/signatures.js';
import type { EncodeOptions } from './options.js';

export interface ReadFormat {
  /** The name for messages. */
  readonly title: string;
  /** Whether a file that starts so is of this format. A format without this is chosen by an option. */
  matches?(start: Uint8Array): boolean;
  load(): Promise<DemuxerOpener>;
}

const loadMpeg = async () => (await import('../formats/mpeg/mpeg-demuxer.js')).openMpeg;

export const READ_FORMATS = {
  wav: {
    title: 'WAV',
    matches: isWav,
    load: async () => (await import('../formats/wav/wav-demuxer.js')).openWav,
  },
  aiff: {
    title: 'AIFF',
    matches: isAiff,
    load: async () => (await import('../formats/aiff/aiff-demuxer.js')).openAiff,
  },
  flac: {
    title: 'FLAC',
    matches: isFlac,
    load: async () => (await import('../formats/flac/flac-demuxer.js')).openFlac,
  },
  ogg: {
    title: 'Ogg',
    matches: isOgg,
    load: async () => (await import('../formats/ogg/any-codec.js')).openAnyOgg,
  },
  matroska: {
    title: 'WebM',
    matches: isMatroska,
    load: async () => (await import('../formats/matroska/matroska-demuxer.js')).openMatroska,
  },
  mp3: { title: 'MP3', matches: isMp3, load: loadMpeg },
  adts: { title: 'AAC', matches: isAdts, load: loadMpeg },
  mp4: {
    title: 'MP4',
    matches: isMp4,
    load: async () => (await import('../formats/mp4/mp4-demuxer.js')).openMp4,
  },
  caf: {
    title: 'CAF',
    matches: isCaf,
    load: async () => (await import('../formats/caf/caf-demuxer.js')).openCaf,
  },
  au: {
    title: 'Sun AU',
    matches: isAu,
    load: async () => (await import('../formats/au/au-demuxer.js')).openAu,
  },
  lc3: {
    title: 'LC3, LC3plus',
    matches: isLc3File,
    load: async () => (await import('../formats/lc3/lc3-demuxer.js')).openLc3,
  },
  qcp: {
    title: 'QCP',
    matches: isQcp,
    load: async () => (await import('../formats/qcp/qcp-demuxer.js')).openQcp,
  },
  g192: {
    title: 'G.192',
    matches: isG192,
    load: async () => (await import('../formats/g192/g192-demuxer.js')).openG192,
  },
  pkt: { title: 'QCELP packets', load: async () => (await import('../formats/qcp/qcp-demuxer.js')).openPkt },
  raw: { title: 'raw PCM', load: async () => (await import('../formats/raw/raw-demuxer.js')).openRaw },
} as const satisfies Record<string, ReadFormat>;

const readMpeg = async () => (await import('../codecs/mp3/stream.js')).openMp3Stream;
const readPcm = async () => (await import('../codecs/pcm/stream.js')).openPcmStream;

export const READ_CODECS: Readonly<Record<string, () => Promise<StreamOpener>>> = {
  opus: async () => (await import('../codecs/opus/stream.js')).openOpusStream,
  vorbis: async () => (await import('../codecs/vorbis/stream.js')).openVorbisStream,
  flac: async () => (await import('../codecs/flac/stream.js')).openFlacStream,
  mp1: readMpeg,
  mp2: readMpeg,
  mp3: readMpeg,
  aac: async () => (await import('../codecs/aac/stream.js')).openAacStream,
  alac: async () => (await import('../codecs/alac/stream.js')).openAlacStream,
  lc3: async () => (await import('../codecs/lc3/stream.js')).openLc3Stream,
  lc3plus: async () => (await import('../codecs/lc3plus/stream.js')).openLc3plusStream,
  qcelp: async () => (await import('../codecs/qcelp/stream.js')).openQcelpStream,
  pcm: readPcm,
  alaw: readPcm,
  mulaw: readPcm,
  'ima-adpcm': readPcm,
  'ms-adpcm': readPcm,
};

export interface WrittenFormat {
  /** The codecs that the format holds. Audio is encoded with the first, unless the `codec` option names another. */
  readonly codecs: readonly string[];
  /** The extensions that stand for this format, the usual one first. */
  readonly extensions: readonly string[];
  load(): Promise<MuxerFormat<EncodeOptions>>;
}

const loadOgg = async () => (await import('../formats/ogg/ogg-muxer.js')).oggFormat;
const loadLc3 = async () => (await import('../formats/lc3/lc3-muxer.js')).lc3Format;

export const WRITTEN_FORMATS: Readonly<Record<EncodeOptions['format'], WrittenFormat>> = {
  opus: { codecs: ['opus'], extensions: ['.opus'], load: loadOgg },
  vorbis: { codecs: ['vorbis'], extensions: ['.ogg', '.oga'], load: loadOgg },
  ogg: { codecs: ['vorbis', 'opus', 'flac'], extensions: ['.ogg', '.oga'], load: loadOgg },
  webm: {
    codecs: ['opus', 'vorbis'],
    extensions: ['.webm', '.weba'],
    load: async () => (await import('../formats/matroska/matroska-muxer.js')).webmFormat,
  },
  mka: {
    codecs: ['opus', 'vorbis', 'flac', 'pcm', 'mp3', 'mp2', 'mp1', 'aac', 'alac'],
    extensions: ['.mka', '.mkv'],
    load: async () => (await import('../formats/matroska/matroska-muxer.js')).matroskaFormat,
  },
  flac: {
    codecs: ['flac'],
    extensions: ['.flac'],
    load: async () => (await import('../formats/flac/flac-muxer.js')).flacFormat,
  },
  mp3: {
    codecs: ['mp3', 'mp2', 'mp1'],
    extensions: ['.mp3'],
    load: async () => (await import('../formats/mpeg/mp3-muxer.js')).mp3Format,
  },
  m4a: {
    codecs: ['aac', 'alac', 'opus', 'flac', 'mp3'],
    extensions: ['.m4a', '.m4b', '.mp4'],
    load: async () => (await import('../formats/mp4/mp4-muxer.js')).mp4Format,
  },
  aac: {
    codecs: ['aac'],
    extensions: ['.aac', '.adts'],
    load: async () => (await import('../formats/mpeg/adts-muxer.js')).adtsFormat,
  },
  caf: {
    codecs: ['pcm', 'alaw', 'mulaw', 'alac', 'aac'],
    extensions: ['.caf'],
    load: async () => (await import('../formats/caf/caf-muxer.js')).cafFormat,
  },
  aiff: {
    codecs: ['pcm', 'alaw', 'mulaw'],
    extensions: ['.aiff', '.aif', '.aifc'],
    load: async () => (await import('../formats/aiff/aiff-muxer.js')).aiffFormat,
  },
  lc3: { codecs: ['lc3'], extensions: ['.lc3'], load: loadLc3 },
  lc3plus: { codecs: ['lc3plus', 'lc3'], extensions: ['.lc3plus'], load: loadLc3 },
  g192: {
    codecs: ['lc3plus', 'lc3'],
    extensions: ['.g192'],
    load: async () => (await import('../formats/g192/g192-muxer.js')).g192Format,
  },
  qcp: {
    codecs: ['qcelp'],
    extensions: ['.qcp'],
    load: async () => (await import('../formats/qcp/qcp-muxer.js')).qcpFormat,
  },
  pkt: {
    codecs: ['qcelp'],
    extensions: ['.pkt'],
    load: async () => (await import('../formats/qcp/qcp-muxer.js')).pktFormat,
  },
  wav: {
    codecs: ['pcm', 'alaw', 'mulaw', 'ima-adpcm', 'ms-adpcm'],
    extensions: ['.wav', '.wave'],
    load: async () => (await import('../formats/wav/wav-format.js')).fullWavFormat,
  },
  raw: {
    codecs: ['pcm', 'alaw', 'mulaw'],
    extensions: ['.raw', '.pcm'],
    load: async () => (await import('../formats/raw/raw-muxer.js')).rawFormat,
  },
};

export const ENCODERS: Readonly<Record<string, () => Promise<EncoderFactory<EncodeOptions>>>> = {
  opus: async () => (await import('../codecs/opus/encoding.js')).opusEncoding,
  vorbis: async () => (await import('../codecs/vorbis/packet-encoder.js')).vorbisEncoding,
  mp3: async () => (await import('../codecs/mp3/encoding.js')).gaplessMp3Encoding,
  aac: async () => (await import('../codecs/aac/encoding.js')).gaplessAacEncoding,
  flac: async () => (await import('../codecs/flac/packet-encoder.js')).flacEncoding,
  alac: async () => (await import('../codecs/alac/packet-encoder.js')).alacEncoding,
  lc3: async () => (await import('../codecs/lc3/packet-encoder.js')).lc3Encoding,
  lc3plus: async () => (await import('../codecs/lc3plus/packet-encoder.js')).lc3plusEncoding,
  qcelp: async () => (await import('../codecs/qcelp/packet-encoder.js')).qcelpEncoding,
  pcm: async () => (await import('../codecs/pcm/packet-encoder.js')).pcmEncoding,
  alaw: async () => (await import('../codecs/pcm/companding.js')).compandedEncoding('alaw'),
  mulaw: async () => (await import('../codecs/pcm/companding.js')).compandedEncoding('mulaw'),
};

const editPcm = async () => (await import('../codecs/pcm/editor.js')).pcmEditor;
const editMpeg = async () => (await import('../codecs/mp3/editor.js')).mp3Editor;
const editFrames = async () => (await import('../codecs/frame-stream.js')).frameEditor;

/** Copying uses these to fill gaps and to cut. The packets of a codec without a row are copied as they are. */
export const EDITORS: Readonly<Record<string, () => Promise<(stream: CodecStream) => PacketEditor>>> = {
  opus: async () => (await import('../codecs/opus/editor.js')).opusEditor,
  flac: async () => (await import('../codecs/flac/editor.js')).flacEditor,
  mp1: editMpeg,
  mp2: editMpeg,
  mp3: editMpeg,
  aac: async () => (await import('../codecs/aac/editor.js')).aacEditor,
  alac: async () => (await import('../codecs/alac/editor.js')).alacEditor,
  lc3: editFrames,
  lc3plus: editFrames,
  qcelp: editFrames,
  pcm: editPcm,
  alaw: editPcm,
  mulaw: editPcm,
  'ima-adpcm': editPcm,
  'ms-adpcm': editPcm,
};
