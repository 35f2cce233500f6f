// The demuxer of WAV, AIFF, AU, raw PCM and PCM in CAF, whose samples are one run of equal blocks.

import { codingOf, framesInPart } from '../../codecs/pcm/coding.js';
import { concat } from '../../core/bytes.js';
import type { CodedLink, Demuxer, PacketBatch } from '../../core/demuxer.js';
import { linkAt } from '../../core/demuxer.js';
import { checkLinkCount } from '../../core/limits.js';
import type { Metadata } from '../../core/metadata.js';
import { type CodecConfig, trimmedAt } from '../../core/packet.js';
import { type Task, wait } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import { chunkFrames } from '../../pcm/planes.js';
import { createLink, type DemuxContext } from '../format.js';

/** What the header of a file says. */
export interface PcmFile {
  readonly config: CodecConfig;
  readonly dataStart: number;
  /** This is unknown if the samples run to the end of a stream. */
  readonly dataBytes: number | undefined;
  /** The samples of each channel, where the last block is padded. */
  readonly frames?: number;
  readonly metadata: Metadata;
  /** Reads the chunks after the samples, if that is still to do. Returns where a file starts that was joined to this one. */
  readTrailer?(): Task<number | undefined>;
}

/** The samples that a file really holds. The counts are infinite for a stream that does not state its size. */
interface Blocks {
  readonly blockBytes: number;
  readonly blockFrames: number;
  readonly blocks: number;
  readonly length: number;
}

interface Part extends Blocks {
  readonly file: PcmFile;
  readonly link: CodedLink;
}

function warnOfCut(present: number, promised: number, warn: Warn): void {
  warn(`The file is cut off: it holds ${present} of its ${promised} samples.`);
}

/** The samples of each channel in so many bytes, whose last block may be short. */
function framesIn(config: CodecConfig, bytes: number): number {
  const { kind, blockBytes, blockFrames } = codingOf(config);
  return (
    Math.floor(bytes / blockBytes) * blockFrames +
    framesInPart(kind, config.channels, bytes % blockBytes || 0)
  );
}

/** `size` is that of the whole source, in bytes. */
export function blocksOf(file: PcmFile, size: number | undefined, warn: Warn): Blocks {
  const { config, dataStart, dataBytes = Number.POSITIVE_INFINITY, frames = 0 } = file;
  const { blockBytes, blockFrames } = codingOf(config);
  const promised = framesIn(config, dataBytes);
  const present = Math.min(
    promised,
    framesIn(config, Math.max((size ?? Number.POSITIVE_INFINITY) - dataStart, 0)),
  );
  const blocks = Math.ceil(present / blockFrames);
  if (present < promised) warnOfCut(present, promised, warn);
  const length = Math.ceil(frames / blockFrames) === blocks ? Math.min(frames, present) : present;
  return { blockBytes, blockFrames, blocks, length };
}

/** Files that were joined, as speech servers send them, are its links. */
class PcmDemuxer implements Demuxer {
  readonly links: CodedLink[] = [];
  seekable = false;
  readonly #context: DemuxContext;
  readonly #format: string;
  readonly #readHeader: () => Task<PcmFile>;
  readonly #parts: Part[] = [];
  #complete = false;
  /** The part that is being read, the position at which it starts, and its next block. */
  #index = 0;
  #start = 0;
  #block = 0;

  constructor(context: DemuxContext, format: string, readHeader: () => Task<PcmFile>) {
    this.#context = context;
    this.#format = format;
    this.#readHeader = readHeader;
  }

  *measure(): Task<void> {
    while (!this.#complete) yield* this.addPart();
    this.seekable = true;
  }

  *next(): Task<PacketBatch | undefined> {
    const { reader, warn } = this.#context;
    const { file, link, blockBytes, blockFrames, blocks } = this.#parts[this.#index];
    const block = this.#block;
    if (block >= blocks) {
      if (this.#index + 1 === this.#parts.length) yield* this.addPart();
      if (this.#index + 1 === this.#parts.length) return undefined;
      [this.#index, this.#start, this.#block] = [this.#index + 1, this.#start + (link.length ?? 0), 0];
      return { link, packets: [] };
    }
    reader.position = file.dataStart + block * blockBytes;
    const bytes = yield* reader.fill(blockBytes);
    const most = Math.min(blocks - block, Math.ceil(chunkFrames(link.channels) / blockFrames));
    const count = Math.min(Math.floor(bytes.length / blockBytes), most) || 1;
    let data = bytes.subarray(0, count * blockBytes);
    let end = link.length ?? Number.POSITIVE_INFINITY;
    if (data.length < blockBytes) {
      // The source ends here. A short block of ADPCM is padded, so that all packets have whole blocks.
      const frames = framesIn(file.config, data.length);
      const present = block * blockFrames + frames;
      if (link.length !== undefined && present < end) warnOfCut(present, end, warn);
      else if (frames === 0 && (bytes.length > 1 || (bytes.length > 0 && blockBytes % 2 === 0)))
        warn('The audio ends partway through a sample.');
      if (frames === 0) return undefined;
      [data, end] = [concat([data, new Uint8Array(blockBytes - data.length)]), Math.min(present, end)];
      this.#block = blocks;
    }
    this.#block += count;
    const packet = { data, position: this.#start + block * blockFrames, duration: count * blockFrames };
    return { link, packets: [trimmedAt(packet, this.#start + end)] };
  }

  seek(position: number): Task<void> {
    ({ index: this.#index, start: this.#start } = linkAt(this.links, position));
    this.#block = Math.floor((position - this.#start) / this.#parts[this.#index].blockFrames);
    return wait(undefined);
  }

  /** Reads the header of the first file, or of the one that follows the last. */
  *addPart(): Task<void> {
    const { reader } = this.#context;
    const last = this.#parts.at(-1);
    const offset = last
      ? !this.#complete && (yield* last.file.readTrailer?.() ?? wait(undefined))
      : reader.position;
    this.#complete = typeof offset !== 'number';
    if (typeof offset !== 'number') return;
    yield* reader.pause();
    reader.position = offset;
    const file = yield* this.#readHeader();
    const { config, metadata } = file;
    const run = blocksOf(file, reader.size, this.#context.warn);
    const link = createLink(this.#format, yield* this.#context.openStream(config, metadata), metadata);
    link.index = this.links.length;
    link.bitrate = Math.round((8 * run.blockBytes * link.sampleRate) / run.blockFrames);
    if (Number.isFinite(run.length)) link.length = run.length;
    this.#parts.push({ file, link, ...run });
    checkLinkCount(this.links.push(link));
  }
}

export function* openPcmFile(
  context: DemuxContext,
  format: string,
  readHeader: () => Task<PcmFile>,
): Task<Demuxer> {
  const demuxer = new PcmDemuxer(context, format, readHeader);
  yield* demuxer.addPart();
  return demuxer;
}
