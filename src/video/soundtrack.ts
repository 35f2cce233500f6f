// The sound of a video that is being written, as Ogg pages with their times. It is read as the video advances.

import { allOrNothing } from '../../bindings/block.js';
import type { Bytes } from '../core/bytes.js';
import { type Task, wait } from '../core/task.js';
import { warnInto } from '../core/warnings.js';
import { granuleOfPage } from '../formats/ogg/link-writer.js';
import { OggMuxer } from '../formats/ogg/ogg-muxer.js';
import type { SkeletonTrack } from '../formats/ogg/skeleton.js';
import type { ByteSource } from '../io/byte-reader.js';
import { ConvertedTrack } from '../pipeline/converted-track.js';
import { Cursor } from '../pipeline/cursor.js';
import { ALL_READERS } from '../pipeline/detect.js';
import { createEncoder } from '../pipeline/file-encoder.js';
import { type AudioInput, memoryTrack } from '../pipeline/memory-track.js';
import { type OpenFile, openFile } from '../pipeline/open-track.js';
import type { Track } from '../pipeline/track.js';
import { findWritable } from '../pipeline/writable.js';

export interface SoundOptions {
  readonly audioFormat?: 'vorbis' | 'opus';
  readonly audioBitrate?: number;
}

/** Gives the next pages, and nothing at the end. */
interface PageSource {
  readonly muxer: OggMuxer;
  read(): Task<Uint8Array[] | undefined>;
  dispose(): void;
}

/** Calls `end` once `next` has given nothing. */
function pagesOf(
  muxer: OggMuxer,
  next: () => Task<Uint8Array[] | undefined>,
  end: () => Uint8Array[],
  dispose: () => void,
): PageSource {
  let ended = false;
  return {
    muxer,
    dispose,
    *read() {
      if (ended) return undefined;
      const pages = yield* next();
      ended = !pages;
      return pages ?? end();
    },
  };
}

/** An Ogg file with one link of Vorbis or Opus keeps its packets, unless another coding is asked for. */
function* copying(
  file: OpenFile,
  serial: number,
  { audioFormat, audioBitrate }: SoundOptions,
): Task<PageSource | undefined> {
  const { links, seekable } = file.demuxer;
  const [{ format, codec, stream, metadata, length }] = links;
  const isKept =
    (codec === 'vorbis' || codec === 'opus') &&
    codec === (audioFormat ?? codec) &&
    audioBitrate === undefined;
  if (!isKept || format !== 'ogg' || !seekable || links.length > 1 || !length) return undefined;
  const first = yield* file.packets.next();
  if (first) file.packets.putBack(first);
  const config = { ...stream.config, delay: Math.max(-(first?.packets[0]?.position ?? 0), 0) };
  const muxer = new OggMuxer({ config, metadata, length, options: { serial } });
  function* next(): Task<Uint8Array[] | undefined> {
    const batch = yield* file.packets.next();
    return batch && muxer.write(batch.packets);
  }
  return pagesOf(
    muxer,
    next,
    () => muxer.end(),
    () => {},
  );
}

function* encoding(
  track: Track,
  serial: number,
  { audioFormat: format = 'vorbis', audioBitrate: bitrate }: SoundOptions,
  warnings: string[],
): Task<PageSource> {
  const writable = yield* wait(findWritable({ format })());
  const { encoder, cursor } = allOrNothing(() => {
    const made = createEncoder(writable, track.links, { format, bitrate, serial, pictures: [] });
    return { encoder: made, cursor: new Cursor(new ConvertedTrack(track, made.input, warnInto(warnings))) };
  });
  function* next(): Task<Uint8Array[] | undefined> {
    const chunk = yield* cursor.read();
    return chunk && encoder.write(chunk.planes);
  }
  function dispose(): void {
    cursor.track.dispose();
    encoder.dispose();
  }
  return pagesOf(encoder.muxer as OggMuxer, next, () => encoder.end(), dispose);
}

export class Soundtrack {
  readonly description: SkeletonTrack;
  /** The first page, and those of the other headers. */
  readonly headerPages: Bytes[][];
  readonly warnings: string[];
  readonly #source: PageSource;
  readonly #file: OpenFile | undefined;
  readonly #pages: Uint8Array[] = [];

  constructor(source: PageSource, warnings: string[], file?: OpenFile) {
    const { track, startPages } = source.muxer;
    [this.#source, this.#file, this.warnings] = [source, file, warnings];
    [this.description, this.headerPages] = [track, [startPages.slice(0, 1), startPages.slice(1)]];
  }

  /** The next page, if it ends by `seconds`. */
  *pageBy(seconds: number): Task<Uint8Array | undefined> {
    const pages = this.#pages;
    while (pages.length === 0) {
      const more = yield* this.#source.read();
      if (!more) return undefined;
      pages.push(...more);
    }
    return Number(granuleOfPage(pages[0])) / this.description.granuleRate[0] <= seconds
      ? pages.shift()
      : undefined;
  }

  *close(): Task<void> {
    this.#source.dispose();
    if (this.#file) yield* this.#file.close();
  }
}

export function* openSoundtrack(
  audio: ByteSource | AudioInput,
  serial: number,
  options: SoundOptions,
): Task<Soundtrack> {
  if (!('read' in audio)) {
    const warnings: string[] = [];
    return new Soundtrack(yield* encoding(memoryTrack(audio), serial, options, warnings), warnings);
  }
  const file = yield* openFile(audio, ALL_READERS, { options: {}, measures: true });
  try {
    const source =
      (yield* copying(file, serial, options)) ??
      (yield* encoding(file.track, serial, options, file.warnings));
    return new Soundtrack(source, file.warnings, file);
  } catch (error) {
    yield* file.close();
    throw error;
  }
}
