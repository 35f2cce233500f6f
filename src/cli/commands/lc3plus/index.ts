import { chunkFrames } from '../../../codecs/pcm/planes.js';
import { type Frame, type Framing, readFrame } from '../../../containers/framing.js';
import { G192_FRAMING } from '../../../containers/g192.js';
import { LC3_FRAMING, readLc3Header } from '../../../containers/lc3-file.js';
import type { Task } from '../../../containers/task.js';
import { createEncoder } from '../../../files/encode.js';
import type { FileEncoder, Reading } from '../../../files/format.js';
import { readG192Header } from '../../../files/formats/lc3plus-track.js';
import { lc3plusFileEncoder } from '../../../files/formats/lc3plus-writer.js';
import { wav } from '../../../files/formats/wav.js';
import { memoryLink } from '../../../files/memory-track.js';
import type { Link, Track } from '../../../files/track.js';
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

function wavEncoder({ bits }: ToolOptions, link: Link): FileEncoder {
  return createEncoder(wav, [link], { format: 'wav', bits });
}

function write(options: ToolOptions, track: Track, encoder: FileEncoder): Promise<number> {
  return writeTrack(
    track,
    encoder,
    { path: options.output, input: options.input },
    { onProgress: options.quiet ? () => {} : showTime, companionPath: options.configPath },
  );
}

/** Takes audio through both, into a WAV file. */
function thereAndBack(encoding: Encoding, decoding: Decoding, output: FileEncoder): FileEncoder {
  const framesOf = (packets: Uint8Array[]) => packets.map((packet) => ({ packet }));
  let given = 0;
  return {
    ...output,
    header: (length) => output.header(length === undefined ? undefined : encoding.headerAt(length).length),
    write(planes) {
      given += planes[0].length;
      return output.write(decoding.decode(framesOf(encoding.push(planes)), Number.POSITIVE_INFINITY));
    },
    end: () => [
      ...output.write(decoding.finish(framesOf(encoding.flush()), encoding.headerAt(given).length)),
      ...output.end(),
    ],
    dispose() {
      for (const part of [encoding, decoding, output]) part.dispose();
    },
  };
}

function encode(options: ToolOptions, schedule: Schedule): Promise<unknown> {
  return withInput({ path: options.input }, async ({ track }) => {
    const [link] = track.links;
    const encoding = new Encoding(options, schedule, link, framingOf(options));
    if (!options.decodes)
      return write(
        options,
        track,
        lc3plusFileEncoder(encoding, framingOf(options), (length) => encoding.headerAt(length)),
      );
    const decoding = new Decoding(options, encoding.headerAt(0));
    await write(options, track, thereAndBack(encoding, decoding, wavEncoder(options, link)));
    return decoding.writeReports();
  });
}

async function decode(options: ToolOptions): Promise<void> {
  let decoding: Decoding | undefined;
  function* open(reading: Reading): Task<Track> {
    const { reader, warn } = reading;
    const header = yield* options.g192 ? readG192Header(reading) : readLc3Header(reader);
    const decoder = new Decoding(options, header);
    const length = Math.min(header.length || Number.POSITIVE_INFINITY, options.range[1] * decoder.frameSize);
    const link = { ...memoryLink(header), length: Number.isFinite(length) ? length : undefined };
    let left = options.range[1];
    let start = 0;
    let ended = false;
    decoding = decoder;
    return {
      links: [link],
      seekable: false,
      *next() {
        if (ended) return undefined;
        const frames: Frame[] = [];
        while (!ended && frames.length * decoder.frameSize < chunkFrames(link.channels)) {
          const frame = left-- > 0 ? yield* readFrame(reader, framingOf(options)) : undefined;
          if (frame) frames.push(frame);
          else ended = true;
        }
        const chunk = {
          link,
          start,
          planes: ended ? decoder.finish(frames, length) : decoder.decode(frames, length),
        };
        start += chunk.planes[0].length;
        if (ended && start < (link.length ?? 0))
          warn(`The file is cut off: it holds ${start} of its ${length} samples.`);
        return chunk;
      },
      *seek() {},
      dispose: () => decoder.dispose(),
    };
  }
  const { g192, configPath } = options;
  const reading = { g192: g192 && configPath !== undefined ? readSmallFile(configPath) : undefined };
  await withInput({ path: options.input, options: reading, open }, ({ track }) =>
    write(options, track, wavEncoder(options, track.links[0])),
  );
  await decoding?.writeReports();
}

async function run(args: string[]): Promise<void> {
  const options = parseOptions(args);
  await (options.schedule ? encode(options, options.schedule) : decode(options));
}

export const command: Command = { usage, run };
