// The valid input that is damaged: generated, or from the shared corpus and ffmpeg where they are there.

import { readdirSync, readFileSync } from 'node:fs';
import { missing, shared, tool } from '../support/peers.js';
import { range, synthesize } from '../support/signals.js';

const MOST_BYTES = 60_000;

/** Music, noise, clicks or silence, as planes. */
export function sound(random, { sampleRate, channels = 1 }, length) {
  const kind = random.int(0, 5);
  return range(channels, (channel) => {
    if (kind < 3) return synthesize(sampleRate, (length + 1) / sampleRate, channel + kind).slice(0, length);
    return Float32Array.from(random.noise(length), (x, i) =>
      kind === 3 || (kind === 4 && i % 700 < 9) ? x : 0,
    );
  });
}

/** The start of each file in some folders of the corpus. */
export function corpus(...folders) {
  return folders.flatMap((folder) =>
    missing(`corpus/${folder}`)
      ? []
      : readdirSync(shared('corpus', folder), { recursive: true, withFileTypes: true })
          .filter((entry) => entry.isFile() && !/\.(md|tsv)$/.test(entry.name))
          .map(({ parentPath, name }) => `${parentPath}/${name}`)
          .sort()
          .map((path) => readFileSync(path).subarray(0, MOST_BYTES)),
  );
}

/** Half a second of sound for each line of output options. */
export function fromFfmpeg(...lines) {
  const input = '-v error -f lavfi -i sine=d=0.5:r=48000 -metadata title=Song -fflags +bitexact';
  return missing('ffmpeg') ? [] : lines.map((line) => tool('ffmpeg', `${input} ${line} -`.split(' ')));
}
