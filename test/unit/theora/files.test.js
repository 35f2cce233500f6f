import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { decodeSkeleton, OggDemuxer, OggStreamWriter } from 'timbrel/ogg';
import { createVideoWriter, openVideo, TheoraEncoder } from 'timbrel/theora';
import { describe, expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { granuleOf, pagesOf } from '../../support/ogg.js';
import { bytesOf, film, fromY4m, psnr, readAll, toY4m, writeAll } from '../../support/video.js';

const path = scratchFolder();
const FORMAT = { width: 96, height: 64 };
const FRAMES = film(FORMAT, 250);
const SOUND = music(48000, 1, 10);
const FILE = await writeAll(FRAMES, {
  quality: 9,
  keyFrameInterval: 30,
  audio: SOUND,
  serial: 5,
  tags: { TITLE: 'Hills' },
});
const CLEAN = await readAll(FILE);
const streamOf = (bytes) => new Blob([bytes]).stream();

describe('reading', () => {
  test('frames have their places, and the sound is whole', async () => {
    expect(CLEAN.info).toMatchObject({
      ...FORMAT,
      length: 250,
      durationSeconds: 10,
      tags: { TITLE: 'Hills' },
    });
    expect(CLEAN.frames[61]).toMatchObject({ position: 61, timeSeconds: 2.44, keyFrame: false, link: 0 });
    expect(psnr(FRAMES, CLEAN.frames)).toBeGreaterThan(42);
    expect((await decodeAudio(FILE)).channelData[0].length).toBe(480_000);
    const streamed = await readAll(streamOf(FILE));
    expect([streamed.info, bytesOf(streamed.frames).equals(bytesOf(CLEAN.frames))]).toEqual([
      CLEAN.info,
      true,
    ]);
  });

  test('a seek lands on every frame, and reads a part of a long file', async () => {
    const reader = await openVideo(FILE);
    for (let i = 0; i < 250; i++) {
      await reader.seek((i * 97) % 250);
      expect(bytesOf(await reader.read()).equals(bytesOf(CLEAN.frames[(i * 97) % 250]))).toBe(true);
    }
    await reader.seek(1e9);
    expect([reader.position, await reader.read(), reader.warnings]).toEqual([250, null, []]);

    const long = await writeAll(Array(20).fill(FRAMES).flat(), { quality: 9 });
    let count = 0;
    const read = (offset, length) => {
      count += length;
      return long.subarray(offset, offset + length);
    };
    const far = await openVideo({ size: long.length, read });
    await far.seek(3333);
    expect(psnr(await far.read(), FRAMES[83])).toBeGreaterThan(42);
    expect(count).toBeLessThan(long.length / 5);
  });

  test('a stream seeks forward, and not back', async () => {
    const chunks = async function* () {
      for (let at = 0; at < FILE.length; at += 999) yield FILE.subarray(at, at + 999);
    };
    const reader = await openVideo(chunks());
    await reader.seek(200);
    expect(await reader.read()).toEqual(CLEAN.frames[200]);
    await expect(reader.seek(3).then(() => reader.read())).rejects.toThrow(/cannot go back/);
  });

  test('a chain goes on through links that differ, and over one that has no video', async () => {
    const small = await writeAll(film({ width: 32, height: 18, pixelFormat: '444' }, 20), { frameRate: 10 });
    const chain = Buffer.concat([small, await encodeAudio(SOUND, { format: 'opus' }), FILE]);
    const reader = await openVideo(chain);
    expect(reader.info).toMatchObject({
      width: 32,
      length: 270,
      durationSeconds: 12,
      links: [{ length: 20 }, { width: 96 }],
    });
    await reader.seek(reader.positionAt(4));
    expect(await reader.read()).toEqual({ ...CLEAN.frames[50], position: 70, timeSeconds: 4, link: 1 });
    await reader.seek(19);
    const last = await reader.read();
    expect([last.width, (await reader.read(last)).width]).toEqual([32, 96]);

    writeFileSync(path('chain.ogv'), Buffer.concat([FILE, small]));
    expect(timbrel(['convert', path('chain.ogv'), path('chain.y4m')]).stderr).toMatch(
      /32 by 18 pixels was scaled/,
    );
    expect(fromY4m(readFileSync(path('chain.y4m'))).frames.length).toBe(300);
  });

  test('a lost page costs the frames up to the next key frame, and the rest keep their times', async () => {
    const pages = pagesOf(FILE);
    const lost = pages.findIndex((page) => page.readUInt32LE(14) === 5 && granuleOf(page) > (61 << 6) + 5);
    pages[lost][40] ^= 1;
    const { frames, warnings } = await readAll(Buffer.concat(pages));
    const first = frames.findIndex(({ concealed }) => concealed);
    expect(frames.flatMap(({ concealed }, i) => (concealed ? i : []))).toEqual(
      Array.from({ length: 90 - first }, (_, i) => first + i),
    );
    expect(first).toBeGreaterThan(60);
    expect(bytesOf(frames.slice(90)).equals(bytesOf(CLEAN.frames.slice(90)))).toBe(true);
    expect(warnings).toEqual([
      expect.stringMatching(/no Ogg page/),
      expect.stringMatching(`Frame ${first}, .* is missing`),
    ]);
  });

  function muxed(change) {
    const encoder = new TheoraEncoder({ ...FORMAT, frameRate: 25, keyFrameInterval: 10 });
    const writer = new OggStreamWriter({ pageBytes: 1 });
    const packets = change(FRAMES.slice(0, 30).map((frame) => encoder.encode(frame)));
    return Buffer.concat([
      ...encoder.headers.flatMap((header) => writer.write(header, 0)),
      ...packets.flatMap(({ data, granule }, i) => [
        ...writer.write(data, granule, { last: i === packets.length - 1 }),
        ...writer.flush(),
      ]),
    ]);
  }

  test('a damaged packet gives one warning', async () => {
    const { frames, warnings } = await readAll(
      muxed((packets) => packets.with(4, { ...packets[4], data: packets[4].data.subarray(0, 9) })),
    );
    expect(frames.filter(({ concealed }) => concealed).length).toBe(6);
    expect(warnings).toEqual([expect.stringMatching(/^Frame 4, at 0.2 s, is damaged/)]);
  });

  test('granule positions may start late, and jump', async () => {
    const moved = (packets, frames) =>
      packets.map((packet) => ({ ...packet, granule: packet.granule + 64n * frames }));
    const late = await readAll(muxed((packets) => moved(packets.slice(10), 1000n)));
    expect([late.info.length, late.frames[0].position, late.warnings]).toEqual([20, 0, []]);
    const near = await readAll(
      muxed((packets) => [...packets.slice(0, 10), ...moved(packets.slice(10), 5n)]),
    );
    expect([near.frames.length, near.frames.filter(({ duplicate }) => duplicate).length]).toEqual([35, 5]);
    const far = await readAll(
      muxed((packets) => [...packets.slice(0, 10), ...moved(packets.slice(10), 10n ** 9n)]),
    );
    expect([far.frames.length, far.frames.at(-1).position]).toEqual([31, 1e9 + 29]);
  });

  test('a file that is cut anywhere gives its first frames and a warning, or an error', async () => {
    for (const end of [0, 20, 100, 2000, 9000, 50_000, FILE.length - 3000]) {
      const { frames, warnings, code } = await readAll(FILE.subarray(0, end)).catch((error) => error);
      if (end < 9000) expect(code).toMatch(/invalid-data|unsupported/);
      else
        expect([warnings.at(-1), frames]).toEqual([
          expect.stringMatching(/cut off/),
          CLEAN.frames.slice(0, frames.length),
        ]);
    }
  });

  test('other files are refused by name', async () => {
    await expect(openVideo(await encodeAudio(SOUND, { format: 'opus' }))).rejects.toThrow(/No Theora stream/);
    await expect(openVideo(Buffer.from('\0\0\0 ftypisom'))).rejects.toThrow(/MP4/);
    await expect(openVideo(FILE, { track: 1 })).rejects.toThrow(/no track 1/);
  });
});

describe('writing', () => {
  test('the Skeleton comes first and describes both tracks, and pages follow each other in time', () => {
    const packets = new OggDemuxer().push(FILE);
    expect(packets.slice(0, 3).map(({ serial }) => serial)).toEqual([7, 5, 6]);
    expect(
      decodeSkeleton(packets.filter(({ serial }) => serial === 7).map(({ data }) => data)),
    ).toMatchObject([
      { serial: 5, granuleRate: [25, 1], granuleShift: 6, fields: { 'Content-Type': 'video/theora' } },
      { serial: 6, granuleRate: [48000, 1], fields: { 'Content-Type': 'audio/vorbis' } },
    ]);
    const times = packets
      .filter(({ granule }) => granule > 0n)
      .map(({ serial, granule }) =>
        serial === 5 ? Number((granule >> 6n) + (granule & 63n)) / 25 : Number(granule) / 48000,
      );
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(packets.filter(({ last }) => last).length).toBe(3);
  });

  test('an abort, a bad sound and a failing target leave nothing behind', async () => {
    const options = { ...FORMAT, frameRate: 25, target: path('kept.ogv') };
    writeFileSync(options.target, 'old');
    const controller = new AbortController();
    const writer = await createVideoWriter({ ...options, signal: controller.signal });
    await expect(writer.end()).rejects.toThrow(/needs a frame/);
    await writer.write(FRAMES[0]);
    controller.abort();
    await expect(writer.write(FRAMES[1])).rejects.toThrow(/aborted/);
    await expect(createVideoWriter({ ...options, audio: Buffer.from('no audio') })).rejects.toThrow(
      /no audio file/,
    );
    await expect.poll(() => readdirSync(path()).filter((name) => name.endsWith('.tmp'))).toEqual([]);
    expect(readFileSync(options.target, 'utf8')).toBe('old');

    let writes = 0;
    const target = new WritableStream({
      write: () => (writes++ > 0 ? Promise.reject(new Error('full')) : undefined),
    });
    await expect(writeAll(FRAMES, { target })).rejects.toMatchObject({ code: 'io' });
  });
});

describe('the command line', () => {
  const y4m = toY4m(FRAMES.slice(0, 50), 'F50:2 A4:3');
  writeFileSync(path('in.y4m'), y4m);
  writeFileSync(path('in.ogv'), FILE);

  test('Y4M goes there and back, through files and pipes', async () => {
    timbrel(['convert', path('in.y4m'), path('out.ogv'), '--tag', 'TITLE=T', '--key-interval', 7]);
    const { info, frames } = await readAll(path('out.ogv'));
    expect(info).toMatchObject({ quality: 6, frameRate: [50, 2], pixelAspect: [4, 3], tags: { TITLE: 'T' } });
    expect(frames[7].keyFrame).toBe(true);
    const back = fromY4m(
      timbrel(['convert', '-', '-', '--format', 'y4m'], { input: readFileSync(path('out.ogv')) }).stdout,
    );
    expect(back.header).toBe('YUV4MPEG2 W96 H64 F50:2 Ip A4:3 C420jpeg');
    expect(bytesOf(back.frames).equals(bytesOf(frames))).toBe(true);
    const piped = timbrel(['convert', '-', '-', '--format', 'ogv', '--bitrate', '200k'], {
      input: y4m,
    }).stdout;
    expect((await readAll(piped)).info).toMatchObject({ length: 50, bitrate: 200_000 });
  });

  test('a video that is coded again keeps its sound and its tags, or says why not', async () => {
    timbrel(['convert', path('in.ogv'), path('again.ogv'), '--quality', 2]);
    const { tracks } = JSON.parse(timbrel(['info', path('again.ogv'), '--json']).text);
    expect(tracks).toMatchObject([
      { codec: 'skeleton' },
      { kind: 'video', ...FORMAT, frames: 250, durationSeconds: 10, tags: { TITLE: 'Hills' } },
      {
        kind: 'audio',
        codec: 'vorbis',
        channels: 1,
        durationSeconds: 10,
        fields: { 'Content-Type': 'audio/vorbis' },
      },
    ]);
    expect(timbrel(['convert', '-', path('again.ogv')], { input: FILE }).stderr).toMatch(
      /sound is left out. A pipe/,
    );
  });

  test('a cut-off Y4M file, and one whose frames have parameters, are read', async () => {
    const input = Buffer.from(
      y4m.toString('latin1').replaceAll('FRAME\n', 'FRAME Ip\n').slice(0, -9),
      'latin1',
    );
    expect(timbrel(['convert', '-', path('cut.ogv')], { input }).stderr).toMatch(/cut off inside frame 49/);
    expect((await readAll(path('cut.ogv'))).info.length).toBe(49);
  });

  test.each([
    ['YUV4MPEG2 W96 H64 F25:1 C420p10\n', [], 1, /"420p10". Theora takes 8 bits/],
    ['YUV4MPEG2 W99999 H99999 F25:1\n', [], 1, /16384 pixels on a side/],
    ['YUV4MPEG2 H64 F25:1\n', [], 1, /has no W/],
    ['YUV4MPEG2 W96 H64 F25:1\n', [], 1, /no frames/],
    [y4m.toString('latin1').replace('W96', 'W94'), [], 1, /Frame 1 .* does not start with FRAME/],
    [y4m, ['--audio', path('in.y4m')], 1, /in\.y4m: This is a Y4M video/],
    [y4m, ['--quality', 11], 2, /from 0 to 10/],
    [y4m, ['--quality', 5, '--bitrate', '90k'], 2, /not both/],
    [y4m, ['--rate', 8000], 2, /--rate does not go/],
    [y4m, ['--audio-format', 'opus'], 2, /--audio/],
  ])('bad input leaves no file (%#)', (input, flags, status, message) => {
    const result = tryTimbrel(['convert', '-', path('bad.ogv'), ...flags], {
      input: Buffer.from(input, 'latin1'),
    });
    expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(existsSync(path('bad.ogv'))).toBe(false);
  });
});
