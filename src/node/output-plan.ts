// Decides how to write to a path. A file is written under a temporary name and renamed, so that a failure leaves
// the old one whole.

import { randomUUID } from 'node:crypto';
import { accessSync, constants, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CodecError } from '../../bindings/error.js';

export interface Move {
  readonly from: string;
  readonly to: string;
}

/** A plan with neither a `move` nor a `descriptor` is that of a pipe or a device, which is opened by its path. */
export interface OutputPlan {
  readonly path: string;
  readonly move?: Move;
  /** The permissions of the file that is replaced. */
  readonly mode?: number;
  /** Set where the path names a file that this process has open, as /dev/stdout does. */
  readonly descriptor?: number;
}

const MAX_LINK_DEPTH = 40;

/**
 * Follows links as the system does, to a file that need not exist yet, or to the number of an open file. A ".."
 * leaves the folder that a link really lies in, so no path may be shortened as text.
 */
function followLinks(path: string): string | number {
  let target = path;
  for (let depth = 0; depth < MAX_LINK_DEPTH; depth++) {
    const folder = realpathSync.native(dirname(target));
    target = join(folder, basename(target));
    const open = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`).exec(target);
    if (open) return Number(open[1]);
    if (!lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    const next = readlinkSync(target);
    target = isAbsolute(next) ? next : folder + sep + next;
  }
  return target;
}

export function planOutput(target: string | URL): OutputPlan {
  const path = typeof target === 'string' ? target : fileURLToPath(target);
  const old = statSync(path, { throwIfNoEntry: false });
  if (old?.isDirectory() || path.endsWith('/') || path.endsWith(sep))
    throw new CodecError('io', `Could not write ${path}: it is a folder.`);
  if (old && !old.isFile() && !old.isSocket()) return { path };
  const to = followLinks(path);
  // Opening such a file again would empty it, and a rename would take it from under the shell that appends to it.
  if (typeof to === 'number') return { path, descriptor: to };
  if (old?.isSocket()) return { path };
  if (old) accessSync(path, constants.W_OK);
  return {
    path,
    move: { from: join(dirname(to), `.timbrel-${randomUUID()}.tmp`), to },
    mode: old && old.mode & 0o777,
  };
}

/** The waits between the tries of a rename, which come to about three seconds. */
const RENAME_WAITS_MS = [10, 20, 40, 80, 160, 320, 640, 800, 800];

/**
 * Windows refuses a rename while a player, a web server or a virus scanner has the old file open. Returns how long
 * to wait before the next try, and throws the error if there is none.
 */
export function renameWaitMs(error: unknown, failures: number): number {
  const isBusy = ['EPERM', 'EACCES', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '');
  if (isBusy && failures < RENAME_WAITS_MS.length) return RENAME_WAITS_MS[failures];
  throw error;
}
