import { checkBytes } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import type { PacketOptions, PacketSizes } from './sizes.js';

/** Puts packets of one size together from a stream that is cut anywhere. */
export class PacketCutter {
  pendingBytes = 0;
  /** Absent unless the options state the size. */
  readonly #packet: Uint8Array | undefined;

  constructor(options: PacketOptions, { packetBytes }: PacketSizes) {
    if ((options.packetBytes ?? options.bitrate) !== undefined) this.#packet = new Uint8Array(packetBytes);
  }

  /** A packet is good only until `use` returns. */
  push<Result>(chunk: BytesLike, use: (packet: Uint8Array) => Result): Result[] {
    const bytes = checkBytes('The bytes', chunk);
    const packet = this.#packet;
    if (!packet) {
      throw new CodecError(
        'invalid-argument',
        'LC3 packets do not mark their ends, so push() needs the packetBytes or the bitrate option.',
      );
    }
    const results: Result[] = [];
    for (let start = 0; start < bytes.length; ) {
      const part = bytes.subarray(start, start + packet.length - this.pendingBytes);
      packet.set(part, this.pendingBytes);
      start += part.length;
      this.pendingBytes = (this.pendingBytes + part.length) % packet.length;
      if (this.pendingBytes === 0) results.push(use(packet));
    }
    return results;
  }
}
