import { CodecError } from '../../../../bindings/error.js';
import { packetSamples } from '../../../../bindings/opus/packet.js';
import { concat, pack, readUint } from '../../../core/bytes.js';
import { run as runTask, type Task, wait } from '../../../core/task.js';
import { opus_get_version_string } from '../../../entries/opus.js';
import { ByteReader } from '../../../io/byte-reader.js';
import type { Sink } from '../../../io/sink.js';
import type { Command } from '../../arguments.js';
import { openSource, withOutput } from '../../files.js';
import { takeOverwriteFlag } from '../../overwrite-policy.js';
import { report } from '../../terminal.js';
import { DemoDecoder } from './decoding.js';
import { DemoEncoder, type DemoPacket } from './encoding.js';
import { type DemoOptions, MAX_PAYLOAD, parseOptions, usage } from './options.js';

class Statistics {
  #bits = 0;
  #seconds = 0;
  #highest = 0;

  note(packet: DemoPacket): DemoPacket {
    const seconds = packetSamples(packet.bytes) / 48000;
    this.#bits += 8 * packet.bytes.length;
    this.#seconds += seconds;
    if (seconds > 0) this.#highest = Math.max(this.#highest, (8 * packet.bytes.length) / seconds);
    return packet;
  }

  toString(): string {
    const line = (name: string, bitrate: number) =>
      `${`${name} bitrate:`.padEnd(29)}${(bitrate / 1000).toFixed(3).padStart(7)} kb/s\n`;
    return this.#seconds > 0
      ? line('average', this.#bits / this.#seconds) + line('maximum', this.#highest)
      : '';
  }
}

function* readPacket(reader: ByteReader): Task<DemoPacket | undefined> {
  const start = reader.position;
  const header = yield* reader.read(8);
  if (header.length === 0) return undefined;
  const length = readUint(header, 0, 4, false);
  if (length > MAX_PAYLOAD && start === 0)
    throw new CodecError('invalid-data', 'This is no bitstream of opus_demo. For an Ogg file, use convert.');
  const bytes = length <= MAX_PAYLOAD ? yield* reader.read(length) : undefined;
  if (header.length === 8 && bytes?.length === length)
    return { bytes, finalRange: readUint(header, 4, 4, false) };
  report(`warning: the bitstream is cut off or damaged at byte ${start}.`);
  return undefined;
}

function* encodeOnly(
  options: DemoOptions,
  reader: ByteReader,
  sink: Sink,
  statistics: Statistics,
): Task<void> {
  // As in the original, a last frame of padding follows even an input that ends with a frame.
  for (const encoder = new DemoEncoder(options, reader); encoder.position <= encoder.length; ) {
    const { bytes, finalRange } = statistics.note(yield* encoder.next());
    yield* wait(sink.write(concat([pack([4, finalRange], [4, bytes.length]).reverse(), bytes])));
  }
}

function* decodeOnly(
  options: DemoOptions,
  reader: ByteReader,
  sink: Sink,
  statistics: Statistics,
): Task<void> {
  const decoder = new DemoDecoder(options);
  for (let packet = yield* readPacket(reader); packet; packet = yield* readPacket(reader)) {
    for (const pcm of decoder.decode(statistics.note(packet))) yield* wait(sink.write(pcm));
  }
  for (const pcm of decoder.conceal()) yield* wait(sink.write(pcm));
}

/** The output has the input's length, without the delay. */
function* thereAndBack(
  options: DemoOptions,
  reader: ByteReader,
  sink: Sink,
  statistics: Statistics,
): Task<void> {
  const encoder = new DemoEncoder(options, reader);
  const decoder = new DemoDecoder(options);
  const frameBytes = 2 * options.channels;
  let at = -encoder.delay * frameBytes;
  while (at < encoder.length * frameBytes) {
    const ended = encoder.position >= encoder.length + encoder.delay + options.sampleRate;
    for (const pcm of ended ? decoder.conceal() : decoder.decode(statistics.note(yield* encoder.next()))) {
      yield* wait(sink.write(pcm.subarray(Math.max(-at, 0), Math.max(encoder.length * frameBytes - at, 0))));
      at += pcm.length;
    }
    if (ended) break;
  }
}

async function run(args: string[]): Promise<void> {
  const options = parseOptions(args.filter((word) => !takeOverwriteFlag(word)));
  const job = !options.decodes ? encodeOnly : options.encodes ? thereAndBack : decodeOnly;
  const reader = new ByteReader(await openSource(options.input));
  const statistics = new Statistics();
  try {
    await withOutput({ path: options.output, input: options.input }, (output) =>
      runTask(job(options, reader, output, statistics)),
    );
  } finally {
    await runTask(reader.close());
  }
  process.stderr.write(`${opus_get_version_string()}\n${statistics}`);
}

export const command: Command = { usage, run };
