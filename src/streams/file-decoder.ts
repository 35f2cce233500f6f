import type { PcmFormat } from '../codecs/pcm-layout.js';
import { run } from '../containers/task.js';
import type { Warn } from '../containers/warnings.js';
import { ConvertedTrack } from '../files/converted-track.js';
import type { DecodeOptions } from '../files/format.js';
import { checkDecodeOptions, openFile } from '../files/open.js';
import { checkCallback, type LongCallOptions } from '../files/pacer.js';
import { type AudioChunk, AudioReader } from '../files/reader.js';
import { openTrack } from '../files/registry.js';
import { streamSource } from '../files/sources/stream.js';
import type { Track } from '../files/track.js';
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
    const adapt = (track: Track, warn: Warn) =>
      (sampleRate ?? channels ?? bytes) === undefined
        ? track
        : new ConvertedTrack(track, { sampleRate, channels }, warn);
    super(async function* (parts, pace) {
      const file = await run(openFile(streamSource(parts), openTrack, { options, measures: false, adapt }));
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
