// The sound of a video that is being written, as Ogg pages with their times. It is read as the video advances.

import { allOrNothing } from '../../../bindings/block.js';
import type { ByteSource } from '../../containers/byte-reader.js';
import { type Bytes, concat } from '../../containers/bytes.js';
import { encodeOggPage, type FoundOggPage, OggPageReader } from '../../containers/ogg/page.js';
import type { SkeletonTrack } from '../../containers/ogg/skeleton.js';
import { type Task, wait } from '../../containers/task.js';
import { warnInto } from '../../containers/warnings.js';
import { ConvertedTrack } from '../converted-track.js';
import { Cursor } from '../cursor.js';
import { createEncoder } from '../encode.js';
import type { FileEncoder } from '../format.js';
import { OggTrack } from '../formats/ogg/track.js';
import { type AudioInput, memoryTrack } from '../memory-track.js';
import { type OpenFile, openFile } from '../open.js';
import { openTrack } from '../registry.js';
import type { Track } from '../track.js';
import { WRITABLE } from '../writable.js';

export interface SoundOptions {
  readonly audioFormat?: 'vorbis' | 'opus';
  readonly audioBitrate?: number;
}

const HEADER_PACKETS = { vorbis: 3, opus: 2 };

/** Where the pages come from: the file itself, or an encoder. `read` gives nothing at the end. */
interface PageSource {
  readonly codec: 'vorbis' | 'opus';
  readonly sampleRate: number;
  read(): Task<Uint8Array | undefined>;
  dispose(): void;
}

/** A file with one stream of Vorbis or Opus that starts at 0 keeps its pages, unless another coding is asked for. */
function copying(
  { track, reader }: OpenFile,
  { audioFormat, audioBitrate }: SoundOptions,
): PageSource | undefined {
  if (
    !(track instanceof OggTrack) ||
    !track.seekable ||
    track.oggLinks.length > 1 ||
    audioBitrate !== undefined
  )
    return undefined;
  const { link, serials, origin, format, headersThere, offset } = track.current;
  const { codec, sampleRate } = link;
  if ((codec !== 'vorbis' && codec !== 'opus') || codec !== (audioFormat ?? codec)) return undefined;
  if (serials.size > 1 || headersThere > 0 || origin !== BigInt(format.preSkip ?? 0) || !link.length)
    return undefined;
  reader.position = offset;
  return {
    codec,
    sampleRate,
    *read() {
      const bytes = yield* reader.read(1 << 16);
      return bytes.length > 0 ? bytes : undefined;
    },
    dispose() {},
  };
}

function* encoding(
  track: Track,
  { audioFormat: codec = 'vorbis', audioBitrate: bitrate }: SoundOptions,
  warnings: string[],
): Task<PageSource> {
  const format = yield* wait(WRITABLE[codec]());
  const { encoder, cursor } = allOrNothing(() => {
    const made: FileEncoder = createEncoder(format, track.links, { format: codec, bitrate, pictures: [] });
    return { encoder: made, cursor: new Cursor(new ConvertedTrack(track, made.input, warnInto(warnings))) };
  });
  let stage: 'start' | 'audio' | 'end' = 'start';
  return {
    codec,
    sampleRate: codec === 'opus' ? 48000 : encoder.input.sampleRate,
    *read() {
      if (stage === 'end') return undefined;
      const start = stage === 'start' ? [encoder.header(undefined)] : [];
      const chunk = yield* cursor.read();
      stage = chunk ? 'audio' : 'end';
      return concat([...start, ...(chunk ? encoder.write(chunk.planes) : encoder.end())]);
    },
    dispose() {
      cursor.track.dispose();
      encoder.dispose();
    },
  };
}

export class Soundtrack {
  readonly description: SkeletonTrack;
  readonly warnings: string[];
  readonly #source: PageSource;
  readonly #file: OpenFile | undefined;
  readonly #scanner = new OggPageReader();
  readonly #pages: FoundOggPage[] = [];
  #ended = false;

  constructor(source: PageSource, serial: number, warnings: string[], file?: OpenFile) {
    const { codec, sampleRate } = source;
    this.#source = source;
    this.#file = file;
    this.warnings = warnings;
    this.description = {
      serial,
      headerPackets: HEADER_PACKETS[codec],
      granuleRate: [sampleRate, 1],
      preRoll: codec === 'opus' ? 4 : 2,
      fields: { 'Content-Type': `audio/${codec}` },
    };
  }

  /** The first page, and those of the other headers. */
  *headerPages(): Task<Bytes[][]> {
    const pages: Bytes[] = [];
    for (
      let left = this.description.headerPackets;
      left > 0 && (yield* this.#peek());
      pages.push(this.#take())
    )
      left -= this.#pages[0].lacing.filter((size) => size < 255).length;
    return [pages.slice(0, 1), pages.slice(1)];
  }

  /** The next page, if it ends by `seconds`. */
  *pageBy(seconds: number): Task<Bytes | undefined> {
    const page = yield* this.#peek();
    return page && Number(page.granule) / this.#source.sampleRate <= seconds ? this.#take() : undefined;
  }

  *close(): Task<void> {
    this.#source.dispose();
    if (this.#file) yield* this.#file.close();
  }

  /** Reads a page further, to know which is the last. */
  *#peek(): Task<FoundOggPage | undefined> {
    while (this.#pages.length < 2 && !this.#ended) {
      const bytes = yield* this.#source.read();
      this.#ended = bytes === undefined;
      this.#pages.push(...(bytes ? this.#scanner.push(bytes) : this.#scanner.flush()));
      if (this.#ended && this.#scanner.skippedBytes > 128)
        this.warnings.push(`${this.#scanner.skippedBytes} bytes are no Ogg page, and were skipped.`);
    }
    return this.#pages[0];
  }

  #take(): Bytes {
    const page = this.#pages.shift() as FoundOggPage;
    return encodeOggPage({ ...page, serial: this.description.serial, last: this.#pages.length === 0 });
  }
}

export function* openSoundtrack(
  audio: ByteSource | AudioInput,
  serial: number,
  options: SoundOptions,
): Task<Soundtrack> {
  if (!('read' in audio)) {
    const warnings: string[] = [];
    return new Soundtrack(yield* encoding(memoryTrack(audio), options, warnings), serial, warnings);
  }
  const file = yield* openFile(audio, openTrack, { options: {}, measures: true });
  try {
    return new Soundtrack(
      copying(file, options) ?? (yield* encoding(file.track, options, file.warnings)),
      serial,
      file.warnings,
      file,
    );
  } catch (error) {
    yield* file.close();
    throw error;
  }
}
