// The demuxer of WAV, AIFF and raw PCM, whose samples are one run of equal blocks.

import { codingOf } from '../../codecs/pcm/coding.js';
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

/** `size` is that of the whole source, in bytes. */
export function blocksOf(file: PcmFile, size: number | undefined, warn: Warn): Blocks {
  const { config, dataStart, dataBytes = Number.POSITIVE_INFINITY, frames = 0 } = file;
  const { blockBytes, blockFrames } = codingOf(config);
  const promised = Math.floor(dataBytes / blockBytes);
  const present = Math.max((size ?? Number.POSITIVE_INFINITY) - dataStart, 0);
  const blocks = Math.min(promised, Math.floor(present / blockBytes));
  if (blocks < promised) warnOfCut(blocks * blockFrames, promised * blockFrames, warn);
  const length = Math.ceil(frames / blockFrames) === blocks ? frames : blocks * blockFrames;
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
    const count = Math.min(Math.floor(bytes.length / blockBytes), most);
    if (count === 0) {
      if (Number.isFinite(blocks)) warnOfCut(block * blockFrames, blocks * blockFrames, warn);
      else if (bytes.length > 1 || (bytes.length > 0 && blockBytes % 2 === 0))
        warn('The audio ends partway through a sample.');
      return undefined;
    }
    this.#block += count;
    const data = bytes.subarray(0, count * blockBytes);
    const packet = { data, position: this.#start + block * blockFrames, duration: count * blockFrames };
    return { link, packets: [trimmedAt(packet, this.#start + (link.length ?? Number.POSITIVE_INFINITY))] };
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
