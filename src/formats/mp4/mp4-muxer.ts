// Writes one audio track as MP4, M4A or M4B. The moov box comes first, so that the file plays while it downloads. It
// lists every packet, so it is known only at the end, and then takes the place of a short one.

import { checkBoolean, checkNumber } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { type Bytes, concat } from '../../core/bytes.js';
import type { Metadata } from '../../core/metadata.js';
import type { Muxer, MuxerFormat } from '../../core/muxer.js';
import { type CodecConfig, fullDuration, type Packet } from '../../core/packet.js';
import { box, mediaDataHeader } from './box-writer.js';
import { ChapterTrack } from './chapter-writer.js';
import { FragmentMuxer } from './fragment-muxer.js';
import { UserData } from './metadata-writer.js';
import { audioTrackBox, fileTypeBox, movieHeader, timeWidthFor } from './movie-writer.js';
import { rollDescription, rollMembers, samplerFor, writeSampleEntry } from './sample-entry-writer.js';
import { SampleTableWriter } from './sample-table-writer.js';

interface Mp4Options {
  readonly fragmented?: boolean;
  readonly maxPageDelayMs?: number;
}

const LONGEST_FRAGMENT_MS = 10_000;

class Mp4Muxer implements Muxer {
  readonly needsEnd = true;
  readonly #config: CodecConfig;
  readonly #userData: UserData;
  readonly #chapterTrack: ChapterTrack | undefined;
  readonly #sampleOf: (packet: Packet) => Uint8Array;
  readonly #table = new SampleTableWriter();
  /** The samples of audio that the last packet has beyond its duration. */
  #padding = 0;
  #shortestPacketFrames = Number.POSITIVE_INFINITY;
  #largestPacketBytes = 0;
  /** The second that is being written, its bytes, and the most bytes that any second has had. */
  #second = 0;
  #secondBytes = 0;
  #peakBytes = 0;

  constructor(config: CodecConfig, metadata: Metadata) {
    this.#config = config;
    this.#sampleOf = samplerFor(config);
    this.#userData = new UserData(metadata);
    const { chapters } = this.#userData;
    this.#chapterTrack = chapters.length > 0 ? new ChapterTrack(chapters) : undefined;
  }

  /** Describes the packets so far. The titles of the chapters are the first of the media data. */
  header(): Uint8Array {
    const isOfApple = this.#config.codec === 'aac' || this.#config.codec === 'alac';
    const fileType = isOfApple ? fileTypeBox('M4A ', 'mp42', 'isom') : fileTypeBox('isom', 'iso2', 'mp41');
    const titles = this.#chapterTrack?.data ?? new Uint8Array(0);
    const dataHeader = mediaDataHeader(titles.length + this.#table.bytes);
    // The offsets depend on the size of the movie, which grows where they come to need 64 bits.
    for (let offset = 0; ; ) {
      const movie = this.#movie(offset);
      const end = fileType.length + movie.length + dataHeader.length;
      if (end === offset) return concat([fileType, movie, dataHeader, titles]);
      offset = end;
    }
  }

  write(packets: readonly Packet[]): Uint8Array[] {
    // A packet that is all padding would have no time of its own.
    return packets.filter(({ duration }) => duration > 0).map((packet) => this.#add(packet));
  }

  end(): Uint8Array[] {
    return [];
  }

  #add(packet: Packet): Uint8Array {
    const sample = this.#sampleOf(packet);
    const second = Math.floor(this.#table.ticks / this.#config.sampleRate);
    this.#secondBytes = (second === this.#second ? this.#secondBytes : 0) + sample.length;
    this.#second = second;
    this.#peakBytes = Math.max(this.#peakBytes, this.#secondBytes);
    this.#largestPacketBytes = Math.max(this.#largestPacketBytes, sample.length);
    this.#shortestPacketFrames = Math.min(this.#shortestPacketFrames, fullDuration(packet));
    this.#padding = packet.padding ?? 0;
    // Some players trim the end by the edit list, and others by the duration of the last sample.
    this.#table.add(sample.length, packet.duration);
    return sample;
  }

  /** `offset` is that of the media data in the file. */
  #movie(offset: number): Bytes {
    const [config, table, chapters, padding] = [this.#config, this.#table, this.#chapterTrack, this.#padding];
    const { codec, sampleRate, delay = 0 } = config;
    const frames = table.ticks + padding;
    const length = Math.max(table.ticks - delay, 0);
    const width = timeWidthFor(table.ticks);
    const meanBitrate = frames && Math.round((8 * table.bytes * sampleRate) / frames);
    const peakBitrate = Math.max(8 * this.#peakBytes, meanBitrate);
    const largestPacketBytes = this.#largestPacketBytes;
    const track = audioTrackBox(config, {
      width,
      length,
      mediaDuration: table.ticks,
      hasChapterTrack: chapters !== undefined,
      sampleEntry: writeSampleEntry(config, { frames, meanBitrate, peakBitrate, largestPacketBytes }),
      tables: [
        table.write(offset + (chapters?.data.length ?? 0)),
        rollDescription(config, this.#shortestPacketFrames),
        rollMembers(config, table.count),
      ],
    });
    return box(
      'moov',
      movieHeader(sampleRate, length, width),
      track,
      chapters?.write(offset, length, sampleRate, width) ?? '',
      this.#userData.write(codec === 'aac' ? { delay, padding, length } : undefined),
    );
  }
}

function fragmentMsOf({ maxPageDelayMs = 1000 }: Mp4Options): number {
  return Math.min(
    checkNumber('maxPageDelayMs', maxPageDelayMs, 0, Number.POSITIVE_INFINITY),
    LONGEST_FRAGMENT_MS,
  );
}

export const mp4Format: MuxerFormat<Mp4Options> = {
  options: ['tags', 'pictures', 'chapters', 'fragmented', 'maxPageDelayMs'],
  trims: () => ({ start: true, end: true }),
  trimsOnlyEnds: true,
  // A packet has its size in a table, and in a fragment its duration too. Without fragments, it shares a chunk's offset.
  overhead: (options) => ({
    packetBytes: options.fragmented ? 8 : 5,
    groupBytes: 128,
    groupMs: fragmentMsOf(options),
  }),
  create({ config, metadata, options }) {
    const { fragmented = false, maxPageDelayMs } = options;
    checkBoolean('fragmented', fragmented);
    if (fragmented) return new FragmentMuxer(config, metadata, fragmentMsOf(options));
    if (maxPageDelayMs === undefined) return new Mp4Muxer(config, metadata);
    throw new CodecError(
      'invalid-argument',
      'In MP4, maxPageDelayMs is the duration of a fragment, so it needs fragmented: true.',
    );
  },
};
