// Tells whether a file is an earlier output of a command, which the next run may replace.

import { statSync, utimesSync } from 'node:fs';
import type { Link } from '../core/demuxer.js';
import { run } from '../core/task.js';
import { openPath } from '../node/path-source.js';
import { ConvertedTrack } from '../pipeline/converted-track.js';
import { Cursor } from '../pipeline/cursor.js';
import { ALL_READERS } from '../pipeline/detect.js';
import { type OpenFile, openFile } from '../pipeline/open-track.js';

/**
 * How an output got its name: the user typed it, the user typed it but a pattern such as `*.wav` could have given
 * it too, or the command made it from the input's name.
 */
export type Naming = 'typed' | 'sibling' | 'derived';

/**
 * An output is stamped in the last four digits of its modification time in microseconds. That changes none of its
 * bytes, leaves nothing beside it, and is gone once another program has edited it.
 */
const STAMPS: Readonly<Record<Naming, number>> = { typed: 7311, sibling: 7313, derived: 7317 };
const STAMP_PERIOD_US = 10_000;

export function stamp(path: string, naming: Naming): void {
  try {
    const { atime, mtimeMs } = statSync(path);
    // The time moves back, as `make` warns of one that lies ahead.
    const periods = Math.floor((1000 * mtimeMs - STAMPS[naming]) / STAMP_PERIOD_US);
    utimesSync(path, atime, (periods * STAMP_PERIOD_US + STAMPS[naming] + 0.5) / 1e6);
  } catch {
    // Without a stamp, the file is judged by its content.
  }
}

export function stampOf(path: string): Naming | undefined {
  const digits = Number(statSync(path, { bigint: true }).mtimeNs / 1000n) % STAMP_PERIOD_US;
  return (Object.keys(STAMPS) as Naming[]).find((naming) => STAMPS[naming] === digits);
}

/** What a command was asked to make of its input. */
export type Wishes = Partial<Pick<Link, 'sampleRate' | 'channels' | 'bits' | 'bitrate'>>;

function meets(link: Link, { bitrate, ...exact }: Wishes): boolean {
  return (
    Object.entries(exact).every(
      ([name, value]) => value === undefined || link[name as keyof Wishes] === value,
    ) &&
    (bitrate === undefined || Math.abs((link.bitrate ?? 0) / bitrate - 1) < 0.35)
  );
}

const SAMPLE_RATE = 8000;
const COMPARED_SECONDS = 30;

async function startOf({ track }: OpenFile): Promise<Float32Array> {
  const cursor = new Cursor(new ConvertedTrack(track, { sampleRate: SAMPLE_RATE, channels: 1 }, () => {}));
  const samples = new Float32Array(COMPARED_SECONDS * SAMPLE_RATE);
  while (cursor.position < samples.length) {
    const chunk = await run(cursor.read(samples.length - cursor.position));
    if (!chunk || chunk.start >= samples.length) break;
    samples.set(chunk.planes[0].subarray(0, samples.length - chunk.start), chunk.start);
  }
  cursor.track.dispose();
  return samples;
}

/** A lossless file has to match the input within its rounding, and a lossy one only roughly. */
async function soundsLike(old: OpenFile, input: OpenFile): Promise<boolean> {
  const [oldLink, inputLink] = [old.track.links[0], input.track.links[0]];
  const secondsOf = ({ length = Number.NaN, sampleRate }: Link) => length / sampleRate;
  if (!(Math.abs(secondsOf(oldLink) - secondsOf(inputLink)) < 0.05)) return false;
  const [made, given] = [await startOf(old), await startOf(input)];
  const energy = given.reduce((sum, sample) => sum + sample ** 2, 0);
  const error = given.reduce((sum, sample, i) => sum + (sample - made[i]) ** 2, 0);
  return error < energy * (oldLink.lossless ? 1e-5 : 0.5);
}

async function openIfAudio(path: string): Promise<OpenFile | undefined> {
  try {
    return await run(openFile(await openPath(path), ALL_READERS, { options: {}, measures: true }));
  } catch {
    return undefined;
  }
}

/**
 * Judges a file that has no stamp, because it was copied or written by an older version. It has to name no other
 * program as its writer, and either hold the input's audio or have a format that was asked for and the input lacks.
 * `namesTimbrel` says whether its headers name Timbrel.
 */
export async function looksMadeFrom(
  path: string,
  inputPath: string | undefined,
  { naming, namesTimbrel, wishes = {} }: { naming: Naming; namesTimbrel: boolean; wishes?: Wishes },
): Promise<boolean> {
  if (namesTimbrel && naming === 'derived') return true;
  // A pipe could not be read a second time.
  const isFile = inputPath !== undefined && statSync(inputPath, { throwIfNoEntry: false })?.isFile();
  const [old, input] = [await openIfAudio(path), isFile ? await openIfAudio(inputPath) : undefined];
  try {
    if (!old) return namesTimbrel;
    const [oldLink, inputLink] = [old.track.links[0], input?.track.links[0]];
    const writerOf = (link?: Link) => link?.metadata.tags.find(([name]) => name === 'ENCODER')?.[1];
    const isUnsigned =
      oldLink.metadata.vendor === undefined && [undefined, writerOf(inputLink)].includes(writerOf(oldLink));
    if (!namesTimbrel && !isUnsigned) return false;
    if (naming === 'derived' && !oldLink.lossless) return true;
    if (!input || !inputLink) return false;
    return (meets(oldLink, wishes) && !meets(inputLink, wishes)) || (await soundsLike(old, input));
  } finally {
    for (const file of [old, input]) if (file) await run(file.close());
  }
}
