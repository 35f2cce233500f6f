// One run of the program: its socket, its conference, its audio, and what it tells the user.

import { messageOf } from '../../../../bindings/error.js';
import { Conference, TICK_MS } from './conference.js';
import { Security } from './handshake.js';
import { deviceInput, FRAME_MS, fileInput } from './inputs.js';
import type { Log } from './log.js';
import { type Address, type Network, nameOf } from './network.js';
import type { CallOptions } from './options.js';
import { deviceOutput, pipeOutput } from './outputs.js';
import { Recording } from './recording.js';
import { StunClient } from './stun.js';
import { Switchboard } from './switchboard.js';
import { Voice } from './voice.js';

export type LineKind = 'notice' | 'chat' | 'warning';

export class Session {
  readonly network: Network;
  readonly board: Switchboard;
  readonly conference: Conference;
  readonly voice: Voice;
  key: string | undefined;
  verbose: boolean;
  theme: number;
  recording: Recording | undefined;
  publicAddress: Address | undefined;
  onLine: (text: string, kind: LineKind) => void = () => {};
  /** Whether more commands may come. Without them, a call that fails is the end. */
  isAttended = false;
  readonly #options: CallOptions;
  readonly #log: Log | undefined;
  readonly #stun = new StunClient();
  #start: () => void = () => {};
  /** Commands wait for this. */
  readonly started: Promise<void> = new Promise((resolve) => {
    this.#start = resolve;
  });
  #stop: (error?: unknown) => void = () => {};
  readonly #stopped = new Promise<unknown>((resolve) => {
    this.#stop = resolve;
  });

  constructor(options: CallOptions, network: Network, log: Log | undefined) {
    [this.#options, this.#log, this.network] = [options, log, network];
    [this.key, this.verbose, this.theme] = [options.key, options.verbose ?? false, options.theme];
    this.board = new Switchboard(network, new Security(options.mode, options.key));
    this.voice = new Voice(options.bitrate, options.complexity);
    this.conference = new Conference(this.board, options.nick, options.accept ?? false, {
      notice: (text) => this.say(text),
      detail: (text) => (this.verbose ? this.say(text) : this.#write(text)),
      chat: (peer, text) => this.say(`<${peer.nick}> ${text}`, 'chat'),
      audio: (peer, packet) => this.voice.speakers.get(peer)?.buffer.push(packet, performance.now()),
      joined: (peer) => this.voice.add(peer),
      left: (peer) => this.voice.remove(peer),
      failed: (text) => this.#failToCall(text),
    });
  }

  say(text: string, kind: LineKind = 'notice'): void {
    if (kind !== 'chat' || this.verbose) this.#write(text);
    this.onLine(text, kind);
  }

  warn(error: unknown): void {
    this.say(messageOf(error), 'warning');
  }

  stop(error?: unknown): void {
    this.#stop(error);
  }

  call(address: Address): Promise<void> {
    return this.network.resolve(address).then(
      (found) => this.conference.call(found),
      (error) => this.#failToCall(messageOf(error)),
    );
  }

  async startRecording(path: string): Promise<void> {
    const recording = await Recording.start(path);
    this.recording = recording;
    this.voice.onFrame = (frame) =>
      void recording
        .write(frame)
        .catch(() => this.endRecording().catch((error) => this.#loseRecording(path, error)));
    this.say(`Recording to ${path}.`);
  }

  async endRecording(): Promise<void> {
    const { recording } = this;
    [this.recording, this.voice.onFrame] = [undefined, undefined];
    await recording?.end();
    if (recording) this.say(`The recording is in ${recording.path}.`);
  }

  /** Ends when it is stopped, or when its time is up. */
  async run(): Promise<void> {
    const { record, call, stun, seconds = Number.POSITIVE_INFINITY } = this.#options;
    const { network, conference, voice } = this;
    let ticker: NodeJS.Timeout | undefined;
    try {
      await this.#openAudio();
      if (record !== undefined) await this.startRecording(record);
      network.onDatagram = (bytes, from) => this.#stun.hear(bytes) || this.board.hear(bytes, from);
      ticker = setInterval(() => conference.tick(), TICK_MS);
      this.say(
        `${conference.nick} listens on UDP port ${network.port}, in the mode ${this.board.security.mode}.`,
      );
      if (stun)
        this.#stun.ask(network, stun).then(
          (address) => this.#found(address),
          (error) => this.warn(error),
        );
      if (call) void this.call(call);
      voice.start(Math.round((1000 * seconds) / FRAME_MS), () => this.stop());
      this.#start();
      const error = await this.#stopped;
      if (error !== undefined) throw error;
    } finally {
      clearInterval(ticker);
      voice.stop();
      if (this.board.dials.length > 0 && conference.members.length === 0)
        this.warn('The call had no answer yet.');
      conference.hangUp();
      network.close();
      voice.output?.close();
      await Promise.all([voice.input?.close(), this.endRecording()]);
    }
  }

  #found(address: Address): void {
    this.publicAddress = address;
    this.say(`The public address is ${nameOf(address)}.`);
  }

  #write(text: string): void {
    if (this.#log?.write(text) === false) this.onLine('The log cannot be written any more.', 'warning');
  }

  #loseRecording(path: string, error: unknown): void {
    if (path === this.#options.record) this.stop(error);
    else this.warn(error);
  }

  #failToCall(text: string): void {
    if (this.isAttended || this.#options.seconds !== undefined || this.conference.members.length > 0)
      this.warn(text);
    else this.stop(new Error(text));
  }

  /** A device that was not named may be missing, as long as there is some other use for the call. */
  async #openAudio(): Promise<void> {
    const { input, raw, output, record, playback, capture } = this.#options;
    let uses = [input ?? capture !== 'none', output ?? playback !== 'none', record].filter(Boolean).length;
    const without = (device: string | undefined, loss: string, flags: string) => (error: Error) => {
      if (device === undefined && --uses > 0) this.warn(`${loss} ${error.message}`);
      else this.stop(new Error(`${error.message} ${flags}`));
      return undefined;
    };
    const deaf = without(
      playback,
      'Nothing is played.',
      'Name a device with -d, or use "-d none", --output or --record.',
    );
    const dumb = without(capture, 'Nothing is sent.', 'Name a device with -D, or use "-D none" or --input.');
    const { voice } = this;
    if (input !== undefined) voice.input = await fileInput(input, raw, (error) => this.warn(error));
    else if (capture !== 'none') voice.input = await deviceInput(capture, dumb).catch(dumb);
    if (output !== undefined) voice.output = pipeOutput(output, (error) => this.stop(error));
    else if (playback !== 'none') voice.output = await deviceOutput(playback, deaf).catch(deaf);
  }
}
