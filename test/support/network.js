// A network in simulated time, between a sender and a jitter buffer.

import { JitterBuffer, RtpPacketizer } from 'timbrel/rtp';
import { seeded } from './signals.js';

/**
 * `packetAt(i)` gives the sender's packets, which last `frameMs`. `fate(ms, random)` gives the delays with which one
 * arrives: none if it is lost. `onBlock` gets each block that is read, its time, and the buffer.
 */
export function simulate({
  codec = 'opus',
  decoder,
  packetAt,
  frameMs = 20,
  seconds,
  driftPpm = 0,
  fate,
  blockMs = 20,
  onBlock,
  sender = {},
  receiver,
}) {
  const random = seeded(77);
  const packetizer = new RtpPacketizer({
    codec,
    sequence: 65000,
    timestamp: 2 ** 32 - 100_000,
    ssrc: 1,
    ...sender,
  });
  const buffer = new JitterBuffer({ codec, decoder, ...receiver });
  const block = new Float32Array((decoder.channels * decoder.sampleRate * blockMs) / 1000);
  const period = frameMs * (1 - driftPpm / 1e6);
  let flying = [];
  for (let now = 0, sent = 0; now < 1000 * seconds; now += blockMs) {
    for (; (sent + 1) * period <= now; sent++) {
      const at = (sent + 1) * period;
      for (const bytes of packetizer.push(packetAt(sent)))
        for (const delay of fate(at, random)) flying.push({ bytes, at: at + delay });
    }
    flying.sort((a, b) => a.at - b.at);
    for (const { bytes, at } of flying) if (at <= now) buffer.push(bytes, at);
    flying = flying.filter(({ at }) => at > now);
    buffer.readInto(block, now);
    onBlock?.(block, now, buffer);
  }
  return buffer.stats;
}

/** Loses a share of the packets, and delays the others by up to `jitterMs`. */
export const lossy = (loss, jitterMs) => (_, random) =>
  Math.abs(random()) < loss ? [] : [jitterMs * Math.abs(random())];

/** A vowel that never stops, but swells and glides enough for SILK to take it as speech and give it FEC. */
export function warble(sampleRate, seconds) {
  return Float32Array.from({ length: sampleRate * seconds }, (_, i) => {
    const turn = (2 * Math.PI * i) / sampleRate;
    const phase = 160 * turn + 20 * Math.sin(2 * turn);
    return (
      (0.16 + 0.13 * Math.sin(5 * turn)) * (Math.sin(phase) + Math.sin(3 * phase) + Math.sin(5 * phase) / 2)
    );
  });
}
