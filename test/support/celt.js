import * as celt from 'timbrel/celt';
import { expect } from 'vitest';

/** Settings below 0 are left at their defaults. `step` is a frame size below the mode's. */
export function encodeWithCNames(settings, pcm) {
  const { sampleRate, channels, frameSize, step = frameSize, bytes } = settings;
  const encoder = celt.celt_encoder_create(celt.celt_mode_create(sampleRate, frameSize), channels);
  for (const [request, value] of [
    [celt.CELT_SET_VBR_RATE, settings.vbrRate],
    [celt.CELT_SET_COMPLEXITY, settings.complexity],
    [celt.CELT_SET_PREDICTION, settings.prediction],
    [celt.CELT_SET_START_BAND, settings.startBand],
  ])
    if (value >= 0) expect(celt.celt_encoder_ctl(encoder, request(value))).toBe(celt.CELT_OK);
  const [packets, packet] = [[], new Uint8Array(bytes)];
  const resynthesis = new Int16Array(pcm.length - (pcm.length % (step * channels)));
  for (let at = 0; at < resynthesis.length; at += step * channels) {
    const length = celt.celt_encode_resynthesis(
      encoder,
      pcm.subarray(at),
      resynthesis.subarray(at),
      step,
      packet,
      bytes,
    );
    packets.push(packet.slice(0, length));
  }
  celt.celt_encoder_destroy(encoder);
  return { packets, resynthesis };
}
