// The functions of opusfile.h that tell about an open file. 64-bit integers are numbers.

import { opusHeaderOf } from '../../codecs/opus/head.js';
import { OP_EINVAL, OP_FALSE } from './constants.js';
import { isFile, isOpen, type OggOpusFile } from './file.js';
import { type OpusHead, toOpusHead } from './head.js';
import { type OpusTags, toOpusTags } from './tags.js';

export function op_seekable(of: OggOpusFile | null): number {
  return Number(isFile(of) && of.reader.seekable);
}

export function op_link_count(of: OggOpusFile | null): number {
  return isFile(of) ? of.linkCount : OP_EINVAL;
}

export function op_serialno(of: OggOpusFile | null, li: number): number {
  return isFile(of) ? of.linkAt(li).serial : OP_EINVAL;
}

export function op_channel_count(of: OggOpusFile | null, li: number): number {
  return isFile(of) ? of.linkAt(li).link.channels : OP_EINVAL;
}

export function op_head(of: OggOpusFile | null, li: number): OpusHead | null {
  return isFile(of) ? toOpusHead(opusHeaderOf(of.linkAt(li).link.stream.config)) : null;
}

export function op_tags(of: OggOpusFile | null, li: number): OpusTags | null {
  return isFile(of) ? toOpusTags(of.commentsAt(li)) : null;
}

export function op_raw_total(of: OggOpusFile | null, li: number): number {
  return (isOpen(of) ? of.totals(li)?.bytes : undefined) ?? OP_EINVAL;
}

export function op_pcm_total(of: OggOpusFile | null, li: number): number {
  return (isOpen(of) ? of.totals(li)?.samples : undefined) ?? OP_EINVAL;
}

function bitrateOf(bytes: number, samples: number): number {
  return samples > 0 ? Math.min(Math.round((8 * 48000 * bytes) / samples), 2 ** 31 - 1) : 2 ** 31 - 1;
}

export function op_bitrate(of: OggOpusFile | null, li: number): number {
  const bytes = op_raw_total(of, li);
  return bytes < 0 ? bytes : bitrateOf(bytes, op_pcm_total(of, li));
}

/** Of the packets since the last call or seek, without the headers of their pages. */
export function op_bitrate_instant(of: OggOpusFile | null): number {
  if (!isOpen(of)) return OP_EINVAL;
  if (of.samples === 0) return OP_FALSE;
  const bitrate = bitrateOf(of.settings.bytes, of.samples);
  of.settings.bytes = of.samples = 0;
  return bitrate;
}

export function op_current_link(of: OggOpusFile | null): number {
  return isOpen(of) ? of.linkIndex : OP_EINVAL;
}

export function op_raw_tell(of: OggOpusFile | null): number {
  return isOpen(of) ? of.demuxer.stream.pages.position : OP_EINVAL;
}

export function op_pcm_tell(of: OggOpusFile | null): number {
  return isOpen(of) ? of.cursor.position : OP_EINVAL;
}
