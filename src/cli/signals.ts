import { removeUnfinishedFiles } from '../node/output.js';

/** What has to stop before the temporary files can go. */
export const beforeSignal: Set<() => Promise<unknown>> = new Set();

/** However the program ends, short of being killed, it leaves no temporary file. */
export function cleanUpAtExit(): void {
  process.once('exit', removeUnfinishedFiles);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, async () => {
      await Promise.allSettled(Array.from(beforeSignal, (stop) => stop()));
      removeUnfinishedFiles();
      process.kill(process.pid, signal);
    });
  }
}
