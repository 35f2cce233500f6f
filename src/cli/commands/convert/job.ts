// Converts one file.

import type { SampleBits } from '../../../codecs/pcm/sample-encoder.js';
import { ByteReader } from '../../../containers/byte-reader.js';
import { run } from '../../../containers/task.js';
import { warnInto } from '../../../containers/warnings.js';
import { createEncoder } from '../../../files/encode.js';
import type { DecodeOptions, EncodeOptions } from '../../../files/format.js';
import type { Progress } from '../../../files/pacer.js';
import type { Link } from '../../../files/track.js';
import { WRITABLE } from '../../../files/writable.js';
import { inputName, named, openSource, withInput, withOutput, writeTrack } from '../../files.js';

export interface Job {
  readonly input: string;
  readonly output: string;
  readonly options: EncodeOptions & DecodeOptions;
  /** Keeps the packets. */
  readonly copy: boolean;
}

export interface Listener {
  warn(message: string): void;
  progress(progress: Progress): void;
}

/** A WAV file keeps the bits that the input has, and is dithered if it is to have fewer. */
function withWavDefaults(options: EncodeOptions, { bits = 16, lossless }: Link): EncodeOptions {
  const own = bits === 'f32' ? bits : (Math.max(8 * Math.ceil(bits / 8), 16) as SampleBits);
  const chosen = options.bits ?? own;
  const drops = lossless === true && chosen !== 'f32' && (own === 'f32' || own > chosen);
  return { ...options, bits: chosen, dither: options.dither ?? drops };
}

async function copyFile({ input, output, options }: Job, { warn }: Listener): Promise<void> {
  const { remux } = await import('../../../files/remux.js');
  const reader = new ByteReader(await openSource(input));
  const warnings: string[] = [];
  try {
    await withOutput(output, (sink) => run(remux(reader, sink, options, warnInto(warnings))));
  } catch (error) {
    throw named(input, error);
  } finally {
    await run(reader.close());
    for (const warning of warnings) warn(`${inputName(input)}: ${warning}`);
  }
}

export async function convertFile(job: Job, listener: Listener): Promise<void> {
  const { input, output, options } = job;
  if (job.copy) return copyFile(job, listener);
  const writable = await WRITABLE[options.format]();
  await withInput({ path: input, options, warn: listener.warn }, ({ track }) => {
    const settled = options.format === 'wav' ? withWavDefaults(options, track.links[0]) : options;
    return writeTrack(track, createEncoder(writable, track.links, settled), output, listener.progress);
  });
}
