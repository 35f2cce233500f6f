// Converts one file.

import type { Link } from '../../../core/demuxer.js';
import type { Progress } from '../../../core/pacer.js';
import { createPacer } from '../../../core/pacer.js';
import { run } from '../../../core/task.js';
import type { DecodeOptions } from '../../../formats/format.js';
import type { Output } from '../../../io/sink.js';
import type { SampleBits } from '../../../pcm/sample-encoder.js';
import { createEncoder } from '../../../pipeline/file-encoder.js';
import { warnOfLeftOut } from '../../../pipeline/left-out.js';
import { type EncodeOptions, withTags } from '../../../pipeline/options.js';
import { codecOf, type FormatName, findWritable, formatNames } from '../../../pipeline/writable.js';
import {
  inputName,
  named,
  openSource,
  withInput,
  withOutput,
  writeCompanion,
  writeTrack,
} from '../../files.js';
import { isSameFile, type Target } from '../../overwrite.js';
import type { OverwritePolicy } from '../../overwrite-policy.js';
import { clearProgress } from '../../terminal.js';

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

/** PCM keeps the bits that the input has, and is dithered if it is to have fewer. */
function withPcmDefaults(options: EncodeOptions, { bits = 16, lossless }: Link): EncodeOptions {
  const own = bits === 'f32' ? bits : (Math.max(8 * Math.ceil(bits / 8), 16) as SampleBits);
  const chosen = options.bits ?? own;
  const drops = lossless === true && chosen !== 'f32' && (own === 'f32' || own > chosen);
  return { ...options, bits: chosen, dither: options.dither ?? drops };
}

function targetOf({ input, output, derived, options: { sampleRate, channels, bits, bitrate } }: Job): Target {
  return { path: output, input, derived, wishes: { sampleRate, channels, bits, bitrate } };
}

async function copyFile(job: Job, { warn, progress }: Listener): Promise<void> {
  const { input, options } = job;
  const { remux } = await import('../../../pipeline/packets/remux.js');
  const target = targetOf(job);
  const pace = createPacer({ onProgress: progress });
  async function copy(output: Output): Promise<string[]> {
    const { warnings, companion } = await run(remux(await openSource(input), output, options, pace));
    await writeCompanion(companion, output.rewriteHeader && target.path);
    return warnings;
  }
  const warnings = await withOutput(target, copy)
    .catch((error) => Promise.reject(named(input, error)))
    .finally(clearProgress);
  for (const warning of warnings) warn(`${inputName(input)}: ${warning}`);
}

/**
 * A file that is converted onto itself keeps its packets, unless a flag asks for another coding or format. Returns the
 * format to copy them into.
 */
async function ownFormat({
  input,
  output,
  options,
  recodes,
  namesFormat,
}: Job): Promise<FormatName | undefined> {
  if (recodes || !isSameFile(input, output)) return undefined;
  const { track, raw } = options;
  const [link] = await withInput(
    { path: input, options: { track, raw }, warn() {} },
    async (file) => file.track.links,
  );
  const own = formatNames().find(
    (name) => name === link.format.replace('matroska', 'mka').replace('mp4', 'm4a'),
  );
  return namesFormat && options.format !== link.codec && options.format !== own ? undefined : own;
}

export async function convertFile(job: Job, listener: Listener): Promise<void> {
  const { input, options } = job;
  const format = job.copy ? options.format : await ownFormat(job);
  if (format) return copyFile({ ...job, options: { ...options, format } }, listener);
  const writable = await findWritable(options)();
  await withInput({ path: input, options, warn: listener.warn }, ({ track }) => {
    const settled = codecOf(options) === 'pcm' ? withPcmDefaults(options, track.links[0]) : options;
    const encoder = createEncoder(writable, track.links, settled);
    const warn = (message: string) => listener.warn(`${inputName(input)}: ${message}`);
    warnOfLeftOut(withTags(track.links[0].metadata, options), options.format, writable.muxer, warn);
    return writeTrack(track, encoder, targetOf(job), { onProgress: listener.progress, warn });
  });
}
