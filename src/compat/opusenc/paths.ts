// The functions of opusenc.h that take a path, for a host's ways to read and write one.

import type { ErrorPointer } from '../../../bindings/c-values.js';
import { type OggOpusComments, ope_comments_add_picture_from_memory } from './comments.js';
import { OPE_CANNOT_OPEN } from './constants.js';
import type { OggOpusEnc, Receiver } from './encoder.js';
import { continueIn, create } from './functions.js';

type Path = string | URL;

export interface PathFunctions {
  ope_comments_add_picture(
    comments: OggOpusComments | null,
    filename: Path,
    picture_type: number,
    description?: string | null,
  ): number;
  /** The file appears when its stream has ended, or the encoder is destroyed. */
  ope_encoder_create_file(
    path: Path,
    comments: OggOpusComments | null,
    rate: number,
    channels: number,
    family: number,
    error?: ErrorPointer,
  ): OggOpusEnc | null;
  ope_encoder_continue_new_file(enc: OggOpusEnc | null, path: Path, comments: OggOpusComments | null): number;
}

/** Both give null if they fail. */
export function pathFunctions(
  read: (path: Path) => Uint8Array | null,
  write: (path: Path) => Receiver | null,
): PathFunctions {
  return {
    ope_comments_add_picture(comments, filename, picture_type, description) {
      const data = read(filename);
      return data
        ? ope_comments_add_picture_from_memory(comments, data, data.length, picture_type, description)
        : OPE_CANNOT_OPEN;
    },
    ope_encoder_create_file: (path, comments, rate, channels, family, error) =>
      create(() => write(path), comments, rate, channels, family, error),
    ope_encoder_continue_new_file: (enc, path, comments) =>
      continueIn(enc, comments, () => write(path) ?? OPE_CANNOT_OPEN),
  };
}
