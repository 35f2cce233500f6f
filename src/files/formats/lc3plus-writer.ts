import { Lc3plusConfig } from '../../codecs/lc3plus/config.js';
import { Lc3plusEncoder } from '../../codecs/lc3plus/encoder.js';
import type { Framing } from '../../containers/framing.js';
import { G192_FRAMING } from '../../containers/g192.js';
import { LC3_FRAMING, type Lc3Header, writeLc3Header } from '../../containers/lc3-file.js';
import { usualMask } from '../../containers/speakers.js';
import type { FileEncoder, PacketSource, WritableFormat } from '../format.js';
import { codedFormat, headerFor } from './frame-writer.js';

/** A G.192 file has its header in a second file. `headerAt` is given the samples that were written. */
export function lc3plusFileEncoder(
  source: PacketSource,
  framing: Framing,
  headerAt: (length: number) => Lc3Header,
): FileEncoder {
  const { sampleRate, channels } = headerAt(0);
  const hasHeader = framing === LC3_FRAMING;
  let written = 0;
  return {
    input: { sampleRate, channels, channelMask: usualMask(channels) },
    needsLength: hasHeader,
    header: (length = 0) => (hasHeader ? writeLc3Header(headerAt(length), true) : new Uint8Array(0)),
    write(planes) {
      written += planes[0].length;
      return source.push(planes).flatMap(framing.pack);
    },
    end: () => source.flush().flatMap(framing.pack),
    companion: hasHeader
      ? undefined
      : () => ({ suffix: '.cfg', bytes: writeLc3Header(headerAt(written), true) }),
    dispose: () => source.dispose(),
  };
}

function formatOf(framing: Framing): WritableFormat {
  return {
    options: ['bitrate', 'frameDurationMs', 'highResolution', 'protectionMode', 'bandwidthHz', 'lfeChannels'],
    create(source, given) {
      const { protectionMode, bandwidthHz, lfeChannels } = given;
      const options = { ...codedFormat(source, given), protectionMode, bandwidthHz, lfeChannels };
      const config = new Lc3plusConfig(options);
      const header = headerFor(config, config.protected, framing);
      return lc3plusFileEncoder(new Lc3plusEncoder(options), framing, (length) => ({ ...header, length }));
    },
  };
}

export const lc3plus: WritableFormat = /* @__PURE__ */ formatOf(LC3_FRAMING);
export const g192: WritableFormat = /* @__PURE__ */ formatOf(G192_FRAMING);
