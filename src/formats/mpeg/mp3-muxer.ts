// The muxer of MP3 files: an ID3v2 tag if there is anything to say, an info frame, and the frames of audio.

import { frameAt, frameBytes, headerAt, headerBytes, headerFor } from '../../codecs/mp3/frames.js';
import type { MpegHeader } from '../../codecs/mp3/head.js';
import { concat } from '../../core/bytes.js';
import type { Metadata } from '../../core/metadata.js';
import type { Muxer, MuxerFormat, MuxerSetup } from '../../core/muxer.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import { writeId3Tag } from '../../metadata/id3-tag-writer.js';
import { FrameTally, writeInfoFrame } from './info-frame-writer.js';
import { createLeadIn, type LeadIn } from './lead-in.js';
import { taggedFrames } from './tagged-frames.js';

class Mp3Muxer implements Muxer {
  readonly #config: CodecConfig;
  readonly #metadata: Metadata;
  readonly #leadIn: LeadIn;
  readonly #tally = new FrameTally();
  /** The first frame of audio, whose bitrate and mode the info frame takes. */
  #model: Uint8Array | undefined;
  #hasEnded = false;

  constructor({ config, metadata }: MuxerSetup<object>) {
    [this.#config, this.#metadata] = [config, metadata];
    this.#leadIn = createLeadIn(config.delay ?? 0, headerFor(config, 1).samples);
  }

  /**
   * A file gets its info frame at the end, when its size is known. A live stream gets one only if its length is known,
   * since players take one without a count for audio.
   */
  header(length: number | undefined, rewritable = false): Uint8Array {
    const tag = writeId3Tag(this.#metadata, (length ?? 0) / this.#config.sampleRate);
    if (length === undefined || (rewritable && !this.#hasEnded)) return tag;
    const model = this.#model ?? headerBytes(this.#config, 1);
    const tally = rewritable ? this.#tally : undefined;
    return concat([tag, writeInfoFrame(model, { delay: this.#leadIn.delay, length, tally })]);
  }

  write(packets: readonly Packet[]): Uint8Array[] {
    // The info frame's count follows from the length, so a frame that is all padding has no place.
    const frames = packets
      .filter(({ duration }) => duration > 0)
      .flatMap(({ data }) => this.#framesOf(data))
      .flatMap((frame) => this.#leadIn.push(frame));
    for (const frame of frames) this.#tally.add(frame, headerAt(frame, 0) as MpegHeader);
    return frames;
  }

  end(): Uint8Array[] {
    this.#hasEnded = true;
    return [];
  }

  /** A packet is one frame as a rule, but files that were remuxed from AVI have several in each. */
  #framesOf(packet: Uint8Array): Uint8Array[] {
    const { sampleRate } = this.#config;
    const frames: Uint8Array[] = [];
    for (
      let at = 0, header = frameAt(packet, 0, sampleRate);
      header;
      header = frameAt(packet, at, sampleRate)
    ) {
      const end = at + frameBytes(header, packet, at);
      const frame = packet.subarray(at, end);
      // A frame that was cut short is filled up, or else it would take the next one's header with it.
      frames.push(
        frame.length < header.bytes ? concat([frame, new Uint8Array(header.bytes - frame.length)]) : frame,
      );
      at = end;
    }
    this.#model ??= frames[0]?.slice();
    return frames;
  }
}

export const mp3Format: MuxerFormat = {
  options: ['tags', 'pictures', 'chapters'],
  // Layers I and II have no info frame.
  trims: (codec) => ({ start: codec === 'mp3', end: codec === 'mp3' }),
  trimsOnlyEnds: true,
  create: (setup) =>
    setup.config.codec === 'mp3' ? new Mp3Muxer(setup) : taggedFrames(setup, ({ data }) => [data]),
};
