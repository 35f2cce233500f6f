import { CodecError } from '../../../bindings/error.js';
import { opusHeaderOf } from '../../codecs/opus/head.js';
import { Repacketizer } from '../../codecs/opus/repacketizer.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import type { Warn } from '../../core/warnings.js';

/** Serves the `packetDurationMs` option, through all the links of a file. */
export class Repacketizing {
  readonly #durationMs: number;
  readonly #warn: Warn;
  #current: Repacketizer;

  constructor(durationMs: number, config: CodecConfig, warn: Warn) {
    [this.#durationMs, this.#warn] = [durationMs, warn];
    this.#current = this.#createFor(config);
  }

  push(packets: readonly Packet[]): Packet[] {
    return packets.flatMap((packet) => {
      const rest = packet.config ? this.flush() : [];
      if (packet.config) this.#current = this.#createFor(packet.config);
      return [...rest, ...this.#current.push(packet)];
    });
  }

  flush(): Packet[] {
    return this.#current.flush();
  }

  #createFor(config: CodecConfig): Repacketizer {
    if (config.codec === 'opus')
      return new Repacketizer(this.#durationMs, opusHeaderOf(config).streams, this.#warn);
    throw new CodecError(
      'unsupported',
      `Only Opus packets can be split or joined to packetDurationMs, and these are ${config.codec}.`,
    );
  }
}
