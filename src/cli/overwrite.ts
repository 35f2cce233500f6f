// Keeps a command from replacing a file that the user did not mean.

import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { foreignFormat } from '../formats/foreign.js';
import { START_BYTES } from '../formats/signatures.js';
import type { Output } from '../io/sink.js';
import { id3Length } from '../metadata/id3-header.js';
import { ioError } from '../node/io-error.js';
import { fileOutput } from '../node/output.js';
import { planOutput } from '../node/output-plan.js';
import { readableFormat } from '../pipeline/detect.js';
import { UsageError } from './arguments.js';
import { overwrite } from './overwrite-policy.js';
import { looksMadeFrom, type Naming, stamp, stampOf, type Wishes } from './provenance.js';

/** A file that a command is to write. */
export interface Target {
  readonly path: string;
  /** The file that it is made from. */
  readonly input?: string;
  /** Whether the command made the name, so that the user has not seen it. */
  readonly derived?: boolean;
  readonly wishes?: Wishes;
}

/** Enough of a file for the name of its writer. */
const HEADER_BYTES = 1 << 12;

export function isSameFile(first: string | undefined, second: string): boolean {
  try {
    const [a, b] = [statSync(first ?? '', { bigint: true }), statSync(second, { bigint: true })];
    return first !== '-' && second !== '-' && a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

/** Whether writing to the path would replace a file. */
export function wouldReplace(path: string): boolean {
  try {
    return path !== '-' && planOutput(path).mode !== undefined;
  } catch (cause) {
    throw ioError(`write ${path}`, cause);
  }
}

function namingOf({ path, input, derived }: Target): Naming {
  if (derived) return 'derived';
  const isSibling =
    input !== undefined &&
    input !== '-' &&
    extname(input).toLowerCase() === extname(path).toLowerCase() &&
    isSameFile(dirname(input), dirname(path));
  return isSibling ? 'sibling' : 'typed';
}

/** The container of a file of audio or video. */
function containerOf(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, START_BYTES);
  const title = readableFormat(start)?.title;
  // MP3 and ADTS files start with a tag or without one.
  if (id3Length(start) > 0 || title === 'MP3' || title === 'AAC') return 'MPEG';
  const foreign = foreignFormat(start);
  return title ?? (foreign?.includes('HTML') ? undefined : foreign);
}

async function headerOf(path: string): Promise<Buffer> {
  const file = await open(path).catch(() => undefined);
  if (!file) return Buffer.alloc(0);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEADER_BYTES)).finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}

function checkNoClobber(path: string): void {
  if (overwrite.policy === 'no-clobber' && wouldReplace(path))
    throw new UsageError(`${path} exists, and --no-clobber keeps it.`);
}

/**
 * Refuses to replace audio under a name that the user may not have meant. Returns the container that the new file
 * has to have, if it may not be just any.
 */
export async function checkReplaceable(target: Target): Promise<string | undefined> {
  const { path, input, wishes } = target;
  checkNoClobber(path);
  if (overwrite.policy === 'force' || !wouldReplace(path)) return undefined;
  const header = await headerOf(path);
  const container = containerOf(header);
  if (container === undefined || isSameFile(input, path)) return container;
  const [naming, stamped] = [namingOf(target), stampOf(path)];
  if (stamped && (naming !== 'sibling' || stamped === 'sibling')) return undefined;
  const namesTimbrel = header.includes('Timbrel');
  // Every output in these containers has been stamped, so one without a stamp is not judged by its audio.
  const isEarlier = /^(MPEG|MP4|FLAC|CAF|AIFF)$/.test(container)
    ? async () => namesTimbrel && naming === 'derived'
    : () => looksMadeFrom(path, input, { naming, namesTimbrel, wishes });
  if (naming === 'typed' || (await isEarlier())) return container;
  throw new UsageError(
    naming === 'derived'
      ? `${path} exists, and is no earlier output. Give --force to replace it.`
      : `${path} looks like a second input, and was not replaced. To convert several files, name a folder ` +
          `last, as in "timbrel convert *${extname(path)} converted/". To replace it, give --force.`,
  );
}

/** Opens a file as `fileOutput` does, unless that would replace one which was not meant. */
export async function guardedOutput(target: Target): Promise<Output> {
  const { path, input } = target;
  let container = await checkReplaceable(target);
  const inPlace = isSameFile(input, path);
  const output = await fileOutput(path);
  return {
    write(bytes) {
      if (container === undefined || bytes.length === 0) return output.write(bytes);
      if (containerOf(bytes) !== container)
        throw new UsageError(
          `${path} holds audio or video of another format, and was not replaced. Name another file or a folder, or give --force.`,
        );
      container = undefined;
      return output.write(bytes);
    },
    rewriteHeader: output.rewriteHeader,
    async commit() {
      checkNoClobber(path);
      await output.commit();
      if (output.rewriteHeader && !inPlace) stamp(path, namingOf(target));
    },
    discard: () => output.discard(),
  };
}
