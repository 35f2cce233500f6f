import { getSystemErrorMap } from 'node:util';
import { CodecError, messageOf } from '../../bindings/error.js';

/** "Could not read x: no such file or directory." */
export function ioError(action: string, cause: unknown): CodecError {
  if (cause instanceof CodecError) return cause;
  const errno = (cause as NodeJS.ErrnoException | undefined)?.errno;
  const reason = (errno && getSystemErrorMap().get(errno)?.[1]) || messageOf(cause);
  return new CodecError('io', `Could not ${action}: ${reason}.`, { cause });
}
