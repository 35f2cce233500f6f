// timbrel/wav: WAV files in memory, with no waiting.

import { CodecError, wrongArgument } from '../bindings/error.js';
import { overrideOptions } from '../bindings/options.js';
import { bytesOf } from '../bindings/typed-arrays.js';
import { memorySource } from './containers/byte-reader.js';
import { runSync, wait } from './containers/task.js';
import { isWav } from './containers/wav/read.js';
import { type DecodedAudio, decodeFile } from './files/decode.js';
import { checkEncodeOptions, encodeToBytes } from './files/encode.js';
import type { DecodeOptions, EncodeOptions } from './files/format.js';
import { rawTrack } from './files/formats/plain-pcm.js';
import { openWav, wav } from './files/formats/wav.js';
import { type AudioInput, memoryTrack } from './files/memory-track.js';
import { checkDecodeOptions } from './files/open.js';

export * from './common.js';

export type WavOptions = Pick<EncodeOptions, 'bits' | 'dither' | 'tags' | 'sampleRate' | 'channels'>;

export function decodeWav(
  file: ArrayBufferView | ArrayBufferLike,
  options: DecodeOptions = {},
): DecodedAudio {
  const bytes = bytesOf(file);
  if (!bytes) throw wrongArgument('The file', 'a Uint8Array or an ArrayBuffer', file);
  options = checkDecodeOptions(options);
  const { raw } = options;
  if (raw === undefined && !isWav(bytes))
    throw new CodecError('invalid-data', 'This is no WAV file. For other formats, use decodeAudio.');
  return runSync(
    decodeFile(
      memorySource(bytes),
      raw === undefined ? openWav : (reading) => wait(rawTrack(reading, raw)),
      options,
    ),
  );
}

export function encodeWav(audio: AudioInput, options: WavOptions = {}): Uint8Array<ArrayBuffer> {
  options = checkEncodeOptions(options);
  return runSync(encodeToBytes(memoryTrack(audio), wav, overrideOptions(options, { format: 'wav' })));
}
