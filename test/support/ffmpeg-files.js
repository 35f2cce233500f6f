// Files that ffmpeg makes from Timbrel's audio, and what ffmpeg finds in a file.

import { readFileSync, writeFileSync } from 'node:fs';
import { encodeWav } from 'timbrel/wav';
import { asArray, tool } from './peers.js';

/** Encodes audio with flags in one string. `path` is the output, or "-" for a pipe, in which ffmpeg cannot seek. */
export function ffmpegFile(audio, flags, path) {
  const output = tool('ffmpeg', ['-v', 'error', '-y', '-i', '-', ...flags.split(' '), path], {
    input: encodeWav(audio, { bits: 24 }),
  });
  return path === '-' ? output : readFileSync(path);
}

/** The interleaved samples of an audio track. Opus is decoded by libopus, which ffmpeg's own decoder differs from. */
export function ffmpegTrack(path, { codec, track = 0 } = {}) {
  const decoder = codec === 'opus' ? ['-c:a', 'libopus', '-request_sample_fmt', 'flt'] : [];
  // With several threads, ffmpeg 5.1 takes the padding of ALAC's last packet off an earlier one.
  const flags = [
    '-v',
    'error',
    '-threads',
    1,
    ...decoder,
    '-i',
    path,
    '-map',
    `0:a:${track}`,
    '-f',
    'f32le',
    '-',
  ];
  return asArray(Float32Array, tool('ffmpeg', flags));
}

export const ffprobe = (path, ...flags) =>
  JSON.parse(tool('ffprobe', ['-v', 'error', '-of', 'json', ...flags, path]));

export const CHAPTERS = [
  { startSeconds: 0, endSeconds: 0.5, title: 'Intro' },
  { startSeconds: 0.5, endSeconds: 1.25, title: 'Café ☕' },
  { startSeconds: 1.25, endSeconds: 2, title: 'The end' },
];

/** Writes `CHAPTERS` to a file, and returns the flags with which ffmpeg takes them from there. */
export function chapterFlags(path) {
  const sections = CHAPTERS.map(
    ({ startSeconds, endSeconds, title }) =>
      `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${1000 * startSeconds}\nEND=${1000 * endSeconds}\ntitle=${title}\n`,
  );
  writeFileSync(path, `;FFMETADATA1\n${sections.join('')}`);
  return `-i ${path} -map 0:a -map_chapters 1`;
}

/** The chapters as ffprobe reads them. */
export const ffprobeChapters = (path) =>
  ffprobe(path, '-show_chapters').chapters.map(({ start_time, end_time, tags }) => ({
    startSeconds: Number(start_time),
    endSeconds: Number(end_time),
    title: tags.title,
  }));
