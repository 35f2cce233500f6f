import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { JitterBuffer, Mixer, MixerInput, RtpPacketizer } from 'timbrel/rtp';
import { framesOf } from '../framing.mjs';

const STREAMS = 50;
const FORMAT = { sampleRate: 48000 };

/**
 * Each stream has the same talk, from a place and with losses of its own. Gives how many would fill one core.
 * @param {{ rounds: number }} settings
 * @param {Uint8Array} input
 */
export function streamsInRealTime({ rounds }, input) {
  const encoder = new OpusEncoder({
    ...FORMAT,
    application: 'voip',
    bitrate: 24000,
    fec: true,
    packetLossPercent: 5,
  });
  const talk = framesOf(input, 960).map((frame) => encoder.encode(frame));
  const ticks = Math.min(talk.length, 250);
  const block = new Float32Array(960);
  const mixer = new Mixer(FORMAT);
  const times = Array.from({ length: rounds + 1 }, () => {
    const streams = Array.from({ length: STREAMS }, (_, index) => {
      const packetizer = new RtpPacketizer({ codec: 'opus' });
      const decoder = new OpusDecoder(FORMAT);
      const sent = Array.from({ length: ticks }, (_, i) =>
        packetizer.push(talk[(i + 29 * index) % talk.length]),
      );
      return { decoder, sent, buffer: new JitterBuffer({ codec: 'opus', decoder }), level: new MixerInput() };
    });
    const start = performance.now();
    for (let tick = 0; tick < ticks; tick++) {
      for (const [index, { sent, buffer, level }] of streams.entries()) {
        if ((tick + index) % 20 !== 0) for (const packet of sent[tick]) buffer.push(packet, 20 * tick);
        buffer.readInto(block, 20 * tick);
        mixer.add(block, level);
      }
      mixer.readInto(block);
    }
    const milliseconds = performance.now() - start;
    for (const { decoder } of streams) decoder.dispose();
    return milliseconds;
  });
  return [(STREAMS * 20 * ticks) / Math.min(...times)];
}
