import { extname } from 'node:path';
import type { AudioWriter } from '../../../pipeline/writer.js';
import { createWriter } from '../../../pipeline/writing.js';
import { UsageError } from '../../arguments.js';
import { guardedOutput } from '../../overwrite.js';
import { SAMPLE_RATE } from './inputs.js';

const FORMATS: Readonly<Record<string, 'opus' | 'wav'>> = {
  '.opus': 'opus',
  '.ogg': 'opus',
  '.oga': 'opus',
  '.wav': 'wav',
};

/** The file appears when the recording ends. */
export class Recording {
  readonly path: string;
  readonly #writer: AudioWriter;

  private constructor(path: string, writer: AudioWriter) {
    this.path = path;
    this.#writer = writer;
  }

  static async start(path: string): Promise<Recording> {
    const format = FORMATS[extname(path).toLowerCase()];
    if (!format) throw new UsageError(`A recording's name ends in .opus or .wav, unlike ${path}.`);
    return new Recording(
      path,
      await createWriter({ sampleRate: SAMPLE_RATE, channels: 1 }, { format, target: path }, () =>
        guardedOutput({ path }),
      ),
    );
  }

  write(frame: Float32Array): Promise<void> {
    return this.#writer.write(frame);
  }

  async end(): Promise<void> {
    await this.#writer.end();
  }
}
