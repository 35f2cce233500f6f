// The video to time: the corpus if it is there, or else a generated film.

import { existsSync, readFileSync } from 'node:fs';
import { OggDemuxer } from 'timbrel/ogg';
import { createFrame, TheoraEncoder } from 'timbrel/theora';

const CORPUS = new URL('../../shared/corpus/ogg/theora/', import.meta.url);

/** @param {number} x @param {number} y @param {number} seed */
function grain(x, y, seed) {
  const mixed = Math.imul(x + 7919 * y + 104729 * seed, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 24;
}

/** Smooth hills of one size, from 0 to 255. @param {number} x @param {number} y @param {number} size */
function hills(x, y, size) {
  const [left, top] = [Math.floor(x / size), Math.floor(y / size)];
  const [across, down] = [x / size - left, y / size - top];
  const row = (/** @type {number} */ at) =>
    grain(left, at, size) * (1 - across) + grain(left + 1, at, size) * across;
  return row(top) * (1 - down) + row(top + 1) * down;
}

/**
 * A frame of a landscape that drifts past, with a sign that stays and a ball that flies. It uses exact operations
 * only, so every engine gives the same bytes.
 * @param {Parameters<typeof createFrame>[0]} format
 * @param {number} time in frames
 */
export function filmFrame(format, time) {
  const frame = createFrame(format);
  const { width, height } = frame;
  const [ballX, ballY] = [(5 * time) % width, height / 2 + ((3 * time) % 40) - 20];
  for (const [index, plane] of [frame.y, frame.u, frame.v].entries()) {
    for (let at = 0; at < plane.data.length; at++) {
      const x = ((at % plane.width) * width) / plane.width;
      const y = (Math.floor(at / plane.width) * height) / plane.height;
      const inBall = (x - ballX) ** 2 + (y - ballY) ** 2 < (height / 6) ** 2;
      const [u, v] = inBall
        ? [x - ballX + 999, y - ballY + 999]
        : y < height / 5
          ? [x, y]
          : [x + 1.5 * time, y + 0.25 * time];
      plane.data[at] =
        index === 0 ? 20 + 0.5 * hills(u, v, 24) + 0.3 * hills(u, v, 5) : 80 + 0.4 * hills(u, v, 30 + index);
    }
  }
  return frame;
}

/**
 * The packets of the first Theora stream of an Ogg file.
 * @param {Uint8Array} file
 */
export function theoraPackets(file) {
  const demuxer = new OggDemuxer();
  const all = [...demuxer.push(file), ...demuxer.flush()];
  const first = all.find(({ data }) => data[0] === 0x80 && data[1] === 0x74);
  return all
    .filter(({ link, serial }) => link === first?.link && serial === first.serial)
    .map(({ data }) => data);
}

/**
 * The headers, and `count` frames that are no duplicates.
 * @param {import('./race.mjs').Context} context
 * @param {{ file: string, width: number, height: number }} clip
 * @param {number} count
 */
export function loadFilm({ note }, { file, width, height }, count) {
  const url = new URL(file, CORPUS);
  if (existsSync(url))
    return theoraPackets(readFileSync(url))
      .filter(({ length }) => length > 0)
      .slice(0, 3 + count);
  if (process.env.CI) throw new Error(`${url} is missing`);
  note('The video is generated, because ../shared/corpus/ogg/theora is missing.');
  const encoder = new TheoraEncoder({ width, height, frameRate: 25 });
  const frames = Array.from(
    { length: count },
    (_, time) => encoder.encode(filmFrame({ width, height }, time)).data,
  );
  return [...encoder.headers, ...frames];
}
