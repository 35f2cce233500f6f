// From a file or a stream to blocks: with our own decoders where we have one, and else through ffmpeg.

import { resolve } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { CodecError } from '../../../bindings/error.js';
import { concat } from '../../core/bytes.js';
import { fullDuration, type Packet } from '../../core/packet.js';
import { run } from '../../core/task.js';
import { adtsFramer } from '../../formats/mpeg/adts-muxer.js';
import { MpegFrameReader } from '../../formats/mpeg/frames.js';
import { START_BYTES } from '../../formats/signatures.js';
import { ByteReader } from '../../io/byte-reader.js';
import type { AudioSource } from '../../io/sources/index.js';
import { streamSource } from '../../io/sources/stream.js';
import { id3Length } from '../../metadata/id3-header.js';
import type { Tags } from '../../metadata/tags.js';
import { openPath } from '../../node/path-source.js';
import { SampleEncoder } from '../../pcm/sample-encoder.js';
import { readableFormat } from '../../pipeline/detect.js';
import { openPacketsFrom, type PacketReader } from '../../pipeline/packets/packet-reader.js';
import type { AudioReader } from '../../pipeline/reader.js';
import { openFrom } from '../../pipeline/reading.js';
import type { Block } from '../blocks.js';
import type { Context } from '../context.js';
import { BARE_MP3, type FfmpegSettings, filterArguments, optionArguments, startFfmpeg } from '../ffmpeg.js';

export interface Decoding {
  readonly context: Context;
  readonly signal: AbortSignal;
  readonly startSeconds?: number;
  /** If given, ffmpeg decodes every format. */
  readonly ffmpeg?: FfmpegSettings;
  warn(message: string): void;
}

/** A path, or bytes that come once. */
type Input = string | AsyncIterable<Uint8Array>;

/** Formats that hold their own audio. Others, such as HLS and concat, would make ffmpeg open what a file names. */
const DEMUXERS =
  'mp3,aac,mov,mpegts,mpeg,asf,flac,ogg,wav,w64,aiff,matroska,ape,wv,ac3,eac3,dts,amr,au,caf,avi,flv,mpc,mpc8,tta,dsf,loas';

/** A live stream of no known format goes to ffmpeg after this many bytes. A longer search would delay it too much. */
const SEARCH_BYTES = 1 << 16;

export async function* blocksOf(
  reader: AudioReader,
  warn: Decoding['warn'],
  startSeconds = 0,
): AsyncGenerator<Block> {
  const interleaver = new SampleEncoder('f32', false);
  try {
    if (startSeconds > 0) await reader.seek(Math.round(startSeconds * reader.info.sampleRate));
    for await (const { channelData, tags } of reader)
      yield { samples: new Float32Array(interleaver.encode(channelData).buffer), tags };
  } finally {
    for (const warning of reader.warnings) warn(warning);
    await reader.close();
  }
}

function open(source: AudioSource, { context: { setting }, signal }: Decoding): Promise<AudioReader> {
  return openFrom(source, { sampleRate: setting.sampleRate, channels: setting.channels, signal }, openPath);
}

/** Gives what ffmpeg writes. A path is absolute and has its protocol, so it can be nothing else. */
async function* throughFfmpeg(
  input: Input,
  { signal, startSeconds, ffmpeg }: Decoding,
  output: string[],
  work: string,
): AsyncGenerator<Uint8Array> {
  const [protocol, name] = typeof input === 'string' ? ['file', resolve(input)] : ['pipe', '0'];
  const options = {
    protocol_whitelist: protocol,
    ...(ffmpeg?.options?.f === undefined && { format_whitelist: DEMUXERS }),
    // The usual five seconds of probing would delay a live stream as long.
    ...(protocol === 'pipe' && { analyzeduration: 500_000 }),
    ...(startSeconds && { ss: startSeconds }),
    ...ffmpeg?.options,
  };
  const { child, ended, kill } = await startFfmpeg(
    [...optionArguments(options), '-i', `${protocol}:${name}`, '-map', '0:a:0', ...output, 'pipe:1'],
    work,
  );
  signal.addEventListener('abort', kill);
  let inputFailure: unknown;
  if (typeof input === 'string') child.stdin.end();
  else
    pipeline(Readable.from(input), child.stdin).catch((error) => {
      if (error instanceof CodecError) inputFailure = error;
    });
  try {
    signal.throwIfAborted();
    yield* child.stdout;
    const failure = (await ended) ?? inputFailure;
    if (failure) throw failure;
  } finally {
    signal.removeEventListener('abort', kill);
    kill();
  }
}

async function* decodeWithFfmpeg(input: Input, decoding: Decoding, work: string): AsyncGenerator<Block> {
  const output = [...filterArguments(decoding.ffmpeg), '-c:a', 'pcm_f32le', '-f', 'wav'];
  yield* blocksOf(await open(throughFfmpeg(input, decoding, output, work), decoding), () => {});
}

/** Returns a function that makes the block of a frame that is copied. Its samples are silence of the frame's duration. */
function frameBlocks(context: Context): (frame: Uint8Array, frameSeconds: number, tags: Tags) => Block {
  let [seconds, length] = [0, 0];
  return (encoded, frameSeconds, tags) => {
    seconds += frameSeconds;
    const samples = new Float32Array(context.lengthOf(seconds) - length);
    length += samples.length;
    return { samples, tags, encoded };
  };
}

