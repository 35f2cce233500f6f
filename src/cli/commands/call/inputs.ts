// Where the own voice comes from.

import { run } from '../../../core/task.js';
import type { RawFormat } from '../../../formats/format.js';
import { ByteReader } from '../../../io/byte-reader.js';
import { PcmQueue } from '../../../node/pcm-queue.js';
import { openMicrophone } from '../../../node/sound-card.js';
import { ALL_READERS } from '../../../pipeline/detect.js';
import { openFile } from '../../../pipeline/open-track.js';
import { AudioReader } from '../../../pipeline/reader.js';
import { inputName, named, openSource } from '../../files.js';

export const SAMPLE_RATE = 48000;
export const FRAME_MS = 20;
export const FRAME_SIZE = 960;
export const DEVICE_BUFFER_MS = 80;

export interface VoiceInput {
  /** Whether it waits until somebody listens. */
  readonly waits: boolean;
  /** For a device: the frames that it has ready, by which the call follows its clock. */
  readonly backlog?: number;
  /** Gives nothing while it has no whole frame, and after its end. */
  take(): Float32Array | Int16Array | undefined;
  close(): Promise<void>;
}

export async function deviceInput(
  device: string | undefined,
  onFailure: (error: Error) => void,
): Promise<VoiceInput> {
  const card = await openMicrophone({
    sampleRate: SAMPLE_RATE,
    channels: 1,
    device,
    bufferMs: DEVICE_BUFFER_MS,
  });
  card.ended.then((error) => error && onFailure(error));
  const queue = new PcmQueue(card.stream, 10 * FRAME_SIZE, 1, true);
  const frame = new Int16Array(FRAME_SIZE);
  return {
    waits: false,
    get backlog() {
      return queue.ended ? undefined : queue.length / FRAME_SIZE;
    },
    take: () => (queue.take(frame) ? frame : undefined),
    close: async () => card.stop(),
  };
}

const AHEAD_FRAMES = 25;

/** A file is opened at once, so that a bad one stops the start. A pipe may take its time. */
export async function fileInput(
  path: string,
  raw: RawFormat | undefined,
  onFailure: (error: Error) => void,
): Promise<VoiceInput> {
  const source = await openSource(path);
  const convert = () => ({ sampleRate: SAMPLE_RATE, channels: 1 });
  const opening = run(openFile(source, ALL_READERS, { options: { raw }, measures: false, convert })).then(
    (file) => new AudioReader(file),
    (error) => Promise.reject(named(path, error)),
  );
  if (!source.sequential) await opening;
  const frames: Float32Array[] = [];
  let [isReading, isOver, told] = [false, false, 0];
  async function readAhead(): Promise<void> {
    isReading = true;
    const reader = await opening;
    while (frames.length < AHEAD_FRAMES && !isOver) {
      const chunk = await reader.read(FRAME_SIZE);
      if (chunk) frames.push(chunk.channelData[0]);
      // A call may end before its input does, so each warning is passed on at once.
      while (told < reader.warnings.length)
        onFailure(new Error(`${inputName(path)}: ${reader.warnings[told++]}`));
      isOver ||= !chunk;
    }
    isReading = false;
  }
  const refill = () =>
    void (isReading || readAhead().catch((error) => isOver || onFailure(named(path, error) as Error)));
  refill();
  return {
    waits: !source.sequential,
    take() {
      refill();
      return frames.shift();
    },
    async close() {
      isOver = true;
      await run(new ByteReader(source).close());
    },
  };
}
