// What can be told of Theora's packets and granule positions without a decoder.

import { checkBytes } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { checkGranule } from '../../core/granule.js';
import { type FramePlace, isKeyFrame, placeOf, readTheoraHead, secondsOf, type TheoraInfo } from './head.js';

/** Reads the first header. */
export function readTheoraInfo(packet: BytesLike): TheoraInfo {
  return readTheoraHead(checkBytes('The packet', packet));
}

export function isTheoraHeader(packet: BytesLike): boolean {
  return checkBytes('The packet', packet)[0] >= 0x80;
}

export function isTheoraKeyFrame(packet: BytesLike): boolean {
  return isKeyFrame(checkBytes('The packet', packet));
}

/** The frame that a granule position stands for, and when it starts and stops being shown. */
export function readTheoraGranule(
  info: TheoraInfo,
  granule: bigint | number,
): FramePlace & { readonly timeSeconds: number; readonly endSeconds: number } {
  if (!info?.version) throw wrongArgument('info', "a decoder's or an encoder's info", info);
  if (checkGranule(granule) < 0n) throw wrongArgument('granule', '0 or more', granule);
  const place = placeOf(info, BigInt(granule));
  return {
    ...place,
    timeSeconds: secondsOf(info, place.frame),
    endSeconds: secondsOf(info, place.frame + 1),
  };
}
