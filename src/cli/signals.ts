import { removeUnfinishedFiles } from '../node/unfinished.js';

/** What has to stop before the temporary files can go. */
export const beforeSignal: Set<() => Promise<unknown>> = new Set();

let finish: (() => void) | undefined;

/** For a command whose normal end is Ctrl-C: the first signal calls `stop`, and only a second one ends the program. */
export function stopOnSignal(stop: () => void): void {
  finish = stop;
}

/** Makes a signal remove the temporary files, as an exit does. */
export function cleanUpOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, async function onSignal() {
      const stop = finish;
      finish = undefined;
      if (stop) return stop();
      process.off(signal, onSignal);
      await Promise.allSettled(Array.from(beforeSignal, (stop) => stop()));
      removeUnfinishedFiles();
      process.kill(process.pid, signal);
    });
  }
}
