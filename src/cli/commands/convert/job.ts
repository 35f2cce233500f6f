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
import { UsageError } from '../../arguments.js';
import { inputName, named, openSource, withInput, withOutput, writeTrack } from '../../files.js';
import { isSameFile, type Target } from '../../overwrite.js';
import type { OverwritePolicy } from '../../overwrite-policy.js';

export interface Job {
  readonly input: string;
  readonly output: string;
  readonly options: EncodeOptions & DecodeOptions;
  /** Keeps the packets. */
  readonly copy: boolean;
  /** Whether a flag asks for another coding of the audio. */
  readonly recodes: boolean;
  /** Whether the format comes from --format, and not from the extension. */
  readonly namesFormat: boolean;
  /** Whether the output's name was made from the input's. */
  readonly derived: boolean;
  readonly policy: OverwritePolicy;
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

function targetOf({ input, output, derived, options: { sampleRate, channels, bits, bitrate } }: Job): Target {
  return { path: output, input, derived, wishes: { sampleRate, channels, bits, bitrate } };
}

async function copyFile(job: Job, { warn }: Listener): Promise<void> {
  const { input, options } = job;
  const { remux } = await import('../../../files/remux.js');
  const reader = new ByteReader(await openSource(input));
  const warnings: string[] = [];
  try {
    await withOutput(targetOf(job), (sink) =>
      run(remux(reader, sink, { ...options, takesVorbis: !job.copy }, warnInto(warnings))),
    );
  } catch (error) {
    throw named(input, error);
  } finally {
    await run(reader.close());
    for (const warning of warnings) warn(`${inputName(input)}: ${warning}`);
  }
}

/** A file that is converted onto itself, with no flag that asks for another coding, only gets other tags. */
async function keepsPackets({ input, output, options, recodes, namesFormat, policy }: Job): Promise<boolean> {
  if (recodes || !isSameFile(input, output)) return false;
  const [link] = await withInput({ path: input, warn() {} }, async ({ track }) => track.links);
  if (namesFormat && options.format !== link.codec && options.format !== link.format) return false;
  if (link.format === 'ogg' && link.codec !== 'flac') return true;
  if (policy === 'force' || (link.codec === 'pcm' && link.bits !== 32)) return false;
  throw new UsageError(`Encoding ${input} again would lose quality. To do that, give a bitrate or --force.`);
}

export async function convertFile(job: Job, listener: Listener): Promise<void> {
  const { input, options } = job;
  if (job.copy || (await keepsPackets(job))) return copyFile(job, listener);
  const writable = await WRITABLE[options.format]();
  await withInput({ path: input, options, warn: listener.warn }, ({ track }) => {
    const settled = options.format === 'wav' ? withWavDefaults(options, track.links[0]) : options;
    return writeTrack(track, createEncoder(writable, track.links, settled), targetOf(job), {
      onProgress: listener.progress,
      warn: (message) => listener.warn(`${inputName(input)}: ${message}`),
    });
  });
}
