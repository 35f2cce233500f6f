// Runs in Deno. Answers each line [path, name, ...args] with what that call returns.

import process from 'node:process';
import { createInterface } from 'node:readline';

for await (const line of createInterface({ input: process.stdin })) {
  const [path, name, ...args] = JSON.parse(line);
  const module = await import(new URL(`../../${path}`, import.meta.url).href);
  console.log(JSON.stringify((await module[name](...args)) ?? null));
}
