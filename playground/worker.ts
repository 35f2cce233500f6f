import { jobs } from './jobs.js';

self.onmessage = ({ data: [name, ...args] }: MessageEvent<[keyof typeof jobs, ...unknown[]]>) =>
  Reflect.apply(jobs[name], jobs, args).then(
    (value: unknown) => postMessage({ value }),
    (error: Error) => postMessage({ error: error.message }),
  );
