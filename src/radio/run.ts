// The state of a station that is playing.

/** What the control port can do with a playlist or a queue. */
export interface TrackList {
  readonly name: string;
  upcoming(): string[];
  reload?(): Promise<void>;
  request?(location: string): void;
}

/** A station's state. Sources that are copied have a context of their own, with the same state. */
export class Run {
  /** The seconds of audio so far. */
  seconds = 0;
  readonly lists: TrackList[] = [];
  /** Called before each stretch of audio is made. */
  readonly onTick: (() => void)[] = [];
  readonly onClose: (() => unknown)[] = [];
  readonly stopper: AbortController = new AbortController();
}
