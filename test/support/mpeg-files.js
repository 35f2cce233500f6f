// MP3 files and their tags, built field by field. The frames come from LAME, as npm has it.

import { createMp3Encoder } from 'wasm-media-encoders';
import { readMpegHeader } from '../../dist/src/codecs/mp3/head.js';
import { music } from './audio.js';
import { bigEndian } from './msb-writer.js';

let encoder;

/** Returns the frames of some music, without an info frame. The options are `bitrate` in kbit/s or `vbrQuality`. */
export async function lameFrames({ sampleRate = 44100, channels = 2, seconds = 1, ...options } = {}) {
  encoder ??= await createMp3Encoder();
  encoder.configure({ sampleRate, outputSampleRate: sampleRate, channels, ...options });
  const start = Buffer.from(encoder.encode(music(sampleRate, channels, seconds).channelData));
  const bytes = Buffer.concat([start, encoder.finalize()]);
  const frames = [];
  for (let at = 0; at < bytes.length; at += frames.at(-1).length)
    frames.push(bytes.subarray(at, at + readMpegHeader(bytes, at).bytes));
  return frames;
}

/** Returns a Xing frame for `frames`, with LAME's delay and padding. `count` may be another number than theirs. */
export function infoFrame(frames, { delay = 576, padding = 1000, count = frames.length } = {}) {
  const header = Buffer.from([0xff, frames[0][1], 0x90 | (frames[0][2] & 0x0c), frames[0][3]]);
  const { bytes, sideInfoBytes } = readMpegHeader(header);
  const size = frames.reduce((sum, { length }) => sum + length, bytes);
  const frame = Buffer.alloc(bytes);
  frame.set(header);
  frame.set(
    bigEndian('Xing', [4, 3], [4, count], [4, size], 'LAME3.100', Buffer.alloc(12), [
      3,
      delay * 4096 + padding,
    ]),
    4 + sideInfoBytes,
  );
  return frame;
}

export const file = (...parts) => Buffer.concat(parts.flat(2));

export const safeSize = (size) => Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 127));

/** A frame of an ID3v2 tag. Text is in Latin-1. */
export function id3Frame(version, id, body, flags = 0) {
  const bytes = typeof body === 'string' ? Buffer.from(body, 'latin1') : body;
  if (version === 2) return bigEndian(id, [3, bytes.length], bytes);
  return bigEndian(id, version === 4 ? safeSize(bytes.length) : [4, bytes.length], [2, flags], bytes);
}

/** Each frame is its bytes, or the arguments of `id3Frame` after the version. */
export function id3(version, frames, flags = 0) {
  const body = file(frames.map((frame) => (Array.isArray(frame) ? id3Frame(version, ...frame) : frame)));
  const header = (name) => bigEndian(name, [1, version], [1, 0], [1, flags], safeSize(body.length));
  return file(header('ID3'), body, flags & 0x10 ? header('3DI') : []);
}

export const titled = (title) => id3(3, [['TIT2', `\0${title}`]]);

export function id3v1({ title = '', artist = '', year = '', track = 0, genre = 255 }) {
  const text = `TAG${title.padEnd(30)}${artist.padEnd(60, '\0')}${year.padEnd(33, '\0')}`;
  return file(Buffer.from(text, 'latin1'), Buffer.from([track, genre]));
}

/** An APEv2 tag. A value that is bytes makes a binary item. */
export function ape(items, hasHeader = true) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const body = file(
    Object.entries(items).map(([name, value]) => [
      words(Buffer.from(value).length, typeof value === 'string' ? 0 : 2),
      Buffer.from(`${name}\0`),
      Buffer.from(value),
    ]),
  );
  const footer = (flags) =>
    file(Buffer.from('APETAGEX'), words(2000, body.length + 32, Object.keys(items).length, flags, 0, 0));
  return hasHeader ? file(footer(0xa0000000), body, footer(0x80000000)) : file(body, footer(0));
}

export function lyrics3(fields) {
  const field = ([name, text]) => `${name}${String(text.length).padStart(5, '0')}${text}`;
  const block = `LYRICSBEGIN${Object.entries(fields).map(field).join('')}`;
  return Buffer.from(`${block}${String(block.length).padStart(6, '0')}LYRICS200`);
}
