// Y4M and Ogg Theora as a row of frames of one format and one rate, which is what a conversion needs.

import { createFrame, frameBytes, PLANE_NAMES, type TheoraFrame } from '../codecs/theora/frame.js';
import { type ColorSpace, readTheoraComments, secondsOf } from '../codecs/theora/head.js';
import { scalePlane } from '../codecs/theora/scaling.js';
import type { Task } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import { streamKind } from '../formats/ogg/identify.js';
import { FRAME_LINE, isY4m, readY4mFrame, readY4mHeader, type Y4mFormat } from '../formats/y4m/y4m.js';
import type { ByteReader } from '../io/byte-reader.js';
import type { Tags } from '../metadata/tags.js';
import { checkVideoLimits, openVideoTrack, type TimedFrame, type VideoLimits } from './track.js';

export interface NextFrame {
  /** Good until the next one is asked for. */
  readonly frame: TheoraFrame;
  /** Whether it is the one before. */
  readonly repeats: boolean;
}

export interface FrameSource {
  readonly format: Y4mFormat & { readonly colorSpace?: ColorSpace };
  readonly tags: Tags;
  /** In frames, if it is known. */
  readonly length: number | undefined;
  /** Whether the file has a stream of audio, too. */
  readonly hasSound: boolean;
  next(): Task<NextFrame | undefined>;
  dispose(): void;
}

function* y4mSource(reader: ByteReader, warn: Warn, limits: VideoLimits): Task<FrameSource> {
  const { planes, fullRange, ...format } = yield* readY4mHeader(reader, warn);
  const luma = format.width * format.height;
  const whole = frameBytes(format);
  const size = planes === 3 ? whole : planes * luma;
  const own = planes === 1 || fullRange ? new Uint8Array(whole).fill(128) : undefined;
  const frames = ((reader.size ?? Number.NaN) - reader.position) / (size + FRAME_LINE.length);
  checkVideoLimits(limits, luma, secondsOf(format, Math.floor(frames)) || 0);
  let index = 0;
  return {
    format,
    tags: {},
    length: Number.isInteger(frames) ? frames : undefined,
    hasSound: false,
    *next() {
      const bytes = (yield* readY4mFrame(reader, size, index++, warn))?.subarray(0, whole);
      if (!bytes) return undefined;
      checkVideoLimits(limits, 0, secondsOf(format, index));
      own?.set(bytes);
      const frame = createFrame(format, own ?? bytes);
      for (const name of fullRange ? PLANE_NAMES.slice(0, planes) : [])
        scalePlane(frame[name], frame[name], [16, name === 'y' ? 235 : 240]);
      return { frame, repeats: false };
    },
    dispose() {},
  };
}

/** Later links are brought to the size and the rate of the first. */
function* theoraSource(reader: ByteReader, warn: Warn, limits: VideoLimits): Task<FrameSource> {
  const track = yield* openVideoTrack({ reader, warn, track: 0, crop: true, limits });
  const [{ info, headers, others }] = track.links;
  const { width, height, pixelFormat, frameRate, pixelAspect, colorSpace } = info;
  const seconds = track.links.reduce((sum, link) => sum + secondsOf(link.info, link.length ?? Number.NaN), 0);
  const framesIn = (time: number) => Math.round(time / secondsOf(info, 1));
  let decoded: TimedFrame | undefined;
  let shown: TheoraFrame = createFrame(info);
  let [given, until] = [0, 0];
  return {
    format: { width, height, pixelFormat, frameRate, pixelAspect, colorSpace },
    tags: readTheoraComments(headers[1]).tags,
    length: Number.isNaN(seconds) ? undefined : framesIn(seconds),
    hasSound: others.some((packet) => streamKind(packet) === 'audio'),
    *next() {
      let repeats = given > 0;
      while (given >= until) {
        decoded = yield* track.next(decoded);
        if (!decoded) return undefined;
        const step = secondsOf(track.links[decoded.link].info, 1);
        until = framesIn(decoded.timeSeconds + step);
        // What a frame claims beyond a minute is left out, so that a few bytes cannot ask for hours.
        given = Math.max(given, until - Math.min(framesIn(60) + 1, 4096));
        repeats &&= decoded.duplicate;
      }
      given++;
      if (repeats || !decoded) return { frame: shown, repeats };
      if (decoded.width === width && decoded.height === height && decoded.pixelFormat === pixelFormat)
        shown = decoded;
      else {
        warn(
          `A link of ${decoded.width} by ${decoded.height} pixels was scaled to the first one's ${width} by ${height}.`,
        );
        shown = createFrame(info);
        for (const name of PLANE_NAMES) scalePlane(decoded[name], shown[name]);
      }
      return { frame: shown, repeats };
    },
    dispose: () => track.dispose(),
  };
}

/** Recognises the format by the content. */
export function* openFrameSource(reader: ByteReader, warn: Warn, limits: VideoLimits): Task<FrameSource> {
  return yield* (isY4m(yield* reader.peek(16)) ? y4mSource : theoraSource)(reader, warn, limits);
}
