// The encoder functions of opusenc.h, but for the ctl and those that take a path.

import {
  type ErrorPointer,
  holdsBytes,
  type IntPointer,
  inRange,
  report,
} from '../../../bindings/c-values.js';
import { arrayType } from '../../../bindings/typed-arrays.js';
import type { OpusPacketEncoder } from '../../codecs/opus/packet-encoder.js';
import type { Bytes } from '../../core/bytes.js';
import { MAX_SAMPLE_RATE } from '../../core/limits.js';
import { listOf, type OggOpusComments } from './comments.js';
import { OPE_BAD_ARG, OPE_CANNOT_OPEN, OPE_OK, OPE_TOO_LATE, OPE_UNIMPLEMENTED } from './constants.js';
import { attempt, Encoder, isEncoder, type OggOpusEnc, type Receiver } from './encoder.js';

/** Both return 0, or 1 for a failure. */
export interface OpusEncCallbacks<User> {
  write(user_data: User, ptr: Uint8Array, len: number): number;
  close?(user_data: User): number;
}

const FAMILIES = [0, 1, 2, 3, 255];

/** @internal `open` is called once the arguments are known to be good, so that a mistake touches no file. */
export function create(
  open: () => Receiver | null,
  comments: OggOpusComments | null,
  rate: number,
  channels: number,
  family: number,
  error: ErrorPointer,
): Encoder | null {
  let enc: Encoder | null = null;
  const code = attempt(() => {
    const list = listOf(comments);
    if (
      !list ||
      !inRange(rate, 1, MAX_SAMPLE_RATE) ||
      !inRange(channels, 1, 255) ||
      !inRange(family, -1, 255)
    )
      return OPE_BAD_ARG;
    if (family !== -1 && !FAMILIES.includes(family)) return OPE_UNIMPLEMENTED;
    let receiver: Receiver | null = null;
    const made = new Encoder(
      rate,
      channels,
      { write: (page) => receiver?.write(page) === true, close: () => receiver?.close() === true },
      list,
    );
    if (family !== -1) made.init({ mappingFamily: family });
    receiver = open();
    if (receiver) enc = made;
    else made.dispose();
    return receiver ? OPE_OK : OPE_CANNOT_OPEN;
  });
  report(error, code);
  return enc;
}

export function ope_encoder_create_callbacks<User>(
  callbacks: OpusEncCallbacks<User>,
  user_data: User,
  comments: OggOpusComments | null,
  rate: number,
  channels: number,
  family: number,
  error?: ErrorPointer,
): OggOpusEnc | null {
  const receiverFor = (user: unknown): Receiver => ({
    write: (page) => !callbacks.write(user as User, page, page.length),
    close: () => !callbacks.close?.(user as User),
  });
  const enc = create(
    () => receiverFor(user_data),
    typeof callbacks?.write === 'function' ? comments : null,
    rate,
    channels,
    family,
    error,
  );
  return enc && Object.assign(enc, { receiverFor });
}

export function ope_encoder_create_pull(
  comments: OggOpusComments | null,
  rate: number,
  channels: number,
  family: number,
  error?: ErrorPointer,
): OggOpusEnc | null {
  const pages: Bytes[] = [];
  const enc = create(
    () => ({ write: (page) => pages.push(page) > 0, close: () => true }),
    comments,
    rate,
    channels,
    family,
    error,
  );
  return enc && Object.assign(enc, { pages });
}

/** For an encoder that was made with family -1. */
export function ope_encoder_deferred_init_with_mapping(
  enc: OggOpusEnc | null,
  family: number,
  streams: number,
  coupled_streams: number,
  mapping: Uint8Array,
): number {
  if (!isEncoder(enc) || !inRange(family, 0, 255) || !holdsBytes(mapping, enc.channels)) return OPE_BAD_ARG;
  if (enc.ogg) return OPE_TOO_LATE;
  if (!FAMILIES.includes(family) || family === 3) return OPE_UNIMPLEMENTED;
  return attempt(
    () =>
      void enc.init({
        mappingFamily: family,
        streams,
        coupledStreams: coupled_streams,
        mapping: mapping.subarray(0, enc.channels),
      }),
  );
}

/** @internal Runs a step of a stream that has not been drained. */
export function step(
  enc: OggOpusEnc | null,
  action: (encoder: Encoder, ogg: OpusPacketEncoder) => number | undefined,
): number {
  if (!isEncoder(enc) || !enc.ogg) return OPE_BAD_ARG;
  const { ogg } = enc;
  if (enc.failure) return enc.failure;
  return enc.draining ? OPE_TOO_LATE : attempt(() => action(enc, ogg)) || enc.failure;
}

function write(enc: OggOpusEnc | null, pcm: Int16Array | Float32Array, type: string, frames: number): number {
  return step(enc, (encoder, ogg) => {
    if (arrayType(pcm) !== type || !inRange(frames, 0, pcm.length / encoder.channels)) return OPE_BAD_ARG;
    return void encoder.write(ogg, pcm.subarray(0, frames * encoder.channels));
  });
}

export function ope_encoder_write(
  enc: OggOpusEnc | null,
  pcm: Int16Array,
  samples_per_channel: number,
): number {
  return write(enc, pcm, 'Int16Array', samples_per_channel);
}

export function ope_encoder_write_float(
  enc: OggOpusEnc | null,
  pcm: Float32Array,
  samples_per_channel: number,
): number {
  return write(enc, pcm, 'Float32Array', samples_per_channel);
}

/** Puts a page in `page[0]` and returns 1, or returns 0 if there is none. */
export function ope_encoder_get_page(
  enc: OggOpusEnc | null,
  page: Uint8Array[],
  len: IntPointer | null,
  flush: number | boolean,
): number {
  if (!isEncoder(enc) || !Array.isArray(page)) return OPE_BAD_ARG;
  if (flush && enc.pages) enc.flush();
  const next = enc.pages?.shift();
  if (!next) return 0;
  page[0] = next;
  report(len, next.length);
  return 1;
}

export function ope_encoder_flush_header(enc: OggOpusEnc | null): number {
  return step(enc, (encoder) =>
    encoder.links.length > 1 || encoder.links[0].pages ? OPE_TOO_LATE : encoder.startLink() && OPE_OK,
  );
}

export function ope_encoder_drain(enc: OggOpusEnc | null): number {
  return step(enc, (encoder, ogg) => {
    encoder.draining = true;
    return void ogg.end();
  });
}

/** @internal */
export function continueIn(
  enc: OggOpusEnc | null,
  comments: OggOpusComments | null,
  open: (encoder: Encoder) => Receiver | number,
): number {
  return step(enc, (encoder, ogg) => {
    const list = listOf(comments);
    const receiver = list ? open(encoder) : OPE_BAD_ARG;
    return typeof receiver === 'number' ? receiver : void encoder.continueIn(ogg, receiver, list ?? []);
  });
}

export function ope_encoder_chain_current(enc: OggOpusEnc | null, comments: OggOpusComments | null): number {
  return continueIn(enc, comments, ({ links }) => links[links.length - 1].receiver);
}

export function ope_encoder_continue_new_callbacks(
  enc: OggOpusEnc | null,
  user_data: unknown,
  comments: OggOpusComments | null,
): number {
  return continueIn(
    enc,
    comments,
    ({ receiverFor, pages, links }) => receiverFor?.(user_data) ?? (pages ? links[0].receiver : OPE_BAD_ARG),
  );
}

export function ope_encoder_destroy(enc: OggOpusEnc | null): void {
  if (isEncoder(enc)) enc.dispose();
}
