// Looks up what can be written in the registry.

import { checkChoice, listOf } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import type { WritableFormat } from './file-encoder.js';
import type { EncodeOptions } from './options.js';
import { ENCODERS, WRITTEN_FORMATS } from './registry.js';

export type FormatName = EncodeOptions['format'];

export function formatNames(): FormatName[] {
  return Object.keys(WRITTEN_FORMATS) as FormatName[];
}

/** The format that each extension stands for. */
export function formatsByExtension(): Record<string, FormatName> {
  const formats: Record<string, FormatName> = {};
  for (const name of formatNames())
    for (const extension of WRITTEN_FORMATS[name].extensions) formats[extension] ??= name;
  return formats;
}

/** The codec that audio is encoded with under these options. */
export function codecOf({ format, codec }: Pick<EncodeOptions, 'format' | 'codec'>): string {
  return codec ?? WRITTEN_FORMATS[format].codecs[0];
}

/** Checks the `format` and `codec` options at once, and returns a function that loads the two. */
export function findWritable(
  options: Pick<EncodeOptions, 'format' | 'codec'>,
): () => Promise<WritableFormat> {
  const name = checkChoice('format', options.format, formatNames());
  const { codecs, load } = WRITTEN_FORMATS[name];
  const codec = checkChoice('codec', options.codec ?? codecs[0], codecs, ` in the ${name} format`);
  if (!Object.hasOwn(ENCODERS, codec))
    throw new CodecError(
      'unsupported',
      `Timbrel has no ${codec} encoder, and writes such packets only by copying them. It encodes ${listOf(Object.keys(ENCODERS))}.`,
    );
  return async () => {
    const [muxer, encoder] = await Promise.all([load(), ENCODERS[codec]()]);
    return { muxer, encoder };
  };
}
