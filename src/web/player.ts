/// <reference lib="esnext.disposable" preserve="true" />

import { checkNumber } from '../../bindings/checks.js';
import { CodecError, type CodecErrorCode, wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { checkCallback, type LongCallOptions } from '../core/pacer.js';
import { run } from '../core/task.js';
import type { DecodeOptions } from '../formats/format.js';
import { ByteReader } from '../io/byte-reader.js';
import { type AudioSource, toByteSource } from '../io/sources/index.js';
import type { AudioInfo } from '../pipeline/info.js';
import { resume } from './autoplay.js';
import { link } from './link.js';
import { type Command, PLAYBACK, type Played, type PlayerPage, type PlayerWorker } from './protocol.js';
import { Session } from './session.js';
import { addWorklet, checkBrowser, startWorker, type ThreadOptions } from './threads.js';

export interface PlayerOptions extends Pick<DecodeOptions, 'raw' | 'gain'>, ThreadOptions, LongCallOptions {
  /** Where the sound goes. By default the player has an AudioContext of its own, and uses its speakers. */
  readonly destination?: AudioNode;
  readonly onEnd?: () => void;
  /** Told of damage that is played through, and of a failure, at which the audio ends. By default, the console is. */
  readonly onWarning?: (message: string) => void;
  readonly onError?: (error: CodecError) => void;
}

export interface Player {
  readonly info: AudioInfo;
  /** A stream, and a URL whose server has no ranges, cannot seek. */
  readonly seekable: boolean;
  readonly state: 'paused' | 'playing' | 'ended' | 'closed';
  readonly positionSeconds: number;
  readonly volume: AudioParam;
  /** Browsers allow it only after a click or a key, and without one it fails. At the end, it starts over. */
  play(): Promise<void>;
  pause(): void;
  seek(seconds: number): Promise<void>;
  /** Ends the worker and closes the source. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

export interface PlayerOptions
  extends Omit<DecodeOptions, 'raw' | 'gain' | 'sampleRate' | 'channels' | 'g192' | 'lc3plus' | 'pkt'> {}

const SCRIPT = { name: 'play', load: () => import('./generated/play.js') };
const CALLBACKS = ['onProgress', 'onEnd', 'onWarning', 'onError'] as const;

/** Resolves, paused, when the format is known. The file is read as it is played. */
export async function createPlayer(source: AudioSource, options: PlayerOptions = {}): Promise<Player> {
  options = watchOptions(options, ['destination', 'raw', 'gain', 'scriptsUrl', 'signal', ...CALLBACKS]);
  for (const name of CALLBACKS) checkCallback(name, options[name]);
  const {
    destination,
    raw,
    gain,
    signal,
    onProgress,
    onEnd,
    onWarning = console.warn,
    onError = console.error,
  } = options;
  const { startSeconds, endSeconds, track, maxDurationSeconds, maxChannels, maxSampleRate, maxPictureBytes } =
    options;
  const limits = { maxDurationSeconds, maxChannels, maxSampleRate, maxPictureBytes };
  checkBrowser();
  if (destination !== undefined && !(destination instanceof AudioNode))
    throw wrongArgument('destination', 'an AudioNode', destination);

  const session = new Session(signal);
  return session.start(async () => {
    const context =
      destination?.context ??
      session.own(new AudioContext({ latencyHint: 'playback' }), (own) => own.close());
    const bytes = await toByteSource(source, undefined, signal);
    const reader = session.own(new ByteReader(bytes), (own) => run(own.close()));
    const page: PlayerPage = {
      async read(offset, length) {
        reader.position = offset;
        return (await run(reader.fill(1))).slice(0, length);
      },
      warned: (message) => session.notify(onWarning, message),
      failed: (code, message) => session.notify(onError, new CodecError(code as CodecErrorCode, message)),
    };
    const thread = session.own(await startWorker(SCRIPT, options, session.end), (own) => own.terminate());
    const worker = session.own(link<PlayerWorker>(thread, page), (own, reason) => own.end(reason));
    const { port1, port2 } = new MessageChannel();
    const { sampleRate } = context;
    const { size, sequential, remote } = bytes;
    const { info, channels, seekable } = await worker.call(
      'open',
      port1,
      { size, sequential, remote },
      { raw, gain, sampleRate, startSeconds, endSeconds, track, ...limits },
    );
    await addWorklet(context, options);
    warnOfUnread(options, onWarning);

    const node = new AudioWorkletNode(context, PLAYBACK, {
      numberOfInputs: 0,
      outputChannelCount: [channels],
    });
    const volume = node.connect(new GainNode(context)) as GainNode;
    const status = { state: 'paused' as Player['state'], positionSeconds: 0 };
    function change(state: Player['state'], command: Command): void {
      if (status.state === 'closed') return;
      status.state = state;
      node.port.postMessage(command);
    }
    session
      .own(volume, (own) => change('closed', 'end') ?? own.disconnect())
      .connect(destination ?? context.destination);
    node.port.postMessage(port2 satisfies Command, [port2]);
    let turn = 0;
    node.port.onmessage = ({ data }: MessageEvent<Played>) => {
      if (data.turn !== turn || status.state === 'closed' || status.state === 'ended') return;
      status.positionSeconds = data.position / sampleRate;
      if (data.ended) change('ended', 'pause');
      session.notify(onProgress, { doneSeconds: status.positionSeconds, totalSeconds: info.durationSeconds });
      if (data.ended) session.notify(onEnd);
    };

    async function seek(seconds: number): Promise<void> {
      session.checkOpen();
      checkNumber('The time', seconds, 0, Number.POSITIVE_INFINITY);
      if (!seekable)
        throw new CodecError(
          'unsupported',
          'This source cannot seek. Bytes, a Blob, or a URL with ranges can.',
        );
      status.positionSeconds = Math.min(seconds, info.durationSeconds ?? seconds);
      if (status.state === 'ended') status.state = 'paused';
      await worker.call('seek', ++turn, Math.round(status.positionSeconds * sampleRate));
    }
    const pause = () => void (status.state === 'playing' && change('paused', 'pause'));
    function onRefused(error: Error): Promise<void> {
      if (!destination) {
        pause();
        throw error;
      }
      // The page may yet resume a context of its own, so the player goes on waiting.
      session.notify(onWarning, error.message);
      return (context as AudioContext).resume();
    }
    async function play(): Promise<void> {
      session.checkOpen();
      const resumed = context instanceof AudioContext ? resume(context).catch(onRefused) : undefined;
      const rewound = status.state === 'ended' ? seek(0) : undefined;
      if (status.state === 'paused') change('playing', 'run');
      await Promise.all([resumed, rewound]);
    }
    const close = () =>
      session.end(new CodecError('disposed', 'This player has been closed. Make a new one.'));
    return Object.assign(status, {
      info,
      seekable,
      volume: volume.gain,
      play,
      pause,
      seek,
      close,
      [Symbol.asyncDispose]: close,
    });
  });
}
