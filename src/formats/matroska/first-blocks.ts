// Opens the codec of a track. AAC and MPEG audio need a look at the first blocks for that.

import { faacVendor } from '../../codecs/aac/head.js';
import type { CodecStream } from '../../core/codec.js';
import { run, type Task } from '../../core/task.js';
import { ByteReader } from '../../io/byte-reader.js';
import type { DemuxContext } from '../format.js';
import { type Block, BlockReader } from './blocks.js';
import type { SegmentHeader } from './header.js';
import { hasTrimmedDelay } from './timeline.js';

const FIRST_PACKETS = 8;
/** The most blocks that are looked at, and the most bytes of a stream that are kept for that. */
const MAX_BLOCKS = 256;
const MAX_PEEKED_BYTES = 1 << 22;

/** Returns a reader of the bytes from `start` on that leaves them in the buffer of a stream, which cannot go back. */
function peekingReader(stream: ByteReader, start: number): ByteReader {
  return new ByteReader({
    async read(offset) {
      const at = offset - start;
      stream.position = start;
      const bytes = at < MAX_PEEKED_BYTES ? await run(stream.fill(at + 1)) : new Uint8Array(0);
      return bytes.subarray(at);
    },
  });
}

/** Returns the blocks whose start is trimmed, and as many after them as hold the first packets. */
function* firstBlocks(reader: ByteReader, header: SegmentHeader): Task<Block[]> {
  const source = reader.seekable ? reader : peekingReader(reader, header.dataStart);
  const blocks = new BlockReader(source, header, header.dataStart, () => {});
  const found: Block[] = [];
  for (let packets = 0; found.length < MAX_BLOCKS; ) {
    const [block] = yield* blocks.next(1);
    if (!block) break;
    found.push(block);
    packets += block.packets.length;
    if (packets >= FIRST_PACKETS && block.padding >= 0) break;
  }
  return found;
}

export function* openTrackStream(context: DemuxContext, header: SegmentHeader): Task<CodecStream> {
  const { config, delaySeconds } = header.track;
  const blocks = hasTrimmedDelay(config.codec) ? yield* firstBlocks(context.reader, header) : [];
  const packets = blocks.flatMap((block) => block.packets).slice(0, FIRST_PACKETS);
  const stream = yield* context.openStream(config, header.metadata, packets);
  if (delaySeconds === undefined) return stream;
  // The rate of HE-AAC is known only now.
  const framesIn = (seconds: number) => Math.round(seconds * stream.config.sampleRate);
  const timer = stream.createTimer();
  let delay = framesIn(delaySeconds);
  for (const { padding, packets: stored } of blocks) {
    const frames = stored.reduce((sum, data) => sum + timer(data), 0);
    const trimmed = Math.min(framesIn(-padding), frames);
    delay += Math.max(trimmed, 0);
    if (trimmed < frames) break;
  }
  if (config.codec === 'aac' && packets.length > 0 && faacVendor(packets[0])) delay ||= timer(packets[0]);
  return yield* context.openStream({ ...config, delay }, header.metadata, packets);
}
