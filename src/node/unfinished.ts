// The temporary files and folders that exist. Those that are left when the program ends are removed.

import { rmSync } from 'node:fs';

export function removeUnfinishedFiles(): void {
  for (const path of unfinished) rmSync(path, { recursive: true, force: true });
}

class Unfinished extends Set<string> {
  onAdd: ((path: string) => void) | undefined;
  #listens = false;

  override add(path: string): this {
    if (!this.#listens) process.once('exit', removeUnfinishedFiles);
    this.#listens = true;
    this.onAdd?.(path);
    return super.add(path);
  }
}

export const unfinished: Unfinished = /* @__PURE__ */ new Unfinished();
