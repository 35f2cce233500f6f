// Writes one audio track as Matroska or WebM (RFC 9559). A file whose header can be written again gets its size, its
// duration and cues. Otherwise it is a live stream, whose clusters go out as they fill.

import { checkNumber } from '../../../bindings/checks.js';
import { type Bytes, concat, totalLength } from '../../core/bytes.js';
import type { Muxer, MuxerFormat, MuxerSetup } from '../../core/muxer.js';
import { endOf, fullDuration, type Packet } from '../../core/packet.js';
import { cutChapters } from '../../metadata/chapter-editing.js';
import {
  bigEndian,
  codedSize,
  element,
  floatElement,
  intElement,
  parentElement,
  textElement,
  uintElement,
  voidFor,
} from './element-writer.js';
import {
  attachmentsElement,
  chaptersElement,
  ebmlHeader,
  TRACK,
  tagsElement,
  tracksElement,
} from './header-writer.js';
import * as id from './ids.js';

interface ClusterOptions {
  readonly maxPageDelayMs?: number;
}

/** An element of the header with its ID. It is kept in pieces, so that large pictures are copied only once. */
type Part = readonly [id: number, pieces: readonly Uint8Array[]];

/** A block's time lies within 16 bits of its cluster's, and RFC 9559 recommends five seconds at most. */
const LONGEST_CLUSTER_MS = 5000;
const LARGEST_CLUSTER_BYTES = 1 << 22;
const KEY_FRAME = 0x80;
const UNKNOWN_SIZE = /* @__PURE__ */ Uint8Array.of(1, 255, 255, 255, 255, 255, 255, 255);
/** The most that a simple block adds to its packet: its ID and size, its track, its time and its flags. */
const BLOCK_BYTES = 13;

class MatroskaMuxer implements Muxer {
  readonly #setup: MuxerSetup<ClusterOptions>;
  readonly #docType: string;
  readonly #clusterMs: number;
  /** Opus has its delay in the header, and its times count from the start of that delay. */
  readonly #codecDelay: number;
  /** The elements after the tracks that never change. */
  readonly #described: Part[] = [];
  #rewritable = false;
  /** The bytes of the segment so far, and where its cues are once they have been written. */
  #segmentBytes = 0;
  #cuesOffset: number | undefined;
  /** For each cue point, its time and the offset of its cluster. */
  readonly #cues: number[] = [];
  /** The cluster that is being filled. */
  #blocks: Bytes = new Uint8Array(1 << 14);
  #blockBytes = 0;
  #clusterTime = 0;
  #lastTime = 0;
  #hasClusters = false;
  /** The position at which the audio so far ends. */
  #end: number;

