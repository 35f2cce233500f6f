// The frames of an Ogg file, link after link.

import { CodecError } from '../../bindings/error.js';
import { TheoraDecoder } from '../codecs/theora/decoder.js';
import { createFrame, type TheoraFrame } from '../codecs/theora/frame.js';
import { isKeyFrame, secondsOf } from '../codecs/theora/head.js';
import { checkLimit, checkLinkCount, limitOf } from '../core/limits.js';
import type { Pace } from '../core/pacer.js';
import type { Range } from '../core/range.js';
import { type Task, wait } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import { foreignFormat } from '../formats/foreign.js';
import { PageCursor } from '../formats/ogg/page-cursor.js';
import type { StreamReader } from '../formats/ogg/stream-reader.js';
import { isMp4 } from '../formats/signatures.js';
import type { ByteReader } from '../io/byte-reader.js';
import { markNear, measureVideo, openLaterLink, openVideoLink, streamFrom, type VideoLink } from './link.js';
import { FramePackets } from './packets.js';

/** A frame of a file. */
export interface TimedFrame extends TheoraFrame {
  /** Its number and its time, from the start of the file. */
  readonly position: number;
  readonly timeSeconds: number;
  /** Which of the links with video it is from. */
  readonly link: number;
  readonly keyFrame: boolean;
  /** Whether the file says that it is the same as the one before. */
  readonly duplicate: boolean;
  /** Whether it is the last good frame, in place of one that could not be decoded. */
  readonly concealed: boolean;
}

/** A video beyond one of these is refused with the code 'limit'. */
export interface VideoLimits {
  /** The most pixels in a coded frame. */
  readonly maxPixels?: number;
  /** The longest video to read. A stated length beyond it is refused at once, and an unstated one when it is reached. */
  readonly maxDurationSeconds?: number;
}

/** @internal */
export function checkVideoLimits(limits: VideoLimits | undefined, pixels: number, seconds: number): void {
  checkLimit(pixels, 'pixels in a frame', 'maxPixels', limitOf(limits ?? {}, 'maxPixels'));
  checkLimit(
    seconds - 1e-9,
    'seconds of video',
    'maxDurationSeconds',
    limitOf(limits ?? {}, 'maxDurationSeconds'),
  );
}

function pixelsOf({ info }: VideoLink): number {
  return info.frameWidth * info.frameHeight;
}

export interface VideoReading {
  readonly reader: ByteReader;
  readonly track: number;
  readonly crop: boolean;
  readonly warn: Warn;
  readonly pace?: Pace;
  readonly limits?: VideoLimits;
  readonly range?: Range;
}

/** Returns how much of a video of so many seconds lies in the range, which is what the limit applies to. */
function secondsInRange({ range }: VideoReading, seconds: number): number {
  return range ? Math.min(seconds, range.end) - range.start : seconds;
}

export class VideoTrack {
  /** Those that are known, in order. */
  links: VideoLink[];
  seekable = false;
  /** That of the next frame. Those before it that are still to be decoded are passed over. */
  position = 0;
  readonly #reading: VideoReading;
  #index = 0;
  /** The frames and the seconds before the current link. */
  #start = { frames: 0, seconds: 0 };
  #packets: FramePackets;
  #decoder: TheoraDecoder;
  /** Whether frames have been concealed since the last good one, or since a jump. */
  #warned = false;
  #finished = false;

  constructor(reading: VideoReading, link: VideoLink, stream: StreamReader) {
    this.#reading = reading;
    this.links = [link];
    this.#packets = new FramePackets(link, stream, 0);
    this.#decoder = new TheoraDecoder({ headers: link.headers, crop: reading.crop });
  }

  get range(): Range | undefined {
    return this.#reading.range;
  }

  /** With `reused`, the frame has its planes if their sizes fit. */
  *next(reused?: TheoraFrame): Task<TimedFrame | undefined> {
    while (!this.#finished) {
      yield* wait(this.#reading.pace?.());
      const packet = yield* this.#packets.next();
      if (packet === undefined) {
        yield* this.#nextLink();
        continue;
      }
      const decoder = this.#decoder;
      const { frame } = this.#packets;
      const position = this.#start.frames + frame;
      const timeSeconds = this.#start.seconds + secondsOf(decoder.info, frame);
      checkVideoLimits(
        this.#reading.limits,
        0,
        secondsInRange(this.#reading, timeSeconds + secondsOf(decoder.info, 1)),
      );
      const isWanted = position >= this.position;
      const target = isWanted ? this.#targetFor(reused) : undefined;
      if (target) decoder.decodeInto(packet, target);
      else decoder.skip(packet);
      const { keyFrame, duplicate, concealed } = decoder;
      if (concealed && !this.#warned && isWanted) this.#reportLoss(packet, position, timeSeconds);
      this.#warned = concealed && (this.#warned || isWanted);
      if (!target) continue;
      this.position = position + 1;
      return { ...target, position, timeSeconds, link: this.#index, keyFrame, duplicate, concealed };
    }
    return undefined;
  }

  *seek(position: number): Task<void> {
    const decoded = this.#start.frames + this.#packets.frame + 1;
    if (this.seekable ? position !== decoded : position < decoded)
      yield* this.#jump(this.seekable ? position : 0, decoded);
    this.position = position;
  }

  dispose(): void {
    this.#decoder.dispose();
  }

  #targetFor(reused: TheoraFrame | undefined): TheoraFrame {
    const { format } = this.#decoder;
    const fits =
      reused?.width === format.width &&
      reused.height === format.height &&
      reused.pixelFormat === format.pixelFormat;
    return fits ? reused : createFrame(format);
  }

  #reportLoss(packet: Uint8Array | null, position: number, seconds: number): void {
    const cause = packet === null ? 'is missing' : 'is damaged, or rests on one that is damaged or missing';
    this.#reading.warn(
      `Frame ${position}, at ${seconds.toFixed(1)} s, ${cause}. The picture stands still until the next key frame.`,
    );
  }

  /** Goes to a little before the key frame that a frame rests on, unless the decoder is between the two. */
  *#jump(position: number, decoded: number): Task<void> {
    const { reader, warn } = this.#reading;
    const start = { frames: 0, seconds: 0 };
    let index = 0;
    for (; this.seekable && index < this.links.length - 1; index++) {
      const { info, length = 0 } = this.links[index];
      if (position < start.frames + length) break;
      start.frames += length;
      start.seconds += secondsOf(info, length);
    }
    const link = this.links[index];
    const keyFrame = this.seekable ? yield* this.#keyFrameOf(link, position - start.frames) : 0;
    if (index === this.#index && start.frames + keyFrame <= decoded && decoded <= position) return;
    const mark = keyFrame > 0 ? yield* markNear(reader, link, keyFrame) : undefined;
    this.#enter(
      index,
      start,
      new FramePackets(link, yield* streamFrom(reader, link, mark, warn), mark?.position ?? 0),
    );
  }

