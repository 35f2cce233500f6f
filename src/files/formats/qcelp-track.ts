// The track of a QCP file, or of a file of QCELP packets. Neither states a delay or a length, so all frames are audio.

import { CodecError } from '../../../bindings/error.js';
import { chunkFrames } from '../../codecs/pcm/planes.js';
import { QcelpDecoder, type QcelpDecoderOptions } from '../../codecs/qcelp/decoder.js';
import type { ByteReader } from '../../containers/byte-reader.js';
import { readUint } from '../../containers/bytes.js';
import { type Frame, readFrame } from '../../containers/framing.js';
import { emptyMetadata } from '../../containers/metadata.js';
import { FRAME_SIZE, PKT_FRAMING, packetBytesOf, SAMPLE_RATE } from '../../containers/qcelp-packets.js';
import { type QcpFile, readQcp } from '../../containers/qcp.js';
import { usualMask } from '../../containers/speakers.js';
import type { Task } from '../../containers/task.js';
import type { Reading } from '../format.js';
import type { Chunk, Link, Track } from '../track.js';

function* nextFrame(reader: ByteReader, { start, size, framing }: QcpFile): Task<Frame | undefined> {
  const end = start + (size ?? Number.POSITIVE_INFINITY);
  const before = reader.position;
  const frame = before < end ? yield* readFrame(reader, framing) : undefined;
  if (reader.position <= end) return frame;
  reader.position = before;
  return undefined;
}

/** The packets themselves are counted, as a header's count is often wrong. */
function* measure(reader: ByteReader, file: QcpFile): Task<Pick<Link, 'length' | 'bitrate'>> {
  let [packets, bytes] = [0, 0];
  for (let frame = yield* nextFrame(reader, file); frame; frame = yield* nextFrame(reader, file)) {
    packets++;
    bytes += frame.packet.length;
  }
  reader.position = file.start;
  return { length: packets * FRAME_SIZE, bitrate: Math.round((400 * bytes) / packets) || undefined };
}

/** The decoder's gains depend on all that went before, so a seek decodes from the start, which is quick. */
function* trackOf(
  reading: Reading,
  format: string,
  file: QcpFile,
  options?: QcelpDecoderOptions,
): Task<Track> {
  const { reader, warn } = reading;
  const link: Link = {
    format,
    codec: 'qcelp',
    sampleRate: SAMPLE_RATE,
    channels: 1,
    channelMask: usualMask(1),
    bits: 16,
    metadata: emptyMetadata(),
    ...(reading.measures && reader.seekable ? yield* measure(reader, file) : { length: undefined }),
  };
  const decoder = new QcelpDecoder(options);
  let position = 0;
  function* next(): Task<Chunk | undefined> {
    const start = position;
    const samples = new Float32Array(chunkFrames(1));
    // A live stream's packets are passed on as they come.
    do {
      const frame = yield* nextFrame(reader, file);
      if (!frame) break;
      decoder.decodeInto(frame.packet, samples.subarray(position - start));
      const second = Math.floor(position / SAMPLE_RATE);
      if (decoder.concealed)
        warn(`Damaged or lost frames were concealed, between ${second} and ${second + 1} s.`);
      position += FRAME_SIZE;
    } while (position - start + FRAME_SIZE <= samples.length && reader.buffered.length > 0);
    if (position > start) return { link, start, planes: [samples.subarray(0, position - start)] };
    if (file.size === undefined ? reader.buffered.length > 0 : reader.position < file.start + file.size)
      warn(`The file is cut off after ${position} samples.`);
    return undefined;
  }
  return {
    links: [link],
    seekable: link.length !== undefined,
    next,
    *seek(frame) {
      if (frame >= position) return;
      decoder.reset();
      [reader.position, position] = [file.start, 0];
      // A source that cannot go back says so here.
      yield* reader.peek(1);
    },
    dispose: () => decoder.dispose(),
  };
}

export function* openQcp(reading: Reading, options?: QcelpDecoderOptions): Task<Track> {
  return yield* trackOf(reading, 'qcp', yield* readQcp(reading.reader, reading.warn), options);
}

export function* openPkt(reading: Reading, options?: QcelpDecoderOptions): Task<Track> {
  const { reader } = reading;
  const first = yield* reader.peek(2);
  if (first.length > 0 && Number.isNaN(packetBytesOf(readUint(first, 0, 2, true))))
    throw new CodecError('invalid-data', 'This is no file of 36-byte QCELP packets: it starts with no rate.');
  return yield* trackOf(
    reading,
    'pkt',
    { start: reader.position, size: undefined, framing: PKT_FRAMING },
    options,
  );
}
