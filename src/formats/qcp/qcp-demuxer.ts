// Reads QCP files, and files of bare QCELP packets. Neither states a delay or a length, so all frames are audio.

import { CodecError } from '../../../bindings/error.js';
import { packetBytesOf, QCELP_CONFIG } from '../../codecs/qcelp/packets.js';
import { readUint } from '../../core/bytes.js';
import type { Demuxer } from '../../core/demuxer.js';
import type { Task } from '../../core/task.js';
import { emptyMetadata } from '../../metadata/metadata.js';
import { createLink, type DemuxContext } from '../format.js';
import { FramedDemuxer } from '../framed/framed-demuxer.js';
import type { Framing } from '../framed/framing.js';
import type { DataChunk } from '../pcm/chunks.js';
import { readQcp } from './header.js';
import { PKT_FRAMING } from './pkt-framing.js';

function* openQcelp(
  context: DemuxContext,
  format: string,
  framing: Framing,
  chunk?: DataChunk,
): Task<Demuxer> {
  const link = createLink(format, yield* context.openStream(QCELP_CONFIG, emptyMetadata()), emptyMetadata());
  return new FramedDemuxer(context, link, framing, chunk);
}

export function* openQcp(context: DemuxContext): Task<Demuxer> {
  const { framing, ...chunk } = yield* readQcp(context.reader, context.warn);
  return yield* openQcelp(context, 'qcp', framing, chunk);
}

export function* openPkt(context: DemuxContext): Task<Demuxer> {
  const first = yield* context.reader.peek(2);
  if (first.length > 0 && Number.isNaN(packetBytesOf(readUint(first, 0, 2, true))))
    throw new CodecError('invalid-data', 'This is no file of 36-byte QCELP packets: it starts with no rate.');
  return yield* openQcelp(context, 'pkt', PKT_FRAMING);
}
