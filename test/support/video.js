import { createFrame, createVideoWriter, openVideo, TheoraDecoder } from 'timbrel/theora';
import { filmFrame } from '../../bench/film.mjs';

export const film = (format, count) => Array.from({ length: count }, (_, time) => filmFrame(format, time));

/** For frames whose planes have no gaps. */
export const bytesOf = (frames) =>
  Buffer.concat([frames].flat().flatMap(({ y, u, v }) => [y.data, u.data, v.data]));

export function psnr(a, b) {
  const [first, second] = [bytesOf(a), bytesOf(b)];
  if (first.length !== second.length) throw new Error(`${first.length} bytes, and ${second.length}`);
  let error = 0;
  for (let i = 0; i < first.length; i++) error += (first[i] - second[i]) ** 2;
  return 10 * Math.log10((255 * 255 * first.length) / error);
}

export function decodeAll(packets, options) {
  const decoder = new TheoraDecoder({ headers: packets.slice(0, 3), ...options });
  const frames = packets
    .slice(3)
    .map((packet) => ({ ...decoder.decode(packet), concealed: decoder.concealed }));
  decoder.dispose();
  return frames;
}

export async function writeAll(frames, options) {
  const { width, height, pixelFormat } = frames[0];
  const writer = await createVideoWriter({ width, height, pixelFormat, frameRate: 25, ...options });
  try {
    for (const frame of frames) await (frame ? writer.write(frame) : writer.repeat());
    return await writer.end();
  } finally {
    await writer.abort();
  }
}

export async function readAll(source, options) {
  const reader = await openVideo(source, options);
  const frames = [];
  try {
    for await (const frame of reader) frames.push(frame);
  } finally {
    await reader.close();
  }
  return { frames, info: reader.info, warnings: reader.warnings };
}

export function toY4m(frames, fields = 'F25:1 Ip A1:1') {
  const [{ width, height, pixelFormat }] = frames;
  const header = `YUV4MPEG2 W${width} H${height} ${fields} C${pixelFormat === '420' ? '420jpeg' : pixelFormat}\n`;
  return Buffer.concat([
    Buffer.from(header),
    ...frames.flatMap((frame) => [Buffer.from('FRAME\n'), bytesOf(frame)]),
  ]);
}

/** Cuts raw video into frames. `skip` is the length of what comes before each. */
export function framesIn(bytes, format, skip = 0) {
  const size = bytesOf(createFrame(format)).length;
  return Array.from({ length: bytes.length / (size + skip) }, (_, i) =>
    createFrame(format, bytes.subarray(i * (size + skip) + skip, (i + 1) * (size + skip))),
  );
}

export function fromY4m(file) {
  const header = file.toString('latin1', 0, file.indexOf(10));
  const [, width, height, pixelFormat] = / W(\d+) H(\d+).* C(\d+)/.exec(header);
  const format = { width: Number(width), height: Number(height), pixelFormat };
  return { header, frames: framesIn(file.subarray(header.length + 1), format, 6) };
}
