// The functions of vorbisfile.h that tell about a file. A link of -1 is the current one, or in a total all.

import type { Link } from '../../core/demuxer.js';
import { encodeText } from '../../core/text.js';
import { OV_EINVAL, OV_FALSE } from './constants.js';
import { files, type OggVorbis_File, openFileOf, type VorbisFile } from './file.js';

export interface vorbis_info {
  version: number;
  channels: number;
  rate: number;
  bitrate_upper: number;
  bitrate_nominal: number;
  bitrate_lower: number;
  bitrate_window: number;
}

export interface vorbis_comment {
  user_comments: string[];
  /** In bytes of UTF-8. */
  comment_lengths: number[];
  comments: number;
  vendor: string;
}

/** The file, if it has such a link. */
function fileWith(vf: OggVorbis_File, link: number) {
  const file = files.get(vf);
  return file?.reader.seekable && link >= file.linkCount ? undefined : file;
}

export function ov_info(vf: OggVorbis_File, link: number): vorbis_info | null {
  const head = fileWith(vf, link)?.headAt(link);
  if (!head) return null;
  return {
    version: 0,
    channels: head.channels,
    rate: head.sampleRate,
    bitrate_upper: head.maxBitrate,
    bitrate_nominal: head.nominalBitrate,
    bitrate_lower: head.minBitrate,
    bitrate_window: 0,
  };
}

export function ov_comment(vf: OggVorbis_File, link: number): vorbis_comment | null {
  const found = fileWith(vf, link)?.commentsAt(link);
  if (!found) return null;
  const { vendor, comments } = found;
  const comment_lengths = comments.map((comment) => encodeText(comment).length);
  return { user_comments: [...comments], comment_lengths, comments: comments.length, vendor };
}

export function ov_streams(vf: OggVorbis_File): number {
  return files.get(vf)?.linkCount ?? 0;
}

export function ov_seekable(vf: OggVorbis_File): number {
  return Number(files.get(vf)?.reader.seekable ?? false);
}

export function ov_serialnumber(vf: OggVorbis_File, i: number): number {
  return (files.get(vf)?.linkAt(i).serial ?? -1) | 0;
}

export function ov_raw_total(vf: OggVorbis_File, i: number): number {
  return files.get(vf)?.totals(i)?.bytes ?? OV_EINVAL;
}

export function ov_pcm_total(vf: OggVorbis_File, i: number): number {
  return files.get(vf)?.totals(i)?.samples ?? OV_EINVAL;
}

function linksOf(file: VorbisFile, i: number) {
  return i < 0 ? file.demuxer.oggLinks : [file.linkAt(i)];
}

function secondsOf(links: readonly Link[], samples = Number.POSITIVE_INFINITY): number {
  let seconds = 0;
  for (const { length = samples, sampleRate } of links) {
    seconds += Math.min(length, samples) / sampleRate;
    samples = Math.max(samples - length, 0);
  }
  return seconds;
}

/** In seconds, as in libvorbisfile. */
export function ov_time_total(vf: OggVorbis_File, i: number): number {
  const file = files.get(vf);
  return file?.totals(i) ? secondsOf(linksOf(file, i).map(({ link }) => link)) : OV_EINVAL;
}

export function ov_time_tell(vf: OggVorbis_File): number {
  const file = openFileOf(vf);
  if (!file) return OV_EINVAL;
  const { seekable, links, current } = file.demuxer;
  return secondsOf(seekable ? links : [current.link], file.cursor.position);
}

/** The little that is added makes up for what the division lost. */
function inMs(seconds: number): number {
  return seconds < 0 ? seconds : Math.floor(1000 * seconds + 1e-6);
}

/** In whole milliseconds, as in Tremor. */
export function ov_time_total_ms(vf: OggVorbis_File, i: number): number {
  return inMs(ov_time_total(vf, i));
}

export function ov_time_tell_ms(vf: OggVorbis_File): number {
  return inMs(ov_time_tell(vf));
}

export function ov_raw_tell(vf: OggVorbis_File): number {
  return openFileOf(vf)?.demuxer.stream.pages.position ?? OV_EINVAL;
}

export function ov_pcm_tell(vf: OggVorbis_File): number {
  return openFileOf(vf)?.cursor.position ?? OV_EINVAL;
}

/** Of a stream that cannot seek, it is what the header claims. */
export function ov_bitrate(vf: OggVorbis_File, i: number): number {
  const file = openFileOf(vf);
  if (!file || (file.track.seekable && !file.totals(i))) return OV_EINVAL;
  if (file.track.seekable) {
    const bytes = linksOf(file, i).reduce((sum, { end = 0, dataOffset }) => sum + end - dataOffset, 0);
    return ov_pcm_total(vf, i) > 0 ? Math.round((8 * bytes) / ov_time_total(vf, i)) : OV_FALSE;
  }
  const { nominalBitrate, maxBitrate, minBitrate } = file.headAt(-1);
  if (nominalBitrate > 0) return nominalBitrate;
  if (maxBitrate <= 0) return OV_FALSE;
  return minBitrate > 0 ? Math.floor((maxBitrate + minBitrate) / 2) : maxBitrate;
}

/** Of the packets since the last call or seek. */
export function ov_bitrate_instant(vf: OggVorbis_File): number {
  const file = openFileOf(vf);
  if (!file) return OV_EINVAL;
  if (file.samples === 0) return OV_FALSE;
  const bitrate = Math.round((8 * file.decoded.bytes * file.demuxer.current.link.sampleRate) / file.samples);
  file.decoded.bytes = file.samples = 0;
  return bitrate;
}