async function* copyPackets(reader: PacketReader, { context, warn }: Decoding): AsyncGenerator<Block> {
  const [toBlock, { tags }] = [frameBlocks(context), reader.info];
  let { config } = reader;
  let toFrame: ((packet: Packet) => Uint8Array[]) | undefined;
  try {
    for await (const packet of reader) {
      if (packet.config) [config, toFrame] = [packet.config, undefined];
      if (config.codec !== context.copies)
        throw new CodecError(
          'unsupported',
          `Its codec is ${config.codec}, and the output copies ${context.copies}.`,
        );
      toFrame ??= config.codec === 'aac' ? adtsFramer(config) : ({ data }) => [data];
      yield toBlock(concat(toFrame(packet)), fullDuration(packet) / config.sampleRate, tags);
    }
  } finally {
    for (const warning of reader.warnings) warn(warning);
    await reader.close();
  }
}

/** The tags of a file come from a run that decodes nothing. */
async function* copyWithFfmpeg(input: Input, decoding: Decoding, work: string): AsyncGenerator<Block> {
  const { context } = decoding;
  let tags: Tags = {};
  if (typeof input === 'string') {
    const reader = await open(throughFfmpeg(input, decoding, ['-t', '0.1', '-f', 'wav'], work), decoding);
    tags = reader.info.tags;
    await reader.close();
  }
  const muxer = optionArguments(context.copies === 'mp3' ? { ...BARE_MP3, f: 'mp3' } : { f: 'adts' });
  const [frames, toBlock] = [new MpegFrameReader(), frameBlocks(context)];
  for await (const chunk of throughFfmpeg(input, decoding, ['-c:a', 'copy', ...muxer], work))
    for (const { bytes, seconds } of frames.push(chunk)) yield toBlock(bytes, seconds, tags);
}

function playWithFfmpeg(input: Input, decoding: Decoding, work: string): AsyncGenerator<Block> {
  return (decoding.context.copies ? copyWithFfmpeg : decodeWithFfmpeg)(input, decoding, work);
}

/** A file that our own demuxers have opened. */
interface OpenedTrack {
  play(): AsyncGenerator<Block>;
  close(): Promise<void>;
}

async function openTrack(source: AudioSource, decoding: Decoding): Promise<OpenedTrack> {
  const { context, signal, startSeconds, warn } = decoding;
  if (context.copies) {
    const packets = await openPacketsFrom(
      source,
      { signal, startSeconds: startSeconds || undefined },
      openPath,
    );
    return { play: () => copyPackets(packets, decoding), close: () => packets.close() };
  }
  const reader = await open(source, decoding);
  return { play: () => blocksOf(reader, warn, startSeconds), close: () => reader.close() };
}

/** Gives ffmpeg what our own demuxers or decoders have refused with `error`. */
async function* decodeRefused(input: Input, decoding: Decoding, error: unknown): AsyncGenerator<Block> {
  if (!(error instanceof CodecError) || !['unsupported', 'invalid-data'].includes(error.code)) throw error;
  const [reason] = error.message.split(/(?<=\.) /);
  try {
    yield* playWithFfmpeg(input, decoding, `${reason} Playing it`);
  } catch (second) {
    throw error.code === 'unsupported' ? second : new CodecError(error.code, reason);
  }
}

export async function* decodeFile(path: string, decoding: Decoding): AsyncGenerator<Block> {
  if (decoding.ffmpeg) return yield* playWithFfmpeg(path, decoding, 'The ffmpeg option');
  let track: OpenedTrack;
  try {
    track = await openTrack(path, decoding);
  } catch (error) {
    return yield* decodeRefused(path, decoding, error);
  }
  yield* track.play();
}

export async function* decodeStream(
  bytes: AsyncIterable<Uint8Array>,
  decoding: Decoding,
): AsyncGenerator<Block> {
  const reader = new ByteReader(streamSource(bytes));
  /** The bytes that have been read while the format is still in doubt. They are given again if ffmpeg has to take over. */
  let kept: Uint8Array[] | undefined;
  /** Gives the stream from its start. While bytes are kept, it ends after `limit` of them. */
  async function* whole(limit = Number.POSITIVE_INFINITY): AsyncGenerator<Uint8Array> {
    while (!kept || reader.position < limit) {
      const part = (await run(reader.fill(1))).slice();
      if (part.length === 0) return;
      reader.position += part.length;
      kept?.push(part);
      yield part;
    }
  }
  async function* again(start: readonly Uint8Array[]): AsyncGenerator<Uint8Array> {
    kept = undefined;
    yield* start;
    yield* whole();
  }
  try {
    const start = await run(reader.peek(START_BYTES), decoding.signal);
    if (start.length === 0) throw new CodecError('invalid-data', 'The stream is empty.');
    if (decoding.ffmpeg) return yield* playWithFfmpeg(whole(), decoding, 'The ffmpeg option');
    const isKnown = id3Length(start) > 0 || readableFormat(start) !== undefined;
    let track: OpenedTrack;
    kept = [];
    try {
      track = await openTrack(whole(isKnown ? undefined : SEARCH_BYTES), decoding);
    } catch (error) {
      return yield* decodeRefused(again(kept), decoding, error);
    }
    // The search may have succeeded only at its limit, where the bytes that it was given have ended.
    if (!isKnown && reader.position >= SEARCH_BYTES) {
      await track.close();
      track = await openTrack(again(kept), decoding);
    }
    kept = undefined;
    yield* track.play();
  } finally {
    await run(reader.close());
  }
}