  constructor(setup: MuxerSetup<ClusterOptions>, docType: string) {
    const { config, options } = setup;
    // Chapters that came as Vorbis comments become Matroska's own.
    const metadata = { ...setup.metadata };
    cutChapters(metadata, 0, Number.POSITIVE_INFINITY);
    const delayMs = checkNumber(
      'maxPageDelayMs',
      options.maxPageDelayMs ?? 1000,
      0,
      Number.POSITIVE_INFINITY,
    );
    [this.#setup, this.#docType, this.#clusterMs] = [setup, docType, Math.min(delayMs, LONGEST_CLUSTER_MS)];
    this.#codecDelay = config.codec === 'opus' ? (config.delay ?? 0) : 0;
    this.#end = -this.#codecDelay;
    if (metadata.tags.length > 0) this.#described.push([id.TAGS, tagsElement(metadata.tags)]);
    if (metadata.chapters?.length) this.#described.push([id.CHAPTERS, chaptersElement(metadata.chapters)]);
    if (metadata.pictures.length > 0 && docType !== 'webm')
      this.#described.push([id.ATTACHMENTS, attachmentsElement(metadata.pictures)]);
    // A codec that Matroska cannot describe is refused before anything is written.
    tracksElement(config, undefined);
  }

  header(length: number | undefined, rewritable = false): Uint8Array {
    const { config } = this.#setup;
    this.#rewritable = rewritable;
    // A duration has to be above 0.
    const duration = floatElement(id.DURATION, (1000 * (length ?? 0)) / config.sampleRate);
    const info = element(
      id.INFO,
      uintElement(id.TIMESTAMP_SCALE, 1e6),
      textElement(id.MUXING_APP, 'Timbrel'),
      textElement(id.WRITING_APP, 'Timbrel'),
      length ? duration : voidFor(duration),
    );
    const parts: Part[] = [
      [id.INFO, [info]],
      [id.TRACKS, [tracksElement(config, length)]],
      ...this.#described,
    ];
    const body = [...(rewritable ? [this.#seekHead(parts)] : []), ...parts.flatMap(([, pieces]) => pieces)];
    const isFinal = this.#cuesOffset !== undefined;
    if (!isFinal) this.#segmentBytes = totalLength(body);
    const size = isFinal ? codedSize(this.#segmentBytes, UNKNOWN_SIZE.length) : UNKNOWN_SIZE;
    return concat([ebmlHeader(this.#docType), bigEndian(id.SEGMENT), size, ...body]);
  }

  write(packets: readonly Packet[]): Uint8Array[] {
    const msPerFrame = 1000 / this.#setup.config.sampleRate;
    const clusters: Uint8Array[] = [];
    for (const packet of packets) {
      const frames = fullDuration(packet);
      const dropped = Math.min(Math.max(this.#end - packet.position, 0), frames);
      const time = Math.max(
        Math.round((packet.position + dropped + this.#codecDelay) * msPerFrame),
        this.#lastTime,
      );
      if (time - this.#clusterTime >= this.#clusterMs) clusters.push(...this.flush());
      if (this.#blockBytes === 0) this.#clusterTime = time;
      // A block is trimmed at one end only. Where a packet needs both, the end wins, and so the length is kept.
      const trimmed = packet.padding ? packet.padding + dropped : -dropped;
      if (trimmed === 0) this.#addSimpleBlock(packet.data, time);
      else this.#addBlockGroup(packet.data, time, Math.round(1e6 * trimmed * msPerFrame));
      this.#lastTime = time;
      this.#end = Math.max(this.#end, endOf(packet));
      // The cluster goes out as soon as another packet like this one would not fit.
      if (
        time + 2 * frames * msPerFrame - this.#clusterTime > this.#clusterMs ||
        this.#blockBytes > LARGEST_CLUSTER_BYTES
      )
        clusters.push(...this.flush());
    }
    return clusters;
  }

  flush(): Uint8Array[] {
    return this.#blockBytes === 0 ? [] : [this.#endCluster()];
  }

  end(): Uint8Array[] {
    // Readers look for the first cluster to know that the header is over, so even an empty file has one.
    const last = this.#hasClusters ? this.flush() : [this.#endCluster()];
    if (!this.#rewritable) return last;
    const points = Array.from({ length: this.#cues.length / 2 }, (_, i) =>
      element(
        id.CUE_POINT,
        uintElement(id.CUE_TIME, this.#cues[2 * i]),
        element(
          id.CUE_TRACK_POSITIONS,
          uintElement(id.CUE_TRACK, TRACK),
          uintElement(id.CUE_CLUSTER_POSITION, this.#cues[2 * i + 1]),
        ),
      ),
    );
    const cues = points.length > 0 ? parentElement(id.CUES, points) : new Uint8Array(0);
    this.#cuesOffset = this.#segmentBytes;
    this.#segmentBytes += cues.length;
    return [...last, cues];
  }

  #endCluster(): Bytes {
    const time = this.#clusterTime;
    const cluster = element(
      id.CLUSTER,
      uintElement(id.TIMESTAMP, time),
      this.#blocks.subarray(0, this.#blockBytes),
    );
    // Cue points grow further apart with the file, so that they take little memory however long it gets.
    const spacingMs = Math.max(this.#cues.length / 2, 500);
    if (this.#rewritable && this.#blockBytes > 0 && time >= (this.#cues.at(-2) ?? -spacingMs) + spacingMs)
      this.#cues.push(time, this.#segmentBytes);
    this.#segmentBytes += cluster.length;
    [this.#blockBytes, this.#hasClusters] = [0, true];
    return cluster;
  }

  /** It has the same size whether or not the place of the cues is known. */
  #seekHead(parts: readonly Part[]): Bytes {
    const entry = (target: number, offset: number) =>
      element(id.SEEK, element(id.SEEK_ID, bigEndian(target)), uintElement(id.SEEK_POSITION, offset, 8));
    const cues = entry(id.CUES, this.#cuesOffset ?? 0);
    let offset = element(id.SEEK_HEAD, cues, ...parts.map(() => cues)).length;
    const entries = parts.map(([target, pieces]) => {
      const start = offset;
      offset += totalLength(pieces);
      return entry(target, start);
    });
    return element(
      id.SEEK_HEAD,
      ...entries,
      this.#cuesOffset && this.#cues.length > 0 ? cues : voidFor(cues),
    );
  }

  /** Returns where the room starts. */
  #makeRoom(bytes: number): number {
    const at = this.#blockBytes;
    if (at + bytes > this.#blocks.length) this.#blocks = concat([this.#blocks, new Uint8Array(at + bytes)]);
    return at;
  }

  #addSimpleBlock(data: Uint8Array, time: number): void {
    let at = this.#makeRoom(data.length + BLOCK_BYTES);
    const blocks = this.#blocks;
    const size = data.length + 4;
    const relative = time - this.#clusterTime;
    const width = size < 0x7f ? 1 : size < 0x3fff ? 2 : 4;
    blocks[at++] = id.SIMPLE_BLOCK;
    for (let i = width - 1; i >= 0; i--) blocks[at++] = (size | (1 << (7 * width))) >> (8 * i);
    blocks[at++] = 0x80 | TRACK;
    blocks[at++] = relative >> 8;
    blocks[at++] = relative;
    blocks[at++] = KEY_FRAME;
    blocks.set(data, at);
    this.#blockBytes = at + data.length;
  }

  #addBlockGroup(data: Uint8Array, time: number, discardedNs: number): void {
    const start = concat([codedSize(TRACK), bigEndian(time - this.#clusterTime, 2), new Uint8Array(1)]);
    const group = element(
      id.BLOCK_GROUP,
      element(id.BLOCK, start, data),
      intElement(id.DISCARD_PADDING, discardedNs),
    );
    const at = this.#makeRoom(group.length);
    this.#blocks.set(group, at);
    this.#blockBytes += group.length;
  }
}

function formatOf(docType: string, options: readonly string[]): MuxerFormat<ClusterOptions> {
  return {
    options,
    // Firefox refuses a file in which any block but the last is trimmed. Only Opus has another way to trim its start.
    trims: (codec) => ({ start: docType !== 'webm' || codec === 'opus', end: true }),
    trimsOnlyEnds: docType === 'webm',
    hasTimes: true,
    overhead: ({ maxPageDelayMs = 1000 }) => ({
      packetBytes: 7,
      groupBytes: 64,
      groupMs: Math.min(maxPageDelayMs, LONGEST_CLUSTER_MS),
    }),
    create: (setup) => new MatroskaMuxer(setup, docType),
  };
}

/** WebM has no attachments, and so no pictures. */
export const webmFormat: MuxerFormat<ClusterOptions> = /* @__PURE__ */ formatOf('webm', [
  'tags',
  'chapters',
  'maxPageDelayMs',
]);
export const matroskaFormat: MuxerFormat<ClusterOptions> = /* @__PURE__ */ formatOf('matroska', [
  'tags',
  'chapters',
  'pictures',
  'maxPageDelayMs',
]);
