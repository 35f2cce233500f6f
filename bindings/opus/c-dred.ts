// Deep redundancy needs neural weights that this build leaves out. These answer as such a libopus does.

import { type ErrorPointer, report } from '../c-values.js';
import { OPUS_OK, OPUS_UNIMPLEMENTED } from './constants.js';

export interface opus_dred_decoder_t {
  readonly kind: 'dred decoder';
}

type Unimplemented = (...args: unknown[]) => number;

const unimplemented: Unimplemented = () => OPUS_UNIMPLEMENTED;

export const opus_dred_decoder_ctl: Unimplemented = unimplemented;
export const opus_dred_parse: Unimplemented = unimplemented;
export const opus_dred_process: Unimplemented = unimplemented;
export const opus_decoder_dred_decode: Unimplemented = unimplemented;
export const opus_decoder_dred_decode_float: Unimplemented = unimplemented;

/** Without a model, the C state is three integers. */
export function opus_dred_decoder_get_size(): number {
  return 12;
}

export function opus_dred_decoder_create(error?: ErrorPointer): opus_dred_decoder_t {
  report(error, OPUS_OK);
  return { kind: 'dred decoder' };
}

export function opus_dred_decoder_init(_dec: opus_dred_decoder_t | null): number {
  return OPUS_OK;
}

export function opus_dred_decoder_destroy(_dec: opus_dred_decoder_t | null): void {}

export function opus_dred_get_size(): number {
  return 0;
}

export function opus_dred_alloc(error?: ErrorPointer): null {
  report(error, OPUS_UNIMPLEMENTED);
  return null;
}

export function opus_dred_free(_dred: null): void {}
