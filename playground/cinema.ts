// Plays an Ogg video on a canvas. The sound is the clock, and the picture follows it.

import { CodecError } from 'timbrel';
import { frameToRgba, openVideo, type TimedFrame, type VideoReader } from 'timbrel/theora';
import { createPlayer, type Player } from 'timbrel/web';

/** A picture that is further behind than this jumps, and does not catch up frame by frame. */
const MOST_FRAMES_BEHIND = 30;

function unlessUnsupported(error: unknown): undefined {
  if (error instanceof CodecError && error.code === 'unsupported') return undefined;
  throw error;
}

export class Cinema {
  readonly video: VideoReader;
  playing = false;
  readonly #canvas: HTMLCanvasElement;
  readonly #context: AudioContext;
  readonly #sound: Player | undefined;
  #frame: TimedFrame | undefined;
  #image: ImageData | undefined;
  /** A time in the film, and when that was. Between the sound's reports, and without sound, the clock runs on. */
  #mark = { seconds: 0, at: 0 };
  #heard = 0;
  #closed = false;

  private constructor(video: VideoReader, canvas: HTMLCanvasElement, context: AudioContext, sound?: Player) {
    this.video = video;
    this.#canvas = canvas;
    this.#context = context;
    this.#sound = sound;
  }

  /** Gives nothing for a file without video. */
  static async open(file: Blob, canvas: HTMLCanvasElement): Promise<Cinema | undefined> {
    if ((await file.slice(0, 4).text()) !== 'OggS') return undefined;
    const video = await openVideo(file).catch(unlessUnsupported);
    if (!video) return undefined;
    const context = new AudioContext();
    const sound = await createPlayer(file, { destination: context.destination }).catch(unlessUnsupported);
    return new Cinema(video, canvas, context, sound);
  }

  get hasSound(): boolean {
    return this.#sound !== undefined;
  }

  get durationSeconds(): number {
    return Math.max(this.video.info.durationSeconds ?? 0, this.#sound?.info.durationSeconds ?? 0);
  }

  get positionSeconds(): number {
    if (!this.playing) return this.#mark.seconds;
    const heard = this.#sound?.positionSeconds ?? 0;
    const follows = this.#sound?.state === 'playing';
    if (follows && heard !== this.#heard) this.#setClock(Math.max(heard - this.#context.outputLatency, 0));
    this.#heard = heard;
    const passed = (performance.now() - this.#mark.at) / 1000;
    // If the sound stalls, so does the picture.
    return this.#mark.seconds + (follows ? Math.min(passed, 0.1) : passed);
  }

  async play(): Promise<void> {
    if (this.positionSeconds >= this.durationSeconds) await this.seek(0);
    this.#setClock(this.positionSeconds);
    this.playing = true;
    if (this.positionSeconds < (this.#sound?.info.durationSeconds ?? 0)) await this.#sound?.play();
  }

  pause(): void {
    this.#setClock(this.positionSeconds);
    this.playing = false;
    this.#sound?.pause();
  }

  async seek(seconds: number): Promise<void> {
    this.#setClock(seconds);
    await this.#sound?.seek(seconds);
    if (this.playing) await this.#sound?.play();
  }

  /** Shows the right frame at each refresh of the screen, and then calls `onTick`. Ends when the cinema is closed. */
  async run(onTick: () => void): Promise<void> {
    const [duration, last] = [this.durationSeconds, (this.video.info.length ?? 0) - 1];
    while (!this.#closed && last >= 0) {
      if (this.playing && this.positionSeconds >= duration) this.pause();
      await this.#show(Math.min(this.video.positionAt(this.positionSeconds), last)).catch((error) => {
        if (!this.#closed) throw error;
      });
      if (!this.#closed) onTick();
      await new Promise(requestAnimationFrame);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([this.video.close(), this.#sound?.close()]);
    await this.#context.close();
  }

  #setClock(seconds: number): void {
    this.#mark = { seconds, at: performance.now() };
  }

  async #show(position: number): Promise<void> {
    const { video } = this;
    const ahead = position - (this.#frame?.position ?? -1);
    // The sound's reports may set the clock back a little.
    if (ahead === 0 || (this.playing && ahead < 0 && ahead > -3)) return;
    if (ahead < 0 || ahead > MOST_FRAMES_BEHIND) await video.seek(position);
    for (let frame: TimedFrame | null | undefined; frame !== null && video.position <= position; ) {
      frame = await video.read(this.#frame);
      this.#frame = frame ?? this.#frame;
    }
    if (this.#frame) this.#draw(this.#frame);
  }

  #draw(frame: TimedFrame): void {
    const { width, height } = frame;
    if (this.#image?.width !== width || this.#image.height !== height) {
      const [across, down] = this.video.info.links[frame.link].pixelAspect;
      this.#image = new ImageData(width, height);
      Object.assign(this.#canvas, { width, height });
      this.#canvas.style.aspectRatio = `${width * (across || 1)} / ${height * (down || 1)}`;
    }
    frameToRgba(frame, this.#image.data);
    this.#canvas.getContext('2d')?.putImageData(this.#image, 0, 0);
  }
}
