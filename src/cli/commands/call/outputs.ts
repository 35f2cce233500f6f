// Where the others' voices go.

import { createWriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { ioError } from '../../../node/io-error.js';
import { openSpeakers } from '../../../node/sound-card.js';
import { UsageError } from '../../arguments.js';
import { checkReplaceable, isSameFile, wouldReplace } from '../../overwrite.js';
import { DEVICE_BUFFER_MS, FRAME_SIZE, SAMPLE_RATE } from './inputs.js';

export interface VoiceOutput {
  write(frame: Int16Array): void;
  close(): void;
}

/** A reader that falls behind by more than `frames` loses audio, so that it cannot hold the call up. */
function writerOf(stream: Writable, frames: number): VoiceOutput['write'] {
  return (frame) => {
    if (stream.writable && stream.writableLength < 2 * FRAME_SIZE * frames)
      stream.write(Buffer.from(frame.slice().buffer));
  };
}

export async function deviceOutput(
  device: string | undefined,
  onFailure: (error: Error) => void,
): Promise<VoiceOutput> {
  const card = await openSpeakers({
    sampleRate: SAMPLE_RATE,
    channels: 1,
    device,
    bufferMs: DEVICE_BUFFER_MS,
  });
  card.ended.then((error) => error && onFailure(error));
  return { write: writerOf(card.stream, 2), close: card.stop };
}

/** Raw samples are written in place, so the file that they would replace is checked before it is opened. */
export async function checkRawOutput(path: string, input: string | undefined): Promise<void> {
  if (isSameFile(input, path) && wouldReplace(path))
    throw new UsageError(`${path} is the input. Name another file for --output.`);
  if ((await checkReplaceable({ path })) !== undefined)
    throw new UsageError(
      `${path} holds audio or video, and was not replaced by raw samples. Name another file, use --record, or give --force.`,
    );
}

/** Raw samples, for a pipe. */
export function pipeOutput(path: string, onFailure: (error: Error) => void): VoiceOutput {
  if (path === '-' && process.stdout.isTTY)
    throw new UsageError('Pipe the output on, or leave --output out.');
  const stream = path === '-' ? process.stdout : createWriteStream(path);
  stream.on('error', (cause) =>
    onFailure(ioError(`write ${path === '-' ? 'to standard output' : path}`, cause)),
  );
  return { write: writerOf(stream, 250), close: () => void (path !== '-' && stream.end()) };
}
