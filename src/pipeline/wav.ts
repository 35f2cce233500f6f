// The functions of timbrel/wav. They run the pipeline on WAV and PCM alone, which needs no waiting.

import { CodecError, wrongArgument } from '../../bindings/error.js';
import { overrideOptions } from '../../bindings/options.js';
import { bytesOf } from '../../bindings/typed-arrays.js';
import { pcmEncoding } from '../codecs/pcm/packet-encoder.js';
import { openPcmStream } from '../codecs/pcm/stream.js';
import { runSync, wait } from '../core/task.js';
import type { DecodeOptions } from '../formats/format.js';
import { openRaw } from '../formats/raw/raw-demuxer.js';
import { isWav } from '../formats/signatures.js';
import { openWav } from '../formats/wav/wav-demuxer.js';
import { wavFormat } from '../formats/wav/wav-muxer.js';
import { memorySource } from '../io/byte-reader.js';
import { type DecodedAudio, decodeFile } from './decode.js';
import { encodeToBytes } from './encode.js';
import type { WritableFormat } from './file-encoder.js';
import { type AudioInput, memoryTrack } from './memory-track.js';
import { checkDecodeOptions } from './open.js';
import { checkEncodeOptions, type EncodeOptions } from './options.js';

export type WavOptions = Pick<EncodeOptions, 'bits' | 'dither' | 'tags' | 'sampleRate' | 'channels'>;

/** @internal */
export const WAV: WritableFormat = { muxer: wavFormat, encoder: pcmEncoding };

/** Decodes a WAV file, or raw PCM with the `raw` option, that is in memory. */
export function decodeWav(
  file: ArrayBufferView | ArrayBufferLike,
  options: DecodeOptions = {},
): DecodedAudio {
  const bytes = bytesOf(file);
  if (!bytes) throw wrongArgument('The file', 'a Uint8Array or an ArrayBuffer', file);
  options = checkDecodeOptions(options);
  const isRaw = options.raw !== undefined;
  if (!isRaw && !isWav(bytes))
    throw new CodecError('invalid-data', 'This is no WAV file. For other formats, use decodeAudio.');
  return runSync(
    decodeFile(
      memorySource(bytes),
      { openDemuxer: isRaw ? openRaw : openWav, openStream: (config) => wait(openPcmStream(config)) },
      { options, measures: false },
    ),
  );
}

/** Encodes audio to the bytes of a WAV file. */
export function encodeWav(audio: AudioInput, options: WavOptions = {}): Uint8Array<ArrayBuffer> {
  const watched = overrideOptions(checkEncodeOptions(options), { format: 'wav' });
  return runSync(encodeToBytes(memoryTrack(audio), WAV, watched));
}
