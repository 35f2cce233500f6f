// Loaded before the command line, to print the most kilobytes that the process held.

import { existsSync, readFileSync } from 'node:fs';

// On Linux, maxRSS starts at the size of the parent.
const STATUS = '/proc/self/status';

process.on('exit', () =>
  console.log(
    existsSync(STATUS)
      ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1]
      : process.resourceUsage().maxRSS,
  ),
);
