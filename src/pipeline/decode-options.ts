// Checks the options of the calls that read, and holds a file to the limits among them.

import { checkBoolean, checkChoice, checkInteger, MAX_CHANNELS } from '../../bindings/checks.js';
import { watchOptions } from '../../bindings/options.js';
import type { Conversion } from '../core/codec.js';
import { checkLimit, checkStoredFormat, limitOf, MAX_SAMPLE_RATE } from '../core/limits.js';
import type { Metadata } from '../core/metadata.js';
import type { CodecConfig } from '../core/packet.js';
import { rangeOf } from '../core/range.js';
import type { Warn } from '../core/warnings.js';
import type { DecodeOptions } from '../formats/format.js';

export function checkConversion({ sampleRate, channels }: Conversion): void {
  if (sampleRate !== undefined) checkInteger('sampleRate', sampleRate, 1, MAX_SAMPLE_RATE);
  if (channels !== undefined) checkInteger('channels', channels, 1, MAX_CHANNELS);
}

/** Returns the options to read from. `openPacketFile` warns of those that the file had no use for. */
export function checkDecodeOptions<Options extends DecodeOptions>(options: Options): Options {
  const watched = watchOptions(options, ['sampleRate', 'channels', 'raw', 'g192', 'lc3plus', 'pkt', 'gain']);
  checkBoolean('pkt', options.pkt ?? false);
  checkBoolean('lc3plus', options.lc3plus ?? false);
  checkChoice('gain', options.gain ?? 'header', ['header', 'track', 'album', 'none']);
  checkConversion(options);
  rangeOf(options);
  return watched;
}

/** Each of these throws if a file is beyond the limits that the caller has set. */
interface LimitChecks {
  readonly maxSeconds: number;
  checkStream(config: CodecConfig, metadata: Metadata): void;
  /** `seconds` count from the start of the file, and only those in the range that was asked for matter. `isAll` says that the file ends there. */
  checkSeconds(seconds: number, isAll?: boolean): void;
}

export function limitChecks(options: DecodeOptions, warn: Warn): LimitChecks {
  const range = rangeOf(options);
  const [maxSeconds, maxChannels, maxRate, maxPicture] = (
    ['maxDurationSeconds', 'maxChannels', 'maxSampleRate', 'maxPictureBytes'] as const
  ).map((name) => limitOf(options, name));
  return {
    maxSeconds,
    checkStream({ sampleRate, channels }, { pictures }) {
      checkStoredFormat(sampleRate, channels);
      checkLimit(channels, 'channels', 'maxChannels', maxChannels);
      checkLimit(sampleRate, 'samples a second', 'maxSampleRate', maxRate);
      for (const { data } of pictures)
        checkLimit(data.length, 'bytes in a picture', 'maxPictureBytes', maxPicture);
    },
    checkSeconds(seconds, isAll) {
      const wanted = Math.min(seconds, range?.end ?? seconds) - (range?.start ?? 0);
      checkLimit(wanted - 1e-9, 'seconds of audio', 'maxDurationSeconds', maxSeconds);
      if (isAll && range && range.start >= seconds)
        warn(`The audio ends at ${+seconds.toFixed(3)} s, before the start that was asked for.`);
    },
  };
}
