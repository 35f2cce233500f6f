/// <reference lib="esnext.disposable" preserve="true" />

import { checkBoolean, checkChoice, checkInteger } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { OPTION_NAMES, type TheoraEncoderOptions } from '../codecs/theora/description.js';
import { TheoraEncoder, type TheoraPacket } from '../codecs/theora/encoder.js';
import type { TheoraFrame } from '../codecs/theora/frame.js';
import { CallQueue } from '../core/call-queue.js';
import { type Abortable, createPacer, type Pace } from '../core/pacer.js';
import { run, type Task, wait } from '../core/task.js';
import { randomSerial } from '../formats/ogg/stream-writer.js';
import { type AudioSource, type PathOpener, toByteSource } from '../io/sources/index.js';
import type { Destination, TargetOptions } from '../io/target.js';
import type { AudioInput } from '../pipeline/memory-track.js';
import { VideoMuxer } from './muxer.js';
import type { Soundtrack } from './soundtrack.js';

export interface VideoWriterOptions extends TheoraEncoderOptions, TargetOptions, Abortable {
  /** The sound: a file of any format that `openAudio` reads, or samples as for `encodeAudio`. */
  readonly audio?: AudioSource | AudioInput;
  /** Without these two, an Ogg Vorbis or Ogg Opus file is copied as it is, and all else becomes Vorbis. */
  readonly audioFormat?: 'vorbis' | 'opus';
  readonly audioBitrate?: number;
  /** On by default. */
  readonly skeleton?: boolean;
  /** That of the video stream. The sound and the Skeleton get the next two. A random one by default. */
  readonly serial?: number;
}

const ENDED = 'This writer has ended. Make a new one.';

/** Encodes a video frame by frame. Calls take effect in order, and the caller's frame is free when one returns. */
export class VideoWriter {
  /** Its settings may be changed between frames. */
  readonly encoder: TheoraEncoder;
  /** The frames that were written. */
  length = 0;
  readonly #muxer: VideoMuxer;
  readonly #destination: Destination;
  readonly #sound: Soundtrack | undefined;
  readonly #calls: CallQueue;
  readonly #pace: Pace;
  readonly #signal: AbortSignal | undefined;
  #failure: { readonly error: unknown } | undefined;
  #open = true;

  /** @internal */
  constructor(
    encoder: TheoraEncoder,
    muxer: VideoMuxer,
    destination: Destination,
    sound?: Soundtrack,
    signal?: AbortSignal,
  ) {
    this.encoder = encoder;
    this.#muxer = muxer;
    this.#destination = destination;
    this.#sound = sound;
    this.#signal = signal;
    this.#pace = createPacer({ signal });
    this.#calls = new CallQueue(ENDED, signal, () => void this.abort());
  }

  /** Damage in the sound's file that was played through. */
  get warnings(): readonly string[] {
    return this.#sound?.warnings ?? [];
  }

  /** Wait for the result, so that a slow target holds the writing back. */
  write(frame: TheoraFrame, options?: { readonly keyFrame?: boolean }): Promise<void> {
    return this.#add(() => this.encoder.encode(frame, options));
  }

  /** Shows the last frame again, in no bytes. */
  repeat(): Promise<void> {
    return this.#add(() => this.encoder.repeat());
  }

  /** Completes the file, with the rest of the sound. Returns its bytes, or none if there is a `target`. */
  async end(): Promise<Uint8Array<ArrayBuffer>> {
    this.#checkOpen();
    if (this.length === 0) throw new CodecError('invalid-argument', 'A video needs a frame at least.');
    this.#open = false;
    await this.#step(() => this.#muxer.end());
    await this.#step(() => wait(this.#destination.commit()));
    await this.#calls.close(() => this.#free());
    return this.#destination.bytes ?? new Uint8Array(0);
  }

  /** Gives up: a file that was at the path stays as it was. After `end`, it does nothing. */
  async abort(): Promise<void> {
    this.#open = false;
    await this.#calls.close(() => Promise.all([this.#free(), this.#destination.discard()]));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.abort();
  }

  async #add(encode: () => TheoraPacket): Promise<void> {
    this.#checkOpen();
    const packet = encode();
    this.length++;
    await this.#step(() => this.#muxer.add(packet));
    await this.#pace();
  }

  /** After a failure the file is given up, and every later call reports it. */
  async #step(start: () => Task<void>): Promise<void> {
    try {
      await this.#calls.add(() => this.#guarded(start));
    } catch (error) {
      await this.abort();
      throw this.#failure?.error ?? error;
    }
  }

  *#guarded(start: () => Task<void>): Task<void> {
    if (this.#failure) throw this.#failure.error;
    try {
      yield* start();
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
  }

  #checkOpen(): void {
    this.#signal?.throwIfAborted();
    if (this.#failure) throw this.#failure.error;
    if (!this.#open) throw new CodecError('disposed', ENDED);
  }

  async #free(): Promise<void> {
    this.encoder.dispose();
    if (this.#sound) await run(this.#sound.close());
  }
}

async function openSound(
  options: VideoWriterOptions,
  serial: number,
  openPath?: PathOpener,
): Promise<Soundtrack | undefined> {
  const { audio, signal } = options;
  if (audio === undefined) return undefined;
  const { openSoundtrack } = await import('./soundtrack.js');
  const isSamples = typeof audio === 'object' && audio !== null && 'sampleRate' in audio;
  return run(
    openSoundtrack(isSamples ? audio : await toByteSource(audio, openPath, signal), serial, options),
    signal,
  );
}

/** @internal The destination is opened only if the options and the sound are good. */
export async function startVideoWriter(
  options: VideoWriterOptions,
  open: (options: TargetOptions) => Destination | Promise<Destination>,
  openPath?: PathOpener,
): Promise<VideoWriter> {
  const own = [
    'audio',
    'audioFormat',
    'audioBitrate',
    'skeleton',
    'serial',
    'target',
    'closeTarget',
    'signal',
  ];
  const { audioFormat = 'vorbis' } = options ?? {};
  options = watchOptions(options, [...OPTION_NAMES, ...own]);
  const { signal } = options;
  createPacer({ signal });
  checkChoice('audioFormat', audioFormat, ['vorbis', 'opus']);
  const hasSkeleton = checkBoolean('skeleton', options.skeleton ?? true);
  const serial = checkInteger('serial', options.serial ?? randomSerial(), 0, 2 ** 32 - 1);
  const encoder = new TheoraEncoder(options);
  let sound: Soundtrack | undefined;
  let destination: Destination | undefined;
  try {
    sound = await openSound(options, (serial + 1) >>> 0, openPath);
    destination = await open(options);
    warnOfUnread(options);
    const muxer = new VideoMuxer(encoder.info, serial, destination, sound);
    await run(muxer.start(encoder.headers, hasSkeleton ? (serial + 2) >>> 0 : undefined), signal);
    return new VideoWriter(encoder, muxer, destination, sound, signal);
  } catch (error) {
    encoder.dispose();
    await Promise.all([sound && run(sound.close()), destination?.discard()]);
    throw error;
  }
}
