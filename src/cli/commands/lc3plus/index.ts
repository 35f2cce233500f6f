import { frameEncoder } from '../../../codecs/frame-stream.js';
import type { PacketEncoder } from '../../../core/codec.js';
import type { Demuxer } from '../../../core/demuxer.js';
import type { Muxer } from '../../../core/muxer.js';
import type { Task } from '../../../core/task.js';
import type { DemuxContext } from '../../../formats/format.js';
import type { Framing } from '../../../formats/framed/framing.js';
import { G192_FRAMING } from '../../../formats/g192/framing.js';
import { readG192Header } from '../../../formats/g192/g192-demuxer.js';
import { LC3_FRAMING, type Lc3Header, readLc3Header } from '../../../formats/lc3/header.js';
import { openFrames } from '../../../formats/lc3/lc3-demuxer.js';
import { lc3Muxer } from '../../../formats/lc3/lc3-muxer.js';
import { createEncoder, FileEncoder } from '../../../pipeline/file-encoder.js';
import type { OpenFile } from '../../../pipeline/open-track.js';
import type { Track } from '../../../pipeline/track.js';
import { WAV } from '../../../pipeline/wav.js';
import type { Command } from '../../arguments.js';
import { withInput, writeTrack } from '../../files.js';
import { showTime } from '../../terminal.js';
import { Decoding } from './decoding.js';
import { Encoding } from './encoding.js';
import { parseOptions, type Schedule, type ToolOptions, usage } from './options.js';
import { readSmallFile } from './patterns.js';

function framingOf({ g192 }: ToolOptions): Framing {
  return g192 ? G192_FRAMING : LC3_FRAMING;
}

function write(options: ToolOptions, track: Track, encoder: FileEncoder): Promise<number> {
  return writeTrack(
    track,
    encoder,
    { path: options.output, input: options.input },
    { onProgress: options.quiet ? () => {} : showTime, companionPath: options.configPath },
  );
}

/** The header of a file states the samples that were coded, which may be a part of the input. */
function withCodedLength(muxer: Muxer, encoding: Encoding): Muxer {
  const { companion } = muxer;
  return {
    ...muxer,
    header: (length) => muxer.header(length && encoding.codedLength(length)),
    companion: companion && ((length) => companion(encoding.codedLength(length))),
  };
}

/** Takes audio through both, into the packets of a WAV file. */
function thereAndBack(encoding: Encoding, decoding: Decoding, output: PacketEncoder): PacketEncoder {
  const framesOf = (packets: Uint8Array[]) => packets.map((data) => ({ data }));
  let given = 0;
  return {
    ...output,
    encode(planes) {
      given += planes[0].length;
      return output.encode(decoding.decode(framesOf(encoding.push(planes)), Number.POSITIVE_INFINITY));
    },
    end: () => output.encode(decoding.finish(framesOf(encoding.flush()), encoding.codedLength(given))),
    dispose() {
      for (const part of [encoding, decoding, output]) part.dispose();
    },
  };
}

function encode(options: ToolOptions, schedule: Schedule): Promise<unknown> {
  return withInput({ path: options.input }, async ({ track }) => {
    const encoding = new Encoding(options, schedule, track.links[0]);
    const { config, frameSize } = encoding;
    const muxer = withCodedLength(lc3Muxer(config, framingOf(options)), encoding);
    if (!options.decodes)
      return write(options, track, new FileEncoder(frameEncoder(encoding, config, frameSize), muxer));
    const decoding = new Decoding(options, config);
    const wav = createEncoder(WAV, track.links, { format: 'wav', bits: options.bits });
    await write(
      options,
      track,
      new FileEncoder(thereAndBack(encoding, decoding, wav.encoder), withCodedLength(wav.muxer, encoding)),
    );
    return decoding.writeReports();
  });
}

/** The program has its own ideas of delay and length, so it takes all the packets of a file as they are stored. */
function* openDemuxer(
  options: ToolOptions,
  context: DemuxContext,
  onHeader: (header: Lc3Header) => void,
): Task<Demuxer> {
  const header = yield* options.g192 ? readG192Header(context) : readLc3Header(context.reader);
  onHeader(header);
  const file = { format: 'lc3plus', codec: 'lc3plus', framing: framingOf(options) };
  return yield* openFrames({ ...context, warn() {} }, { ...header, length: Number.POSITIVE_INFINITY }, file);
}

function decodedTrack(
  { packets, demuxer, warn }: OpenFile,
  decoding: Decoding,
  frames: number,
  stated: number,
): Track {
  const length = Math.min(stated || Number.POSITIVE_INFINITY, frames * decoding.frameSize);
  const link = { ...demuxer.links[0], length: Number.isFinite(length) ? length : undefined };
  let [left, start, ended] = [frames, 0, false];
  return {
    links: [link],
    seekable: false,
    *next() {
      if (ended) return undefined;
      const batch = left > 0 ? yield* packets.next() : undefined;
      const taken = batch?.packets.slice(0, left) ?? [];
      [left, ended] = [left - taken.length, !batch];
      const chunk = {
        link,
        start,
        planes: ended ? decoding.finish(taken, length) : decoding.decode(taken, length),
      };
      start += chunk.planes[0].length;
      if (ended && start < (link.length ?? 0))
        warn(`The file is cut off: it holds ${start} of its ${length} samples.`);
      return chunk;
    },
    *seek() {},
    dispose: () => decoding.dispose(),
  };
}

async function decode(options: ToolOptions): Promise<void> {
  const { g192, configPath, bits } = options;
  const reading = { g192: g192 && configPath !== undefined ? readSmallFile(configPath) : undefined };
  let stated = 0;
  const readers = {
    openDemuxer: (context: DemuxContext) =>
      openDemuxer(options, context, ({ length }) => {
        stated = length;
      }),
  };
  await withInput({ path: options.input, options: reading, readers }, async (file) => {
    const decoding = new Decoding(options, file.demuxer.links[0].stream.config);
    const track = decodedTrack(file, decoding, options.range[1], stated);
    await write(options, track, createEncoder(WAV, track.links, { format: 'wav', bits }));
    await decoding.writeReports();
  });
}

async function run(args: string[]): Promise<void> {
  const options = parseOptions(args);
  await (options.schedule ? encode(options, options.schedule) : decode(options));
}

export const command: Command = { usage, run };
