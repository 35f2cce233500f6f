import { checkBoolean, checkChoice, checkInteger } from '../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../bindings/error.js';
import { checkOptions } from '../../bindings/options.js';
import { type Abortable, checkCallback } from '../core/pacer.js';
import type { EncodeOptions } from '../pipeline/options.js';
import { resume } from './autoplay.js';
import { link } from './link.js';
import { openMicrophone } from './microphone.js';
import { CAPTURE, type Command, type RecorderPage, type RecorderWorker } from './protocol.js';
import { Session } from './session.js';
import { addWorklet, checkBrowser, plainOptions, startWorker, type ThreadOptions } from './threads.js';

export interface RecorderOptions extends Omit<EncodeOptions, 'format'>, ThreadOptions, Abortable {
  /** 'opus' by default. */
  readonly format?: 'opus' | 'lc3' | 'mp3' | 'm4a' | 'aac' | 'flac' | 'wav';
  /** What to ask of the microphone, such as `{ echoCancellation: false }`. */
  readonly constraints?: MediaTrackConstraints;
  /** Records the sum of its audio tracks in place of the microphone, and leaves them running. */
  readonly stream?: MediaStream;
  /** Gets the file as it grows. */
  readonly onChunk?: (bytes: Uint8Array<ArrayBuffer>) => void;
  /** `false` keeps no chunks, and gives an empty Blob. */
  readonly keep?: boolean;
  /** Gets the peak of the last 40 ms, from 0 to 1, also during a pause. */
  readonly onLevel?: (level: number) => void;
}

export interface Recorder {
  readonly state: 'recording' | 'paused' | 'stopped';
  readonly level: number;
  /** Without the pauses. */
  readonly durationSeconds: number;
  /** The file, once the recording has stopped or its microphone has gone. */
  readonly finished: Promise<Blob>;
  pause(): void;
  resume(): void;
  /** Returns `finished`. By then the microphone is off and the worker has ended. */
  stop(): Promise<Blob>;
}

/** The media type of each format, and its codecs with the usual one first. */
const FORMATS = {
  opus: { type: 'audio/ogg; codecs=opus', codecs: ['opus'] },
  lc3: { type: 'application/octet-stream', codecs: ['lc3'] },
  mp3: { type: 'audio/mpeg', codecs: ['mp3'] },
  m4a: { type: 'audio/mp4', codecs: ['aac', 'alac', 'flac'] },
  aac: { type: 'audio/aac', codecs: ['aac'] },
  flac: { type: 'audio/flac', codecs: ['flac'] },
  wav: { type: 'audio/wav', codecs: ['pcm'] },
} as const;

const LOSSLESS = { name: 'record-lossless', load: () => import('./generated/record-lossless.js') };
/** The worker that has each codec, so that a page loads no other encoder. */
const WORKERS = {
  opus: { name: 'record-opus', load: () => import('./generated/record-opus.js') },
  lc3: { name: 'record-lc3', load: () => import('./generated/record-lc3.js') },
  mp3: { name: 'record-mp3', load: () => import('./generated/record-mp3.js') },
  aac: { name: 'record-aac', load: () => import('./generated/record-aac.js') },
  flac: LOSSLESS,
  alac: LOSSLESS,
  pcm: LOSSLESS,
};
const OWN_OPTIONS = ['constraints', 'stream', 'onChunk', 'keep', 'onLevel', 'scriptsUrl', 'signal'];
const LIVE_PAGE_MS = 250;