  *#keyFrameOf(link: VideoLink, frame: number): Task<number> {
    const { reader } = this.#reading;
    const mark = yield* markNear(reader, link, frame);
    const packets = new FramePackets(
      link,
      yield* streamFrom(reader, link, mark, () => {}),
      mark?.position ?? 0,
    );
    let keyFrame = Math.max(mark?.keyFrame ?? 0, 0);
    while (packets.frame < frame) {
      const packet = yield* packets.next();
      if (packet === undefined) break;
      if (packet && isKeyFrame(packet) && packets.frame <= frame) keyFrame = packets.frame;
    }
    return keyFrame;
  }

  #enter(index: number, start: { frames: number; seconds: number }, packets: FramePackets): void {
    if (index === this.#index) this.#decoder.reset();
    else {
      checkVideoLimits(this.#reading.limits, pixelsOf(this.links[index]), 0);
      const decoder = new TheoraDecoder({ headers: this.links[index].headers, crop: this.#reading.crop });
      this.#decoder.dispose();
      this.#decoder = decoder;
    }
    [this.#index, this.#start, this.#packets, this.#warned, this.#finished] = [
      index,
      start,
      packets,
      false,
      false,
    ];
  }

  *#nextLink(): Task<void> {
    const { track, warn } = this.#reading;
    const link = this.links[this.#index];
    const length = this.#packets.frame + 1;
    const start = {
      frames: this.#start.frames + length,
      seconds: this.#start.seconds + secondsOf(link.info, length),
    };
    link.length ??= length;
    if (!this.#packets.stream.ended)
      warn(`The video is cut off at ${start.seconds.toFixed(1)} s: its last page is missing.`);
    const next = yield* openLaterLink(this.#packets.stream.pages, track, warn);
    this.#finished = !next;
    if (!next) return;
    const index = this.#index + 1;
    if (this.links[index]?.offset !== next.link.offset) this.links.splice(index, 0, next.link);
    checkLinkCount(this.links.length);
    this.#enter(index, start, new FramePackets(this.links[index], next.stream, 0));
  }
}

export function* openVideoTrack(reading: VideoReading): Task<VideoTrack> {
  const { reader, track, warn } = reading;
  const start = yield* reader.peek(40);
  if (start.length === 0) throw new CodecError('invalid-data', 'The file is empty.');
  const foreign = isMp4(start) ? 'an MP4 file' : foreignFormat(start);
  if (foreign)
    throw new CodecError('unsupported', `This is ${foreign}. Timbrel reads the video of Ogg Theora.`);
  const opened = yield* openVideoLink(new PageCursor(reader), track, warn);
  if (!opened)
    throw new CodecError(
      'unsupported',
      'No Theora stream starts in this file. Timbrel reads the video of Ogg Theora.',
    );
  if (track >= opened.tracks)
    throw new CodecError(
      'invalid-argument',
      `There is no track ${track}: this file has ${opened.tracks} with Theora, counted from 0.`,
    );
  checkVideoLimits(reading.limits, pixelsOf(opened.link), 0);
  const video = new VideoTrack(reading, opened.link, opened.stream);
  try {
    if (reader.seekable) video.links = yield* measureVideo(reader, opened.link, track, reader.size as number);
    const seconds = video.links.reduce((sum, { info, length = 0 }) => sum + secondsOf(info, length), 0);
    checkVideoLimits(
      reading.limits,
      video.links.reduce((most, link) => Math.max(most, pixelsOf(link)), 0),
      secondsInRange(reading, seconds),
    );
    if (reader.seekable && reading.range && reading.range.start >= seconds)
      warn(`The video ends at ${seconds} s, before the start that was asked for.`);
  } catch (error) {
    video.dispose();
    throw error;
  }
  video.seekable = reader.seekable;
  return video;
}
