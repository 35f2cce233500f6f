import { checkCallback, type LongCallOptions } from '../core/pacer.js';
import { run } from '../core/task.js';
import type { DecodeOptions } from '../formats/format.js';
import { streamSource } from '../io/sources/stream.js';
import type { PcmFormat } from '../pcm/pcm-layout.js';
import { checkDecodeOptions } from '../pipeline/decode-options.js';
import { ALL_READERS } from '../pipeline/detect.js';
import { openFile } from '../pipeline/open-track.js';
import { type AudioChunk, AudioReader } from '../pipeline/reader.js';
import { byteEncoder, type Output } from './pcm.js';
import { PulledStream } from './pulled.js';

export interface FileDecoderStreamOptions<Format = PcmFormat | undefined>
  extends DecodeOptions,
    LongCallOptions {
  /** Gives interleaved bytes of this format, with all links in the first's rate and channels. */
  readonly pcmFormat?: Format;
  /** Told of damage that is played through. By default it goes to the console. */
  readonly onWarning?: (message: string) => void;
}

/** From the bytes of any file that `decodeAudio` reads, to the chunks that `openAudio` gives. */
export class FileDecoderStream<Format extends PcmFormat | undefined = undefined> extends PulledStream<
  ArrayBufferView | ArrayBufferLike,
  Output<Format, AudioChunk>
> {
  constructor(options: FileDecoderStreamOptions<Format> = {}) {
    options = checkDecodeOptions(options);
    checkCallback('onWarning', options.onWarning);
    const { sampleRate, channels, onWarning = console.warn } = options;
    const bytes = byteEncoder(options.pcmFormat);
    const convert = () =>
      (sampleRate ?? channels ?? bytes) === undefined ? undefined : { sampleRate, channels };
    super(async function* (parts, pace) {
      const file = await run(
        openFile(streamSource(parts), ALL_READERS, { options, measures: false, pace, convert }),
      );
      const reader = new AudioReader(file);
      const totalSeconds = reader.info.durationSeconds;
      try {
        for (let doneSeconds = 0, told = 0; ; ) {
          const chunk = await reader.read();
          while (told < reader.warnings.length) onWarning(reader.warnings[told++]);
          if (!chunk) return;
          doneSeconds += chunk.channelData[0].length / chunk.sampleRate;
          await pace({ doneSeconds, totalSeconds });
          yield (bytes?.encode(chunk.channelData) ?? chunk) as Output<Format, AudioChunk>;
        }
      } finally {
        await reader.close();
      }
    }, options);
  }
}