/** Resolves when the microphone is open and recording has started. */
export async function startRecording(options: RecorderOptions = {}): Promise<Recorder> {
  checkOptions(options, ['format', 'channels', ...OWN_OPTIONS]);
  const { onChunk, onLevel, stream } = options;
  const format = checkChoice(
    'format',
    options.format ?? 'opus',
    Object.keys(FORMATS) as (keyof typeof FORMATS)[],
  );
  const { type, codecs } = FORMATS[format];
  const codec = checkChoice<keyof typeof WORKERS>(
    'codec',
    options.codec ?? codecs[0],
    codecs,
    ` in the ${format} format`,
  );
  const channels = checkInteger('channels', options.channels ?? 1, 1, 32);
  const keep = checkBoolean('keep', options.keep ?? true);
  checkCallback('onChunk', onChunk);
  checkCallback('onLevel', onLevel);
  if (stream !== undefined && !stream?.getAudioTracks?.().some(isLive))
    throw wrongArgument('stream', 'a MediaStream with live audio', stream);
  checkBrowser();
  const isPaged = format === 'opus' || (format === 'm4a' && options.fragmented !== false);
  const paging = isPaged && onChunk ? { maxPageDelayMs: LIVE_PAGE_MS } : {};
  // Chunks that have been handed out cannot make room for an index before them.
  const fragments = format === 'm4a' && onChunk ? { fragmented: true } : {};
  const coding = { ...paging, ...fragments, ...plainOptions(options, OWN_OPTIONS), format, codec };

  const session = new Session(options.signal);
  return session.start(async () => {
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    const status = { state: 'recording' as Recorder['state'], level: 0, durationSeconds: 0 };
    const page: RecorderPage = {
      chunk(bytes) {
        if (keep) chunks.push(bytes);
        if (bytes.length > 0) session.notify(onChunk, bytes);
      },
      measured(level, durationSeconds) {
        Object.assign(status, { level: Math.min(level, 1), durationSeconds });
        session.notify(onLevel, status.level);
      },
    };
    const context = session.own(new AudioContext(), (own) => own.close());
    const thread = session.own(await startWorker(WORKERS[codec], options, session.end), (own) =>
      own.terminate(),
    );
    const worker = session.own(link<RecorderWorker>(thread, page), (own, reason) => own.end(reason));
    const { port1, port2 } = new MessageChannel();
    await worker.call('start', port1, { sampleRate: context.sampleRate, channels }, coding);
    await addWorklet(context, options);
    const source = stream ?? session.own(await openMicrophone(channels, options.constraints), stopTracks);

    const node = new AudioWorkletNode(context, CAPTURE, {
      channelCount: channels,
      channelCountMode: 'explicit',
    });
    node.port.postMessage(port2 satisfies Command, [port2]);
    node.port.postMessage('run' satisfies Command);
    // Some browsers run only what leads to the speakers. The node's output is silent.
    node.connect(context.destination);

    function change(state: Recorder['state'], command: Command): void {
      if (status.state === 'stopped') return;
      status.state = state;
      node.port.postMessage(command);
    }
    const stop = () => change('stopped', 'end');
    const tracks = source.getAudioTracks();
    const onEnded = () => tracks.some(isLive) || stop();
    for (const track of tracks) {
      // A source node plays only one track of its stream.
      session
        .own(context.createMediaStreamSource(new MediaStream([track])), (own) => own.disconnect())
        .connect(node);
      track.addEventListener('ended', onEnded);
      session.own(track, (own) => own.removeEventListener('ended', onEnded));
    }
    // A page whose microphone is open needs no click.
    if (stream) await resume(context);
    else context.resume().catch(() => {});
    const finished = worker
      .call('finished')
      .then(
        (header) =>
          new Blob(keep ? [header as Uint8Array<ArrayBuffer>, ...chunks.splice(1)] : [], {
            type,
          }),
      )
      .finally(() => {
        Object.assign(status, { state: 'stopped', level: 0 });
        return session.end(new CodecError('disposed', 'This recording has stopped.'));
      });
    // A failure shows when the file is asked for.
    finished.catch(() => {});
    return Object.assign(status, {
      finished,
      pause: () => change('paused', 'pause'),
      resume: () => change('recording', 'run'),
      stop: () => stop() ?? finished,
    });
  });
}

function isLive(track: MediaStreamTrack): boolean {
  return track.readyState === 'live';
}

function stopTracks(stream: MediaStream): void {
  for (const track of stream.getTracks()) track.stop();
}
