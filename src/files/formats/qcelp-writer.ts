import { QcelpEncoder } from '../../codecs/qcelp/encoder.js';
import { totalLength } from '../../containers/bytes.js';
import { PKT_FRAMING, SAMPLE_RATE } from '../../containers/qcelp-packets.js';
import { qcpHeader } from '../../containers/qcp.js';
import type { FileEncoder, PacketSource, WritableFormat } from '../format.js';

const input = { sampleRate: SAMPLE_RATE, channels: 1 };

export function qcpFileEncoder(source: PacketSource): FileEncoder {
  let [count, bytes] = [0, 0];
  function counted(packets: Uint8Array[]): Uint8Array[] {
    count += packets.length;
    bytes += totalLength(packets);
    return packets;
  }
  return {
    input,
    needsLength: true,
    needsEnd: true,
    header: () => qcpHeader(count, bytes),
    write: (planes) => counted(source.push(planes)),
    end: () => [...counted(source.flush()), new Uint8Array(bytes % 2)],
    dispose: () => source.dispose(),
  };
}

export function pktFileEncoder(source: PacketSource): FileEncoder {
  return {
    input,
    needsLength: false,
    header: () => new Uint8Array(0),
    write: (planes) => source.push(planes).flatMap(PKT_FRAMING.pack),
    end: () => source.flush().flatMap(PKT_FRAMING.pack),
    dispose: () => source.dispose(),
  };
}

function formatOf(create: (source: PacketSource) => FileEncoder): WritableFormat {
  return {
    options: ['bitrate', 'reducedRateMode', 'minRate', 'maxRate'],
    create: (_source, { sampleRate, channels, bitrate, reducedRateMode, minRate, maxRate }) =>
      create(new QcelpEncoder({ sampleRate, channels, bitrate, reducedRateMode, minRate, maxRate })),
  };
}

export const qcp: WritableFormat = /* @__PURE__ */ formatOf(qcpFileEncoder);
export const pkt: WritableFormat = /* @__PURE__ */ formatOf(pktFileEncoder);
