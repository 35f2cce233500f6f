// The functions of vorbisfile.h that hide a jump, by fading from what would have come next.

import { runSync } from '../../core/task.js';
import { joinPlanes, newPlanes, type Planes } from '../../pcm/planes.js';
import { toVorbisOrder } from '../../pcm/speakers.js';
import { OV_EINVAL, OV_EOF } from './constants.js';
import { ov_pcm_seek, ov_pcm_seek_page, ov_raw_seek, ov_time_seek, ov_time_seek_page } from './decode.js';
import { attempt, type OggVorbis_File, openFileOf, type VorbisFile } from './file.js';

/** Takes half a short block. Silence stands for what its link does not have. */
function takeLap(file: VorbisFile): Planes {
  const { channels, shortSize } = file.headAt(-1);
  const { link } = file.demuxer.current;
  const parts: Planes[] = [];
  let left = shortSize / 2;
  while (left > 0 && runSync(file.cursor.peek())?.link === link) {
    const part = file.fadedIn(toVorbisOrder(file.take(left) as Planes));
    left -= part[0].length;
    parts.push(part);
  }
  return joinPlanes([...parts, newPlanes(channels, left)], channels);
}

function goBack(file: VorbisFile, position: number): void {
  runSync(file.track.seek(position));
  file.moveTo(position);
}

function fadeFrom(old: Planes, file: VorbisFile): number {
  if (!runSync(file.cursor.peek())) return OV_EOF;
  file.fade = { old, length: Math.min(old[0].length, file.headAt(-1).shortSize / 2), done: 0 };
  return 0;
}

/** What `vf2` gives next fades in from what `vf1` would give. */
export function ov_crosslap(vf1: OggVorbis_File, vf2: OggVorbis_File): number {
  const [from, to] = [openFileOf(vf1), openFileOf(vf2)];
  if (vf1 === vf2) return 0;
  if (!from || !to) return OV_EINVAL;
  return attempt(() => {
    const { position } = from.cursor;
    const old = takeLap(from);
    if (from.track.seekable) goBack(from, position);
    return fadeFrom(old, to);
  });
}

type Seek = (vf: OggVorbis_File, pos: number) => number;

function lapped(seek: Seek): Seek {
  return (vf, pos) => {
    const file = openFileOf(vf);
    if (!file?.track.seekable) return seek(vf, pos);
    return attempt(() => {
      const { position } = file.cursor;
      const old = takeLap(file);
      const code = seek(vf, pos);
      if (code === OV_EINVAL) goBack(file, position);
      return code || fadeFrom(old, file);
    });
  };
}

export const ov_raw_seek_lap: Seek = /* @__PURE__ */ lapped(ov_raw_seek);
export const ov_pcm_seek_lap: Seek = /* @__PURE__ */ lapped(ov_pcm_seek);
export const ov_pcm_seek_page_lap: Seek = /* @__PURE__ */ lapped(ov_pcm_seek_page);
/** In seconds. */
export const ov_time_seek_lap: Seek = /* @__PURE__ */ lapped(ov_time_seek);
/** In seconds. */
export const ov_time_seek_page_lap: Seek = /* @__PURE__ */ lapped(ov_time_seek_page);
