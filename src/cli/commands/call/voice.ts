// The audio of a call. Every 20 ms it sends a frame, and plays the sum of the others'.

import { OpusDecoder } from '../../../codecs/opus/decoder.js';
import { OpusEncoder } from '../../../codecs/opus/encoder.js';
import { Mixer, MixerInput } from '../../../pcm/mixer.js';
import { JitterBuffer } from '../../../rtp/jitter-buffer.js';
import { RtpPacketizer } from '../../../rtp/packetizer.js';
import { FRAME_MS, FRAME_SIZE, SAMPLE_RATE, type VoiceInput } from './inputs.js';
import { encodeAudio } from './messages.js';
import type { VoiceOutput } from './outputs.js';
import type { Peer } from './peer.js';

export const [MIN_BITRATE, MAX_BITRATE] = [6000, 256_000];
/** After a longer stall, as of a laptop that slept, the missed frames are not made up for. */
const MAX_CATCH_UP_MS = 2000;
/** Loss is averaged over about this many seconds. */
const LOSS_SECONDS = 4;

export interface Speaker {
  readonly decoder: OpusDecoder;
  readonly buffer: JitterBuffer;
  readonly input: MixerInput;
  counted: { readonly packets: number; readonly lost: number };
}

export class Voice {
  readonly encoder: OpusEncoder;
  readonly microphone: MixerInput = new MixerInput();
  readonly speakers: Map<Peer, Speaker> = new Map();
  input: VoiceInput | undefined;
  output: VoiceOutput | undefined;
  /** Gets all voices, with the own one. */
  onFrame: ((frame: Float32Array) => void) | undefined;
  frames = 0;
  /** Those that were made more than a frame after their time. */
  lateFrames = 0;
  readonly #packetizer = new RtpPacketizer({ codec: 'opus' });
  readonly #mixers = Array.from({ length: 3 }, () => new Mixer({ sampleRate: SAMPLE_RATE }));
  readonly #own = new Float32Array(FRAME_SIZE);
  readonly #other = new Float32Array(FRAME_SIZE);
  readonly #heard = new Int16Array(FRAME_SIZE);
  #hasListeners = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(bitrate: number, complexity: number) {
    this.encoder = new OpusEncoder({
      sampleRate: SAMPLE_RATE,
      application: 'voip',
      bitrate,
      complexity,
      fec: true,
      maxPacketBytes: 1000,
    });
  }

  add(peer: Peer): void {
    const decoder = new OpusDecoder({ sampleRate: SAMPLE_RATE });
    const buffer = new JitterBuffer({ codec: 'opus', decoder });
    this.speakers.set(peer, { decoder, buffer, input: new MixerInput(), counted: buffer.stats });
    this.#hasListeners = true;
  }

  remove(peer: Peer): void {
    this.speakers.get(peer)?.decoder.dispose();
    this.speakers.delete(peer);
  }

  /** Makes `count` frames, each at its time, unless it is stopped first. */
  start(count: number, onEnd: () => void): void {
    let due = performance.now();
    const tick = () => {
      const behind = performance.now() - due;
      if (behind > MAX_CATCH_UP_MS) {
        // The timestamps follow the clock, so that the others hear a pause and not a sender that has fallen behind.
        this.#packetizer.skip(behind);
        due += behind;
      }
      if (behind > FRAME_MS) this.lateFrames++;
      this.#frame(due);
      // A microphone has a clock of its own, which the speakers most likely share.
      const backlog = this.input?.backlog ?? 1.5;
      due += FRAME_MS * (1 + (backlog < 1 ? 0.002 : backlog > 3 ? -0.002 : 0));
      if (++this.frames >= count) onEnd();
      else this.#timer = setTimeout(tick, due - performance.now());
    };
    tick();
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #frame(now: number): void {
    const [own, others, all] = this.#mixers;
    const spoken = this.input?.waits && !this.#hasListeners ? undefined : this.input?.take();
    own.add(spoken ?? this.#own.fill(0), this.microphone);
    own.readInto(this.#own);
    const isSent = spoken && !this.microphone.muted && this.speakers.size > 0;
    const packets = isSent
      ? this.#packetizer.push(this.encoder.encode(this.#own))
      : this.#packetizer.skip(FRAME_MS);
    for (const message of packets.map(encodeAudio))
      for (const { link } of this.speakers.keys()) link.send(message);

    for (const { buffer, input } of this.speakers.values()) {
      buffer.readInto(this.#other, now);
      others.add(this.#other, input);
    }
    others.readInto(this.#heard);
    this.output?.write(this.#heard);
    if (this.frames % (1000 / FRAME_MS) === 0) this.#countLoss();
    if (!this.onFrame) return;
    all.add(this.#own);
    all.add(this.#heard);
    all.readInto(this.#other);
    this.onFrame(this.#other);
  }

  /** The encoder adds as much FEC as the worst link needs. */
  #countLoss(): void {
    let worst = 0;
    for (const [peer, speaker] of this.speakers) {
      const { stats } = speaker.buffer;
      const lost = Math.max(stats.lost - speaker.counted.lost, 0);
      const share = lost && lost / (lost + stats.packets - speaker.counted.packets);
      peer.lossPercent += (100 * share - peer.lossPercent) / LOSS_SECONDS;
      speaker.counted = stats;
      worst = Math.max(worst, peer.state?.lossPercent ?? 0);
    }
    this.encoder.packetLossPercent = Math.round(worst);
  }
}
