import { CodecError } from '../../bindings/error.js';
import { type AudioInput, planesOf } from '../pipeline/memory-track.js';

/** Takes what `decodeAudio` gives. No audio becomes one silent sample, as a buffer cannot be empty. */
export function toAudioBuffer(audio: AudioInput): AudioBuffer {
  const planes = planesOf(audio);
  const { sampleRate } = audio;
  if (typeof AudioBuffer !== 'function')
    throw new CodecError('unsupported', 'Only a page in a browser has AudioBuffer.');
  try {
    const buffer = new AudioBuffer({
      sampleRate,
      numberOfChannels: planes.length,
      length: planes[0].length || 1,
    });
    for (const [channel, plane] of planes.entries()) buffer.getChannelData(channel).set(plane);
    return buffer;
  } catch (cause) {
    throw new CodecError(
      'unsupported',
      `This browser has no AudioBuffer of ${planes[0].length} samples in ${planes.length} channels at ${sampleRate} Hz. ` +
        'Decode with a sampleRate from 8000 to 96000 and up to 32 channels.',
      { cause },
    );
  }
}
