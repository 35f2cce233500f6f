// timbrel/wav: WAV files in memory, with no waiting.

import { CodecError, wrongArgument } from '../bindings/error.js';
import { bytesOf } from '../bindings/typed-arrays.js';
import { memorySource } from './containers/byte-reader.js';
import { runSync } from './containers/task.js';
import { isWav } from './containers/wav/read.js';
import { type DecodedAudio, decodeFile } from './files/decode.js';
import { checkEncodeOptions, encodeToBytes } from './files/encode.js';
import type { DecodeOptions, EncodeOptions } from './files/format.js';
import { openWav, wav } from './files/formats/wav.js';
import type { AudioInput } from './files/memory-track.js';
import { checkDecodeOptions } from './files/open.js';

export * from './common.js';

export type WavOptions = Pick<EncodeOptions, 'bits' | 'dither' | 'tags' | 'sampleRate' | 'channels'>;

export function decodeWav(
  file: ArrayBufferView | ArrayBufferLike,
  options: DecodeOptions = {},
): DecodedAudio {
  const bytes = bytesOf(file);
  if (!bytes) throw wrongArgument('The file', 'a Uint8Array or an ArrayBuffer', file);
  checkDecodeOptions(options);
  if (!isWav(bytes))
    throw new CodecError('invalid-data', 'This is no WAV file. For other formats, use decodeAudio.');
  return runSync(decodeFile(memorySource(bytes), openWav, options));
}

export function encodeWav(audio: AudioInput, options: WavOptions = {}): Uint8Array<ArrayBuffer> {
  checkEncodeOptions(options);
  return runSync(encodeToBytes(audio, wav, { ...options, format: 'wav' }));
}
