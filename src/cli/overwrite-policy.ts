// The flags --force and --no-clobber, which every command that writes a file takes.

export type OverwritePolicy = 'force' | 'no-clobber' | undefined;

/** What the flags of this run say. With both, no file is replaced. */
export const overwrite: { policy: OverwritePolicy } = { policy: undefined };

export const OVERWRITE_HELP = `Audio that is no earlier output is not replaced under a name that may be a mistake.
  --force        replace any file
  --no-clobber   replace no file`;

/** Returns whether the word is one of the two flags, and then notes it. */
export function takeOverwriteFlag(word: string): boolean {
  if (word !== '--force' && word !== '--no-clobber') return false;
  if (overwrite.policy !== 'no-clobber') overwrite.policy = word === '--force' ? 'force' : 'no-clobber';
  return true;
}
