// The settings of an output's encoder, in a form in which equal ones are equal.

import { checkBoolean, checkChoice, checkInteger } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { EncodeOptions } from '../../pipeline/options.js';
import { checkEncodeOptions } from '../../pipeline/options.js';
import type { CopiedCodec } from '../context.js';
import { BARE_MP3, type FfmpegSettings, filterArguments, optionArguments } from '../ffmpeg.js';

export interface FfmpegEncoding extends FfmpegSettings {
  /** The encoder, such as 'libfdk_aac'. */
  readonly codec?: string;
  /** For the format 'ffmpeg': the container, such as 'flac'. */
  readonly muxer?: string;
}

/** The settings of `encodeAudio`, and those of the formats that need ffmpeg. */
export interface EncodingOptions
  extends Omit<EncodeOptions, 'format' | 'tags' | 'pictures' | 'chapters' | 'maxBytes' | 'serial'> {
  readonly format?: EncodeOptions['format'] | 'mpegts' | 'ffmpeg';
  /** With this, ffmpeg also encodes 'mp3' and 'aac', which otherwise need no other program. */
  readonly ffmpeg?: FfmpegEncoding;
  /** Passes on the frames of MP3 or AAC as they are. For 'mpegts', they are AAC unless `ffmpeg.codec` is 'mp3'. */
  readonly copy?: boolean;
}

/** @internal */
export type Format = NonNullable<EncodingOptions['format']>;

/** @internal 'pcm' is 16-bit samples with no header. */
export interface Encoding {
  readonly format: Format | 'pcm';
  readonly own?: EncodeOptions;
  /** What ffmpeg is told about its output. Beside `own`, it serves settings that our encoder refuses. */
  readonly ffmpeg?: readonly string[];
  readonly copies?: CopiedCodec;
}

const THROUGH_FFMPEG = {
  mp3: { muxer: 'mp3', codec: 'libmp3lame', options: BARE_MP3 },
  aac: { muxer: 'adts', codec: 'aac', options: {} },
  mpegts: { muxer: 'mpegts', codec: 'aac', options: {} },
  ffmpeg: { muxer: undefined, codec: undefined, options: {} },
};

/** @internal */
export const FFMPEG_FORMATS = Object.keys(THROUGH_FFMPEG) as readonly (keyof typeof THROUGH_FFMPEG)[];

const misuse = (message: string) => new CodecError('invalid-argument', message);

/** @internal `options` has none of the output's own. */
export function toEncoding(
  options: EncodingOptions,
  usual: Format | undefined,
  formats: readonly Format[],
): Encoding {
  const { format: given, ffmpeg, copy = false, ...rest } = options;
  const format = checkChoice('format', given ?? usual, formats);
  const settings = Object.fromEntries(
    Object.entries(rest)
      .filter(([, value]) => value !== undefined)
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );
  checkBoolean('copy', copy);
  const isMpeg = format === 'mp3' || format === 'aac';
  if (isMpeg && !ffmpeg && !copy) {
    checkEncodeOptions(settings);
    const suitsFfmpeg = Object.keys(settings).every((name) => /^(bitrate|sampleRate|channels)$/.test(name));
    const fallback = suitsFfmpeg ? toEncoding({ ...options, ffmpeg: {} }, usual, formats).ffmpeg : undefined;
    return { format, own: { format, ...settings }, ffmpeg: fallback };
  }
  if (!Object.hasOwn(THROUGH_FFMPEG, format)) {
    if (ffmpeg || copy)
      throw misuse(
        `The ${format} format is made without ffmpeg, so it has no ${copy ? 'copy' : 'ffmpeg'} option.`,
      );
    checkEncodeOptions(settings);
    const paging = format === 'opus' || format === 'vorbis' ? { maxPageDelayMs: 500 } : {};
    return { format, own: { format: format as EncodeOptions['format'], ...paging, ...settings } };
  }
  const watched = watchOptions(ffmpeg ?? {}, ['codec', 'muxer', 'filter', 'options']);
  const base = THROUGH_FFMPEG[format as keyof typeof THROUGH_FFMPEG];
  const { bitrate, sampleRate, channels, ...useless } = settings as EncodingOptions;
  const [other] = Object.keys(copy ? { ...settings, ...(ffmpeg?.filter && { filter: 1 }) } : useless);
  if (other)
    throw misuse(
      copy
        ? `Copying leaves the audio as it is, so it has no ${other}.`
        : `The ${format} format has no ${other}. Pass ffmpeg's own in ffmpeg.options.`,
    );
  const { muxer = base.muxer, codec = base.codec } = watched;
  const [filters, own] = [filterArguments(watched), watched.options];
  warnOfUnread(watched);
  if (muxer === undefined) throw misuse("The ffmpeg format needs ffmpeg.muxer, such as 'flac'.");
  if (base.muxer && muxer !== base.muxer)
    throw misuse(`The ${format} format has a container of its own. For another, use the ffmpeg format.`);
  const copies = copy ? (codec?.includes('mp3') ? 'mp3' : 'aac') : undefined;
  const coding = {
    ...(codec && { 'c:a': codec }),
    ...(copy && { 'c:a': 'copy' }),
    ...(bitrate !== undefined && { 'b:a': checkInteger('bitrate', bitrate, 1, 1e8) }),
    ...(sampleRate !== undefined && { ar: checkInteger('sampleRate', sampleRate, 1, 1e6) }),
    ...(channels !== undefined && { ac: checkInteger('channels', channels, 1, 64) }),
  };
  return {
    format,
    copies,
    ffmpeg: [...filters, ...optionArguments({ ...coding, ...base.options, ...own, f: muxer })],
  };
}
