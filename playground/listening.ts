/** Plays two versions of some audio in step, in a loop, so that a switch between them loses no sample. */
export class Listening {
  #context: AudioContext | undefined;
  #buffers: readonly AudioBuffer[] = [];
  #voices: { source: AudioBufferSourceNode; volume: GainNode }[] = [];
  #heard = 1;
  #startSeconds = 0;
  #startTime = 0;

  get playing(): boolean {
    return this.#voices.length > 0;
  }

  get positionSeconds(): number {
    if (!this.#context || !this.playing) return this.#startSeconds;
    return (this.#startSeconds + this.#context.currentTime - this.#startTime) % this.#buffers[0].duration;
  }

  /** Goes on playing, if it was. */
  load(buffers: readonly AudioBuffer[], seconds = this.positionSeconds): void {
    const { playing } = this;
    this.pause();
    this.#buffers = buffers;
    this.#startSeconds = seconds % buffers[0].duration;
    if (playing) this.play();
  }

  seek(seconds: number): void {
    this.load(this.#buffers, seconds);
  }

  play(): void {
    this.#context ??= new AudioContext();
    const context = this.#context;
    this.#startTime = context.currentTime + 0.02;
    this.#voices = this.#buffers.map((buffer, side) => {
      const source = new AudioBufferSourceNode(context, { buffer, loop: true });
      const volume = new GainNode(context, { gain: Number(side === this.#heard) });
      source.connect(volume).connect(context.destination);
      source.start(this.#startTime, this.#startSeconds);
      return { source, volume };
    });
  }

  pause(): void {
    this.#startSeconds = Math.max(this.positionSeconds, 0);
    for (const { source } of this.#voices.splice(0)) source.stop();
  }

  hear(heard: number): void {
    this.#heard = heard;
    for (const [side, { volume }] of this.#voices.entries())
      volume.gain.setTargetAtTime(Number(side === heard), volume.context.currentTime, 0.003);
  }
}
