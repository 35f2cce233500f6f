// What the page, the workers and the worklet say to each other. Audio goes between the last two directly, so a
// busy page causes no gap.

import type { DecodeOptions } from '../formats/format.js';
import type { AudioInfo } from '../pipeline/info.js';
import type { EncodeOptions } from '../pipeline/options.js';
import type { WriterInput } from '../pipeline/writer.js';

export const CAPTURE = 'timbrel-capture';
export const PLAYBACK = 'timbrel-playback';

/** From the page to either processor. The first brings the port to the worker. */
export type Command = MessagePort | 'run' | 'pause' | 'end';

/** From the capturing processor. Audio that is not to be `kept` still shows in the level. */
export type Captured = { readonly planes: Float32Array[]; readonly kept: boolean } | 'end';

export interface RecorderWorker {
  start(audio: MessagePort, input: WriterInput, options: EncodeOptions): Promise<void>;
  /** Returns the file's true header, once the audio has ended. */
  finished(): Promise<Uint8Array>;
}

export interface RecorderPage {
  chunk(bytes: Uint8Array<ArrayBuffer>): void;
  measured(level: number, durationSeconds: number): void;
}

/** To the playing processor. Each seek has a higher `turn`, whose first message drops all that is queued. */
export interface Decoded {
  readonly turn: number;
  readonly position: number;
  /** None at the start of a turn, and 'end' after its last audio. */
  readonly planes: readonly Float32Array[] | 'end';
}

/** From the playing processor, to both others. */
export interface Played {
  readonly turn: number;
  readonly position: number;
  readonly ended: boolean;
}

export interface PlayerWorker {
  open(
    audio: MessagePort,
    source: { size?: number; sequential?: boolean; remote?: boolean },
    options: DecodeOptions,
  ): Promise<{ info: AudioInfo; channels: number; seekable: boolean }>;
  seek(turn: number, position: number): Promise<void>;
}

export interface PlayerPage {
  read(offset: number, length: number): Promise<Uint8Array>;
  warned(message: string): void;
  failed(code: string, message: string): void;
}
