import type { jobs } from './jobs.js';

type Jobs = typeof jobs;

/** Runs a job in a worker of its own, which an abort ends. */
export function inBackground<Name extends keyof Jobs>(
  signal: AbortSignal | undefined,
  name: Name,
  ...args: Parameters<Jobs[Name]>
): Promise<Awaited<ReturnType<Jobs[Name]>>> {
  const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  return new Promise<Awaited<ReturnType<Jobs[Name]>>>((resolve, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason));
    worker.onerror = () => reject(new Error('The worker did not start. Is the server still running?'));
    worker.onmessage = ({ data }) => ('error' in data ? reject(new Error(data.error)) : resolve(data.value));
    worker.postMessage([name, ...args]);
  }).finally(() => worker.terminate());
}
