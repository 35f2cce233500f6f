import { CodecError } from '../../../bindings/error.js';
import { Lc3Config } from '../../codecs/lc3/config.js';
import { Lc3Decoder } from '../../codecs/lc3/decoder.js';
import { LC3_FRAMING, type Lc3Header, lc3plusFeatureOf, readLc3Header } from '../../containers/lc3-file.js';
import type { Task } from '../../containers/task.js';
import type { Reading } from '../format.js';
import type { Track } from '../track.js';
import { fromHeader, openFrames } from './frame-track.js';

/** The codec itself gives a higher rate of its own family, as liblc3's decoder does. */
export function lc3Track(reading: Reading, header: Lc3Header): Task<Track> {
  const { sampleRate, channels, frameDurationMs, highResolution } = header;
  const options = { sampleRate, channels, frameDurationMs, highResolution };
  const wanted = reading.options.sampleRate ?? 0;
  const pcmSampleRate = fromHeader(() => new Lc3Config(options)).pcmSampleRates.includes(wanted)
    ? wanted
    : sampleRate;
  const file = { format: 'lc3', codec: 'lc3', header, framing: LC3_FRAMING, sampleRate: pcmSampleRate };
  return openFrames(reading, file, () => new Lc3Decoder({ ...options, pcmSampleRate }));
}

/** Takes plain LC3 only. */
export function* openLc3(reading: Reading): Task<Track> {
  const header = yield* readLc3Header(reading.reader);
  const feature = lc3plusFeatureOf(header);
  if (feature)
    throw new CodecError(
      'unsupported',
      `This is an LC3plus file with ${feature}. Use convert or LC3plus for it.`,
    );
  return yield* lc3Track(reading, header);
}
