// Writes MP4 as fragments, which leave as they fill and play while they arrive.

import type { Field } from '../../core/bytes.js';
import type { Metadata } from '../../core/metadata.js';
import type { Muxer } from '../../core/muxer.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import { UserData } from './metadata-writer.js';
import { writeInitSegment, writeMediaSegment } from './segments.js';

export class FragmentMuxer implements Muxer {
  readonly #config: CodecConfig;
  readonly #userData: Field;
  readonly #fragmentFrames: number;
  #fragments = 0;
  /** The packets of the fragment that is being filled, its start in the media, and its duration. */
  #packets: Packet[] = [];
  #start = 0;
  #frames = 0;

  /** MediaSource refuses a track of text, so the chapters are only in Nero's list. */
  constructor(config: CodecConfig, metadata: Metadata, fragmentMs: number) {
    this.#config = config;
    this.#userData = new UserData(metadata).write();
    this.#fragmentFrames = (fragmentMs * config.sampleRate) / 1000;
  }

  header(length: number | undefined): Uint8Array {
    return writeInitSegment(this.#config, length, this.#userData);
  }

  write(packets: readonly Packet[]): Uint8Array[] {
    const fragments: Uint8Array[] = [];
    for (const packet of packets) {
      if (packet.duration === 0) continue;
      // The packet's bytes may be part of a buffer that is used again.
      this.#packets.push({ ...packet, data: new Uint8Array(packet.data) });
      this.#frames += packet.duration;
      if (this.#frames + packet.duration > this.#fragmentFrames) fragments.push(...this.flush());
    }
    return fragments;
  }

  flush(): Uint8Array[] {
    if (this.#packets.length === 0) return [];
    const fragment = writeMediaSegment(this.#config, this.#packets, ++this.#fragments, this.#start);
    [this.#packets, this.#start, this.#frames] = [[], this.#start + this.#frames, 0];
    return [fragment];
  }

  end(): Uint8Array[] {
    return this.flush();
  }
}
