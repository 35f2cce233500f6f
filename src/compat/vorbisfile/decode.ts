// The functions of vorbisfile.h that seek and decode. Channels are in the stream's order, as in C.

import { type IntPointer, inRange, report } from '../../../bindings/c-values.js';
import { bytesOf } from '../../../bindings/typed-arrays.js';
import { runSync, type Task } from '../../core/task.js';
import type { Planes } from '../../pcm/planes.js';
import { SampleEncoder } from '../../pcm/sample-encoder.js';
import { toVorbisOrder } from '../../pcm/speakers.js';
import { OV_EINVAL, OV_ENOSEEK, OV_HOLE } from './constants.js';
import { ov_pcm_total, ov_raw_total } from './facts.js';
import { attempt, type OggVorbis_File, openFileOf, type VorbisFile } from './file.js';

/** `move` places the track, and returns the position unless that is `pos`. */
function seek(
  vf: OggVorbis_File,
  pos: number,
  most: number,
  move: (file: VorbisFile) => Task<unknown>,
): number {
  const file = openFileOf(vf);
  if (!file) return OV_EINVAL;
  if (!file.track.seekable) return OV_ENOSEEK;
  if (!inRange(pos, 0, most)) return OV_EINVAL;
  return attempt(() => file.moveTo(Number(runSync(move(file)) ?? pos)) ?? 0);
}

export function ov_pcm_seek(vf: OggVorbis_File, pos: number): number {
  return seek(vf, pos, ov_pcm_total(vf, -1), ({ track }) => track.seek(pos));
}

/** Goes to the end of the last page before the position. */
export function ov_pcm_seek_page(vf: OggVorbis_File, pos: number): number {
  return seek(vf, pos, ov_pcm_total(vf, -1), (file) => file.seekToPage(pos));
}

/** Goes to the first page from the offset on. */
export function ov_raw_seek(vf: OggVorbis_File, pos: number): number {
  return seek(vf, pos, ov_raw_total(vf, -1), (file) => file.seekToByte(pos, 0));
}

/** -1 for a time that the file does not have. */
function positionAt(vf: OggVorbis_File, time: number, unitsPerSecond: number): number {
  let [position, left] = [0, typeof time === 'number' && time >= 0 ? time : Number.NaN];
  for (const { length = 0, sampleRate } of openFileOf(vf)?.track.links ?? []) {
    const frames = (left * sampleRate) / unitsPerSecond;
    if (frames < length) return position + Math.floor(frames);
    position += length;
    left = Math.max(left - (length * unitsPerSecond) / sampleRate, 0);
  }
  return -1;
}

/** In seconds, as in libvorbisfile. */
export function ov_time_seek(vf: OggVorbis_File, seconds: number): number {
  return ov_pcm_seek(vf, positionAt(vf, seconds, 1));
}

export function ov_time_seek_page(vf: OggVorbis_File, seconds: number): number {
  return ov_pcm_seek_page(vf, positionAt(vf, seconds, 1));
}

/** In milliseconds, as in Tremor. */
export function ov_time_seek_ms(vf: OggVorbis_File, milliseconds: number): number {
  return ov_pcm_seek(vf, positionAt(vf, milliseconds, 1000));
}

export function ov_time_seek_page_ms(vf: OggVorbis_File, milliseconds: number): number {
  return ov_pcm_seek_page(vf, positionAt(vf, milliseconds, 1000));
}

type LinkPointer = IntPointer | null | undefined;

function read(
  vf: OggVorbis_File,
  bitstream: LinkPointer,
  framesFor: (channels: number) => number,
  deliver: (planes: Planes) => number,
): number {
  const file = openFileOf(vf);
  if (!file) return OV_EINVAL;
  return attempt(() => {
    const channels = file.peek();
    if (channels === 'hole' || channels === 0) return channels && OV_HOLE;
    const planes = file.take(framesFor(channels));
    report(bitstream, file.linkIndex);
    return planes ? deliver(file.fadedIn(toVorbisOrder(planes))) : OV_EINVAL;
  });
}

/** With four arguments it is Tremor's, which gives signed 16-bit little-endian samples. Returns the bytes. */
export function ov_read(
  vf: OggVorbis_File,
  buffer: ArrayBufferView,
  length: number,
  bitstream?: LinkPointer,
): number;
export function ov_read(
  vf: OggVorbis_File,
  buffer: ArrayBufferView,
  length: number,
  bigendianp: number | boolean,
  word: number,
  sgned: number | boolean,
  bitstream?: LinkPointer,
): number;
export function ov_read(
  vf: OggVorbis_File,
  buffer: ArrayBufferView,
  length: number,
  ...rest: unknown[]
): number {
  const [bigEndian, word, signed, bitstream] = rest.length > 1 ? rest : [0, 2, 1, rest[0]];
  return ov_read_filter(
    vf,
    buffer,
    length,
    Number(bigEndian),
    word as number,
    Number(signed),
    bitstream as LinkPointer,
  );
}

/** As `ov_read`, but `filter` may change the floats first. */
export function ov_read_filter<Parameter>(
  vf: OggVorbis_File,
  buffer: ArrayBufferView,
  length: number,
  bigendianp: number | boolean,
  word: number,
  sgned: number | boolean,
  bitstream?: LinkPointer,
  filter?: ((pcm: Float32Array[], channels: number, samples: number, filter_param: Parameter) => void) | null,
  filter_param?: Parameter,
): number {
  const bytes = bytesOf(buffer);
  if (filter && typeof filter !== 'function') return OV_EINVAL;
  if (!bytes || !inRange(length, 0, bytes.length) || !inRange(word, 1, 2)) return OV_EINVAL;
  const encoder = SampleEncoder.ofWords(word === 1 ? 8 : 16, Boolean(sgned), Boolean(bigendianp));
  return read(
    vf,
    bitstream,
    (channels) => Math.floor(length / (word * channels)),
    (planes) => {
      filter?.(planes, planes.length, planes[0].length, filter_param as Parameter);
      const samples = encoder.encode(planes);
      bytes.set(samples);
      return samples.length;
    },
  );
}

/** Fills `pcm_channels` with an array for each channel. Returns the samples in each. */
export function ov_read_float(
  vf: OggVorbis_File,
  pcm_channels: Float32Array[],
  samples: number,
  bitstream?: LinkPointer,
): number {
  if (!Array.isArray(pcm_channels) || !inRange(samples, 1, Number.MAX_SAFE_INTEGER)) return OV_EINVAL;
  return read(
    vf,
    bitstream,
    () => samples,
    (planes) => {
      pcm_channels.splice(0, pcm_channels.length, ...planes);
      return planes[0].length;
    },
  );
}
