// The lines of --save-range: for each stream of a packet, its frames, its mode and the coder's final range.

import { ctl, streamOf } from '../../../../bindings/opus/c-ctl.js';
import type { Handle } from '../../../../bindings/opus/c-handle.js';
import {
  bandwidthIndex,
  frameSamples,
  isCelt,
  packetSamples,
  parsePacket,
} from '../../../../bindings/opus/packet.js';
import { OPUS_GET_FINAL_RANGE_REQUEST } from '../../../../bindings/opus/requests.js';
import type { Sink } from '../../../io/sink.js';
import { withOutput } from '../../files.js';

export class RangeLog {
  #lines = '';
  readonly #sink: Sink;

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  /** `coder` has just coded the packet. */
  add(packet: Uint8Array, coder: Handle, streams: number): void {
    const fields = [`${packetSamples(packet)}, ${packet.length}`];
    const range = new Uint32Array(1);
    for (let index = 0, rest = packet; index < streams; index++) {
      const layout = parsePacket(rest, index < streams - 1);
      if (typeof layout === 'string') break;
      const stream = streamOf(coder, index);
      ctl(stream, stream?.kind ?? '', [OPUS_GET_FINAL_RANGE_REQUEST, range]);
      const [toc] = rest;
      const mode = [
        isCelt(toc) ? 'MDCT' : toc >= 0x60 ? 'HYB' : 'LP',
        ['NB', 'MB', 'WB', 'SWB', 'FB'][bandwidthIndex(toc)],
        toc & 4 ? 'S' : 'M',
      ];
      fields.push(
        `[[${[layout.payloadStart, ...layout.sizes].join(', ')}], ${mode.join(', ')}, ${frameSamples(toc)}, ${range[0]}]`,
      );
      rest = rest.subarray(layout.length);
    }
    this.#lines += `${fields.join(', ')}\n`;
  }

  async flush(): Promise<void> {
    const bytes = Buffer.from(this.#lines);
    this.#lines = '';
    await this.#sink.write(bytes);
  }
}

export function withRangeLog(
  path: string | undefined,
  use: (log?: RangeLog) => Promise<void>,
): Promise<void> {
  if (path === undefined) return use();
  return withOutput({ path }, async (output) => {
    const log = new RangeLog(output);
    await use(log);
    await log.flush();
  });
}
