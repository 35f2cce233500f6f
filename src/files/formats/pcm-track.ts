import { chunkFrames } from '../../codecs/pcm/planes.js';
import { SampleDecoder } from '../../codecs/pcm/sample-decoder.js';
import type { ByteReader } from '../../containers/byte-reader.js';
import type { PcmFile } from '../../containers/pcm-file.js';
import { type Task, wait } from '../../containers/task.js';
import type { Warn } from '../../containers/warnings.js';
import type { Chunk, Link, Track } from '../track.js';

const CODECS: Readonly<Record<string, string>> = {
  alaw: 'alaw',
  mulaw: 'mulaw',
  'ima-wav': 'ima-adpcm',
  'ima-qt': 'ima-adpcm',
};

/** The samples of a WAV, AIFF or raw file. */
export class PcmTrack implements Track {
  readonly links: readonly [Link];
  readonly seekable: boolean;
  readonly #reader: ByteReader;
  readonly #file: PcmFile;
  readonly #warn: Warn;
  readonly #decoder: SampleDecoder;
  readonly #blocks: number;
  #block = 0;
  #readTrailer: PcmFile['readTrailer'];

  constructor(format: string, reader: ByteReader, file: PcmFile, warn: Warn) {
    const {
      sampleRate,
      channels,
      channelMask,
      coding,
      metadata,
      dataBytes = Number.POSITIVE_INFINITY,
    } = file;
    this.seekable = reader.seekable;
    this.#reader = reader;
    this.#file = file;
    this.#warn = warn;
    this.#readTrailer = file.readTrailer;
    const present = Math.max((reader.size ?? Number.POSITIVE_INFINITY) - file.dataStart, 0);
    this.#blocks = Math.floor(Math.min(dataBytes, present) / coding.blockBytes);
    if (this.#blocks < Math.floor(dataBytes / coding.blockBytes)) this.#warnOfCut(this.#blocks);
    const codec = CODECS[coding.kind] ?? 'pcm';
    const stored = coding.kind === 'float' ? 'f32' : coding.bits;
    const length = Number.isFinite(this.#blocks) ? this.#blocks * coding.blockFrames : undefined;
    const bitrate = Math.round((8 * coding.blockBytes * sampleRate) / coding.blockFrames);
    const bits = codec === 'pcm' ? stored : 16;
    this.links = [
      { format, codec, sampleRate, channels, channelMask, length, bits, lossless: true, bitrate, metadata },
    ];
    this.#decoder = new SampleDecoder(coding, channels);
  }

  *next(): Task<Chunk | undefined> {
    const reader = this.#reader;
    const { dataStart, channels, coding } = this.#file;
    const { blockBytes, blockFrames } = coding;
    const block = this.#block;
    if (block >= this.#blocks) {
      const readTrailer = this.#readTrailer;
      this.#readTrailer = undefined;
      if (readTrailer) yield* readTrailer();
      return undefined;
    }
    reader.position = dataStart + block * blockBytes;
    const bytes = yield* reader.fill(blockBytes);
    const most = Math.min(this.#blocks - block, Math.ceil(chunkFrames(channels) / blockFrames));
    const count = Math.min(Math.floor(bytes.length / blockBytes), most);
    if (count === 0) {
      if (Number.isFinite(this.#blocks)) this.#warnOfCut(block);
      else if (bytes.length > 1 || (bytes.length > 0 && blockBytes % 2 === 0))
        this.#warn('The audio ends partway through a sample.');
      return undefined;
    }
    this.#block += count;
    const planes = this.#decoder.decode(bytes.subarray(0, count * blockBytes));
    return {
      link: this.links[0],
      start: block * blockFrames,
      planes: this.#file.places?.map((place) => planes[place]) ?? planes,
    };
  }

  seek(frame: number): Task<void> {
    this.#block = Math.floor(frame / this.#file.coding.blockFrames);
    return wait(undefined);
  }

  dispose(): void {
    this.#decoder.dispose();
  }

  #warnOfCut(blocks: number): void {
    const { dataBytes = 0, coding } = this.#file;
    const promised = Math.floor(dataBytes / coding.blockBytes) * coding.blockFrames;
    this.#warn(`The file is cut off: it holds ${blocks * coding.blockFrames} of its ${promised} samples.`);
  }
}
