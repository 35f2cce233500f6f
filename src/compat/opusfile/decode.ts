// The functions of opusfile.h that seek and decode. Channels are in the stream's order, as in C.

import { type IntPointer, inRange, report } from '../../../bindings/c-values.js';
import { arrayType } from '../../../bindings/typed-arrays.js';
import { opusDownmix } from '../../codecs/opus/downmix.js';
import { runSync } from '../../core/task.js';
import { mix } from '../../pcm/channel-mixer.js';
import { SampleEncoder } from '../../pcm/sample-encoder.js';
import { toVorbisOrder } from '../../pcm/speakers.js';
import * as op from './constants.js';
import { op_pcm_total } from './facts.js';
import { attempt, isFile, isOpen, type OggOpusFile, type OpusFile } from './file.js';
import type { op_decode_cb_func } from './stream.js';

/** `move` places the track, and returns the position. */
function seek(
  of: OggOpusFile | null,
  isValid: (file: OpusFile) => boolean,
  move: (file: OpusFile) => number,
): number {
  if (!isOpen(of)) return op.OP_EINVAL;
  if (!of.track.seekable) return op.OP_ENOSEEK;
  if (!isValid(of)) return op.OP_EINVAL;
  return attempt(() => {
    of.moveTo(move(of));
    of.clipper.reset();
    of.settings.bytes = 0;
    return 0;
  });
}

export function op_pcm_seek(of: OggOpusFile | null, pcm_offset: number): number {
  return seek(
    of,
    () => inRange(pcm_offset, 0, op_pcm_total(of, -1)),
    ({ track }) => runSync(track.seek(pcm_offset)) ?? pcm_offset,
  );
}

/** Goes to the first page from the offset on, and decodes from 80 ms into it. */
export function op_raw_seek(of: OggOpusFile | null, byte_offset: number): number {
  return seek(
    of,
    ({ reader }) => inRange(byte_offset, 0, reader.size as number),
    (file) => runSync(file.seekToByte(byte_offset, 3840)),
  );
}

export function op_set_decode_callback<Context>(
  of: OggOpusFile | null,
  decode_cb: op_decode_cb_func<Context> | null,
  ctx: Context,
): void {
  if (isFile(of))
    Object.assign(of.settings, {
      callback: typeof decode_cb === 'function' ? decode_cb : null,
      context: ctx,
    });
}

export function op_set_gain_offset(
  of: OggOpusFile | null,
  gain_type: number,
  gain_offset_q8: number,
): number {
  const gainMode = (
    {
      [op.OP_HEADER_GAIN]: 'header',
      [op.OP_ALBUM_GAIN]: 'album',
      [op.OP_TRACK_GAIN]: 'track',
      [op.OP_ABSOLUTE_GAIN]: 'none',
    } as const
  )[gain_type];
  if (!isFile(of) || typeof gainMode !== 'string' || !Number.isInteger(gain_offset_q8)) return op.OP_EINVAL;
  Object.assign(of.settings, { gainMode, extraGainDb: gain_offset_q8 / 256 });
  return 0;
}

export function op_set_dither_enabled(of: OggOpusFile | null, enabled: number | boolean): void {
  if (isFile(of)) of.shorts = new SampleEncoder(16, Boolean(enabled));
}

function read(
  of: OggOpusFile | null,
  pcm: Int16Array | Float32Array | null,
  type: string,
  size: number,
  stereo: boolean,
  li?: IntPointer | null,
): number {
  if (!isOpen(of) || !(size === 0 || (arrayType(pcm) === type && inRange(size, 0, pcm?.length ?? 0))))
    return op.OP_EINVAL;
  return attempt(() => {
    const channels = of.peek();
    if (channels === 'hole') return op.OP_HOLE;
    report(li, of.linkIndex);
    const decoded = of.take(channels && Math.floor(size / (stereo ? 2 : channels)));
    if (!decoded || !pcm) return 0;
    const { link } = of.cursor;
    const matrix = stereo ? opusDownmix(link, 2, true) : undefined;
    const planes = matrix ? mix(decoded, matrix) : link.channelMask === 0 ? decoded : toVorbisOrder(decoded);
    if (type === 'Int16Array') of.clipper.apply(planes);
    const { buffer } = (type === 'Int16Array' ? of.shorts : new SampleEncoder('f32', false)).encode(planes);
    pcm.set(type === 'Int16Array' ? new Int16Array(buffer) : new Float32Array(buffer));
    return planes[0].length;
  });
}

export function op_read(
  of: OggOpusFile | null,
  pcm: Int16Array | null,
  buf_size: number,
  li?: IntPointer | null,
): number {
  return read(of, pcm, 'Int16Array', buf_size, false, li);
}

export function op_read_float(
  of: OggOpusFile | null,
  pcm: Float32Array | null,
  buf_size: number,
  li?: IntPointer | null,
): number {
  return read(of, pcm, 'Float32Array', buf_size, false, li);
}

export function op_read_stereo(of: OggOpusFile | null, pcm: Int16Array | null, buf_size: number): number {
  return read(of, pcm, 'Int16Array', buf_size, true);
}

export function op_read_float_stereo(
  of: OggOpusFile | null,
  pcm: Float32Array | null,
  buf_size: number,
): number {
  return read(of, pcm, 'Float32Array', buf_size, true);
}
