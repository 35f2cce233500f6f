import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { checkInteger } from '../../../bindings/checks.js';
import { checkOptions } from '../../../bindings/options.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import { oneLine } from '../../core/text.js';
import type { Tags } from '../../metadata/tags.js';
import { ioError } from '../../node/io-error.js';
import { fileOutput } from '../../node/output.js';
import { toLocation } from '../../playlist/locations.js';
import type { Source } from '../context.js';
import type { Cutter, Piece } from './cutter.js';
import { type EncodingOptions, toEncoding } from './encoding.js';
import { describeOutput, type Output, type OutputOptions, type Receiver, titleOf } from './output.js';
import { CUTTERS } from './segments.js';

export interface HlsOptions extends EncodingOptions, OutputOptions {
  /** 4 by default. */
  readonly segmentSeconds?: number;
  /** How many segments the playlist has: 6 by default. */
  readonly windowSegments?: number;
}

interface Segment {
  readonly number: number;
  readonly seconds: number;
  readonly title: string;
}

const OWN_FILE = /^timbrel-(\d{1,15})\.(m4s|mp4|mp3|ts)$/;

class HlsFolder implements Receiver {
  readonly #folder: string;
  readonly #cutter: Cutter;
  readonly #segmentSeconds: number;
  readonly #windowSegments: number;
  readonly #window: Segment[] = [];
  /** The files that left the playlist, oldest first. Players that have an older copy of it still ask for them. */
  #expired: string[] = [];
  #init: string | undefined;
  /** Those of this run's first segment, and of its next. */
  #firstNumber = 0;
  #number = 0;
  #pieces: Piece[] = [];
  #start = 0;
  #seconds = 0;
  #title = '';

  constructor(folder: string, cutter: Cutter, segmentSeconds: number, windowSegments: number) {
    this.#folder = folder;
    this.#cutter = cutter;
    this.#segmentSeconds = segmentSeconds;
    this.#windowSegments = windowSegments;
  }

  /** Numbers go on from those of an earlier run, so that no cache has an old file under a new name. */
  async open(): Promise<void> {
    const names = await mkdir(this.#folder, { recursive: true })
      .then(() => readdir(this.#folder))
      .catch((cause) => Promise.reject(ioError(`make the folder ${this.#folder}`, cause)));
    await (await fileOutput(join(this.#folder, 'index.m3u8'))).discard();
    const numberOf = (name: string) => Number(OWN_FILE.exec(name)?.[1] ?? -1);
    this.#expired = names.filter((name) => numberOf(name) >= 0).sort((a, b) => numberOf(a) - numberOf(b));
    this.#firstNumber = this.#number = numberOf(this.#expired.at(-1) ?? '') + 1;
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (const piece of this.#cutter.push?.(bytes) ?? []) await this.#add(piece);
  }

  async writePackets(packets: readonly Packet[], config: CodecConfig): Promise<void> {
    for (const piece of this.#cutter.pushPackets?.(packets, config) ?? []) await this.#add(piece);
  }

  onTrack(tags: Tags): void {
    this.#title = oneLine(titleOf(tags)).normalize();
  }

  async commit(): Promise<void> {
    for (const piece of this.#cutter.flush?.() ?? []) await this.#add(piece);
    if (this.#pieces.length > 0) await this.#cut();
    await this.#publish(['#EXT-X-ENDLIST']);
  }

  async discard(): Promise<void> {}

  async #add(piece: Piece): Promise<void> {
    if (this.#pieces.length > 0 && this.#seconds + piece.seconds / 2 > this.#segmentSeconds)
      await this.#cut();
    this.#pieces.push(piece);
    this.#seconds += piece.seconds;
  }

  /** A live playlist has to keep three times the target duration, which three segments may just miss. */
  get #canSlide(): boolean {
    if (this.#window.length <= this.#windowSegments) return false;
    const restSeconds = this.#window.slice(1).reduce((sum, { seconds }) => sum + seconds, 0);
    return restSeconds > 3 * this.#segmentSeconds - 1e-6;
  }

  #nameOf(number: number): string {
    return `timbrel-${number}.${this.#cutter.extension}`;
  }

  async #cut(): Promise<void> {
    const [number, seconds] = [this.#number++, this.#seconds];
    const { segment, init } = this.#cutter.pack(this.#pieces, this.#start);
    [this.#pieces, this.#seconds, this.#start] = [[], 0, this.#start + seconds];
    if (init && !this.#init) {
      this.#init = `timbrel-${number}.mp4`;
      await this.#replace(this.#init, init);
    }
    await this.#replace(this.#nameOf(number), segment);
    this.#window.push({ number, seconds, title: this.#title });
    while (this.#canSlide) this.#expired.push(this.#nameOf((this.#window.shift() as Segment).number));
    await this.#publish();
    // Windows removes no file that a reader has open, so such a one waits for the next segment.
    for (const name of this.#expired.splice(0, this.#expired.length - this.#window.length - 1))
      await rm(join(this.#folder, name), { force: true }).catch(() => this.#expired.unshift(name));
  }

  #publish(end: string[] = []): Promise<void> {
    const lines = [
      '#EXTM3U',
      `#EXT-X-VERSION:${this.#init ? 6 : 3}`,
      `#EXT-X-TARGETDURATION:${this.#segmentSeconds}`,
      `#EXT-X-MEDIA-SEQUENCE:${this.#window[0]?.number ?? this.#number}`,
      // Each run's time starts at zero, which a player that outlives a restart has to be told.
      `#EXT-X-DISCONTINUITY-SEQUENCE:${this.#firstNumber}`,
      ...(this.#init ? [`#EXT-X-MAP:URI="${this.#init}"`] : []),
      ...this.#window.flatMap(({ number, seconds, title }) => [
        `#EXTINF:${seconds.toFixed(5)},${title}`,
        this.#nameOf(number),
      ]),
      ...end,
    ];
    return this.#replace('index.m3u8', Buffer.from(`${lines.join('\n')}\n`));
  }

  async #replace(name: string, bytes: Uint8Array): Promise<void> {
    const file = await fileOutput(join(this.#folder, name));
    try {
      await file.write(bytes);
      await file.commit();
    } finally {
      await file.discard();
    }
  }
}

/** Keeps `index.m3u8` and its segments in a folder, for any web server to serve. */
export function toHls(source: Source, folder: string | URL, options: HlsOptions = {}): Output {
  checkOptions(options, ['format', 'bitrate', 'segmentSeconds', 'windowSegments', 'fallible']);
  const { segmentSeconds = 4, windowSegments = 6, fallible, ...coding } = options;
  checkInteger('segmentSeconds', segmentSeconds, 1, 60);
  checkInteger('windowSegments', windowSegments, 3, 100_000);
  const path = toLocation(folder);
  const encoding = toEncoding(coding, 'opus', ['opus', 'aac', 'mp3', 'mpegts']);
  return {
    ...describeOutput(source, path, { fallible }, encoding),
    async open() {
      const receiver = new HlsFolder(
        path,
        CUTTERS[encoding.format as keyof typeof CUTTERS](),
        segmentSeconds,
        windowSegments,
      );
      await receiver.open();
      return receiver;
    },
  };
}
