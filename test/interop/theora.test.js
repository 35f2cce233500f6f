import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { createFrame, frameFromRgba, frameToRgba, openVideo } from 'timbrel/theora';
import { describe, expect, test } from 'vitest';
import { theoraPackets } from '../../bench/film.mjs';
import { music } from '../support/audio.js';
import { scratchFolder, timbrel } from '../support/cli.js';
import { ffmpegSamples, missing, nativePeer, shared, tool } from '../support/peers.js';
import { bytesOf, decodeAll, film, framesIn, psnr, readAll, toY4m, writeAll } from '../support/video.js';

const path = scratchFolder();
const CORPUS = 'corpus/ogg/theora';
const TOOLS = ['theora_dump_video', 'ffmpeg', 'oggz-validate', 'cc', '/usr/include/theora/theoraenc.h'];
const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
const dump = (file) => tool('theora_dump_video', ['-r', file]);
const ffmpeg = (...args) => tool('ffmpeg', ['-v', 'error', ...args, '-f', 'rawvideo', '-']);
/** With threads, ffmpeg's 4:2:2 differs from run to run. Without the flag, it scales a picture that has a left margin. */
const ffmpegFrames = (file, ...flags) =>
  ffmpeg(
    '-threads',
    1,
    '-flags',
    'unaligned',
    '-i',
    file,
    '-map',
    '0:v:0',
    '-fps_mode',
    'passthrough',
    ...flags,
  );

function saved(name, bytes) {
  writeFileSync(path(name), bytes);
  return path(name);
}

function libtheora(frames, { picture, quality = 40, bitrate = 0, speed = 1, duplicates = 0, vp3 = 0 }) {
  const [{ width, height, pixelFormat }] = frames;
  const format = { 420: 0, 422: 2, 444: 3 }[pixelFormat];
  const args = [
    width,
    height,
    ...(picture ?? [width, height, 0, 0]),
    format,
    quality,
    bitrate,
    speed,
    duplicates,
    vp3,
  ];
  return tool(nativePeer(path, 'theora-peer', 'theoraenc', 'theoradec', 'ogg'), args, {
    input: bytesOf(frames),
  });
}

/** Flat blocks of extreme values, which change at every frame. */
function flicker(format, count) {
  return film(format, count).map((frame, time) => {
    for (const { data, width } of [frame.y, frame.u, frame.v])
      data.set(
        data.map(
          (_, at) =>
            Math.imul(
              (((at % width) >> (time % 4)) + 31 * time) * (((at / width) >> (time % 4)) + 7),
              0x9e3779b1,
            ) >> 31,
        ),
      );
    return frame;
  });
}

describe.skipIf(missing(CORPUS, ...TOOLS))('the corpus', () => {
  const names = missing(CORPUS) ? [] : readdirSync(shared(CORPUS)).filter((name) => name !== 'testKate.ogx');

  test.each(names)('%s decodes as in libtheora, and a seek gives the same frames', async (name) => {
    const file = shared(CORPUS, name);
    const reader = await openVideo(file, { crop: false });
    const [whole, hashes] = [createHash('md5'), []];
    for await (const frame of reader) {
      // libtheora's program stops after the first link.
      if (frame.link === 0) whole.update(bytesOf(frame));
      hashes.push([frame.position, frame.timeSeconds, md5(frame.y.data)]);
    }
    expect(whole.digest('hex')).toBe(md5(dump(file)));
    expect(hashes.length).toBe(reader.info.length);
    for (const part of [0.99, 0, 0.5, 0.13, 0.14, 0.77, 0.3]) {
      const expected = hashes[Math.floor(part * hashes.length)];
      await reader.seek(reader.positionAt(expected[1]));
      const { position, timeSeconds, y } = await reader.read();
      expect([position, timeSeconds, md5(y.data)]).toEqual(expected);
    }
    expect(reader.warnings).toEqual([]);
    await reader.close();
  });

  test.each(['322x242.ogv', 'offset_test.ogv', 'theora-flac.ogg'])(
    'the picture of %s is that of ffmpeg',
    async (name) => {
      const { frames } = await readAll(shared(CORPUS, name));
      expect(md5(bytesOf(frames))).toBe(md5(ffmpegFrames(shared(CORPUS, name))));
    },
  );

  test('the second of two videos in a file can be chosen', async () => {
    const file = shared(CORPUS, 'testTheora2VORBISSkeleton.ogg');
    const { frames } = await readAll(file, { track: 1 });
    expect(md5(bytesOf(frames))).toBe(md5(ffmpeg('-i', file, '-map', '0:v:1', '-fps_mode', 'passthrough')));
  });

  test('openAudio reads and seeks in the sound of a film', async () => {
    const file = shared(CORPUS, 'pixel_aspect_ratio.ogv');
    const expected = ffmpegSamples(file);
    const reader = await openAudio(file);
    await reader.seek(700_000);
    const [left] = (await reader.read(5000)).channelData;
    const [whole] = (await decodeAudio(file)).channelData;
    expect(left).toEqual(whole.subarray(700_000, 705_000));
    expect(left.filter((x, i) => Math.abs(x - expected[2 * (700_000 + i)]) > 1e-4).length).toBe(0);
    await reader.close();
  });

  test.each([
    ['testTheoraAudio3.ogg', 'theora opus speex vorbis'],
    ['testTheora2VORBISSkeleton.ogg', 'skeleton theora vorbis theora'],
    ['320x240.skeleton+cmml.ogv', 'skeleton cmml theora'],
    ['multi2.ogv', 'theora vorbis vorbis vorbis vorbis theora vorbis'],
    ['testKate.ogx', 'kate'],
  ])('info lists the tracks of %s, from a pipe too', (name, codecs) => {
    const file = shared(CORPUS, name);
    const { tracks } = JSON.parse(timbrel(['info', file, '--json']).text);
    expect(tracks.map(({ codec }) => codec).join(' ')).toBe(codecs);
    expect(JSON.parse(timbrel(['info', '-', '--json'], { input: readFileSync(file) }).text).tracks).toEqual(
      tracks,
    );
    expect(timbrel(['info', file]).text.match(/^track \d+ of/gm).length).toBe(tracks.length);
  });

  describe.each([
    ['sign_irene_cif-3qi-b.ogv', 320, 256],
    ['pixel_aspect_ratio.ogv', 320, 256],
    ['stockholm-vfr.ogv', 480, 272],
  ])('%s, scaled', (name, width, height) => {
    const source = () =>
      framesIn(ffmpegFrames(shared(CORPUS, name), '-s', `${width}x${height}`, '-frames', 100), {
        width,
        height,
      });
    function score(frames, file) {
      const packets = theoraPackets(file);
      return {
        size: packets.slice(3).reduce((sum, { length }) => sum + length, 0),
        psnr: psnr(frames, decodeAll(packets)),
      };
    }

    test.each([2, 6, 9])(
      'at quality %i, the PSNR is no lower than that of libtheora at the same size',
      async (quality) => {
        const frames = source();
        const ours = score(frames, await writeAll(frames, { quality }));
        const at = (index) => score(frames, libtheora(frames, { quality: index }));
        let index = Math.round(6.3 * quality);
        let [low, high] = [at(index), at(index + 6)];
        while (low.size > ours.size) {
          index -= 6;
          [low, high] = [at(index), low];
        }
        const theirs =
          low.psnr +
          ((high.psnr - low.psnr) * Math.log(ours.size / low.size)) / Math.log(high.size / low.size);
        expect(ours.size).toBeLessThan(high.size);
        expect(ours.psnr).toBeGreaterThan(theirs);
      },
    );

    test.each([100_000, 400_000, 1_200_000])('%i bit/s are met', async (bitrate) => {
      const frames = source();
      for (const [length, most] of [
        [undefined, 0.1],
        [frames.length, 0.02],
      ]) {
        const { size } = score(frames, await writeAll(frames, { bitrate, length }));
        expect(Math.abs((8 * size * 25) / frames.length / bitrate - 1)).toBeLessThan(most);
      }
    });
  });
});

describe.skipIf(missing(...TOOLS))('streams of libtheora', () => {
  test.each([
    ['420', 176, 144, {}],
    ['422', 176, 144, { quality: 20 }],
    ['444', 176, 144, { quality: 63, speed: 0 }],
    ['420', 16, 16, { quality: 0 }],
    ['422', 48, 80, { bitrate: 20_000, speed: 2 }],
    ['444', 80, 48, { picture: [61, 33, 7, 9], duplicates: 3 }],
    ['420', 96, 64, { picture: [70, 50, 20, 4], vp3: 0, duplicates: 1 }],
    ['420', 96, 64, { vp3: 1, duplicates: 2 }],
    ['444', 1040, 32, { quality: 5 }],
  ])('%s, %i by %i, %j', async (pixelFormat, width, height, options) => {
    const format = { width, height, pixelFormat };
    const file = saved('theirs.ogv', libtheora([...film(format, 70), ...flicker(format, 8)], options));
    const whole = await readAll(file, { crop: false });
    expect(md5(bytesOf(whole.frames))).toBe(md5(dump(file)));
    expect(whole).toMatchObject({
      warnings: [],
      info: { pixelFormat, frameWidth: width, tags: { TITLE: 'From libtheora' } },
    });
    const [pictureWidth, pictureHeight, pictureX, pictureY] = options.picture ?? [width, height, 0, 0];
    const { frames, info } = await readAll(file);
    expect(info).toMatchObject({ width: pictureWidth, height: pictureHeight, pictureX, pictureY });
    expect(frames.filter(({ duplicate }) => duplicate).length).toBeGreaterThanOrEqual(
      10 * (options.duplicates ?? 0),
    );
    const corner = whole.frames[9].y.data.subarray(pictureY * width + pictureX).subarray(0, pictureWidth);
    expect(frames[9].y.data.subarray(0, pictureWidth)).toEqual(corner);
  });
});

describe.skipIf(missing(...TOOLS))("Timbrel's streams", () => {
  const ramp = (from, to) => Array.from({ length: 64 }, (_, i) => Math.round(from + ((to - from) * i) / 63));
  const ranges = { sizes: [20, 43], matrices: [ramp(9, 90), ramp(30, 30), ramp(16, 255)] };
  const quantization = {
    loopFilterLimits: ramp(127, 1),
    acScales: ramp(900, 1),
    dcScales: ramp(300, 1),
    intra: [ranges, ranges, ranges],
    inter: [ranges, ranges, ranges],
  };
  const huffmanCodes = Array.from({ length: 80 }, (_, table) =>
    Array.from({ length: 32 }, (_, token) => {
      const rank = (token + table) % 32;
      return rank < 16 ? `0${rank.toString(2).padStart(4, '0')}` : `1${'1'.repeat(rank - 16)}0`.slice(0, 16);
    }),
  );

  test.each([
    ['420', 176, 144, {}],
    ['420', 175, 143, { quality: 0, speed: 0 }],
    ['422', 100, 60, { quality: 10, speed: 0 }],
    ['444', 99, 61, { quality: 3, speed: 2, pictureX: 5, pictureY: 11 }],
    ['420', 64, 48, { frameWidth: 112, frameHeight: 96, pictureX: 20, pictureY: 16, keyFrameInterval: 1 }],
    ['420', 18, 2, { quality: 10 }],
    ['420', 320, 240, { bitrate: 8000 }],
    ['420', 96, 64, { vp3Compatible: true, speed: 0 }],
    ['444', 96, 64, { quantization, huffmanCodes }],
    ['422', 1040, 32, { quality: 2 }],
  ])(
    'libtheora and ffmpeg decode %s, %i by %i, to the same frames (%#)',
    async (pixelFormat, width, height, options) => {
      const format = { width, height, pixelFormat };
      const moving = film(format, 40);
      const file = saved(
        'ours.ogv',
        await writeAll([...moving, moving[39], moving[39], ...flicker(format, 8), ...moving], options),
      );
      expect(md5(bytesOf((await readAll(file, { crop: false })).frames))).toBe(md5(dump(file)));
      expect(md5(bytesOf((await readAll(file)).frames))).toBe(md5(ffmpegFrames(file)));
      tool('oggz-validate', [file]);
    },
  );

  test('runs of more than 4129 super blocks and 4095 ends are split', async () => {
    const format = { width: 2048, height: 1024, pixelFormat: '444' };
    const frames = [100, 100, 130, 130].map((level) =>
      createFrame(format, new Uint8Array(3 * 2048 * 1024).fill(level)),
    );
    frames[3].v.data.fill(0, 0, 64);
    const file = saved('large.ogv', await writeAll(frames));
    const ours = (await readAll(file)).frames;
    expect(psnr(ours, frames)).toBeGreaterThan(45);
    for (const theirs of [dump(file), ffmpegFrames(file)]) expect(md5(theirs)).toBe(md5(bytesOf(ours)));
  });

  test('libtheora repeats the frames that are repeated', async () => {
    const [a, b] = film({ width: 64, height: 48 }, 2);
    const file = saved('repeats.ogv', await writeAll([a, null, b, ...Array(70).fill(null), a, null]));
    expect(md5(bytesOf((await readAll(file)).frames))).toBe(md5(dump(file)));
    tool('oggz-validate', [file]);
  });

  test.each([
    ['wav', [], 'vorbis', 7],
    ['wav', ['--audio-format', 'opus', '--audio-bitrate', '64k'], 'opus', 2],
    ['opus', [], 'opus', 5],
    ['vorbis', ['--bitrate', '200k'], 'vorbis', 4],
  ])('sound from %s %j is interleaved by time', async (format, flags, codec, seconds) => {
    const audio = saved('sound', await encodeAudio(music(48000, 2, seconds), { format }));
    const video = saved('in.y4m', toY4m(film({ width: 96, height: 64 }, 140), 'F30000:1001'));
    const file = path('both.ogv');
    timbrel(['convert', video, file, '--audio', audio, ...flags]);
    tool('oggz-validate', [file]);
    expect(tool('oggz-info', [file]).toString()).toMatch(/Skeleton.*Theora/s);
    const { streams } = JSON.parse(tool('ffprobe', ['-v', 'quiet', '-show_streams', '-of', 'json', file]));
    expect(streams.slice(1).map(({ codec_name }) => codec_name)).toEqual(['theora', codec]);
    expect(Number(streams[1].duration)).toBeCloseTo(140 / 29.97, 2);
    const ours = await decodeAudio(file);
    expect(ours).toMatchObject({ warnings: [] });
    expect(ours.channelData[0].length).toBe(48000 * seconds);
    const theirs = ffmpegSamples(file);
    expect(
      ours.channelData[0].subarray(9000, 90_000).filter((x, i) => Math.abs(x - theirs[2 * (9000 + i)]) > 0.01)
        .length,
    ).toBe(0);
    if (format !== 'wav')
      expect(md5(ours.channelData[1])).toBe(md5((await decodeAudio(audio)).channelData[1]));
  });

  test.each(['yuv420p', 'yuv422p', 'yuv444p', 'yuvj420p', 'gray'])(
    "ffmpeg's Y4M in %s converts, and ffmpeg reads ours",
    (format) => {
      const source = [
        '-f',
        'lavfi',
        '-i',
        'testsrc2=s=130x74:r=24000/1001',
        '-frames',
        9,
        '-pix_fmt',
        format,
      ];
      const input = tool('ffmpeg', ['-v', 'error', ...source, '-f', 'yuv4mpegpipe', '-']);
      timbrel(['convert', '-', path('piped.ogv'), '--quality', 10], { input });
      timbrel(['convert', path('piped.ogv'), path('back.y4m')]);
      const [before, after] = [saved('piped.y4m', input), path('back.y4m')].map((file) =>
        framesIn(ffmpegFrames(file, '-vf', 'scale=out_range=tv', '-pix_fmt', 'yuv420p'), {
          width: 130,
          height: 74,
        }),
      );
      expect(psnr(before, after)).toBeGreaterThan(42);
      expect(readFileSync(path('back.y4m'), 'latin1').slice(0, 40)).toContain('W130 H74 F24000:1001');
    },
  );

  test("colours are those of ffmpeg's BT.601", () => {
    const [frame] = film({ width: 67, height: 45, pixelFormat: '444' }, 1);
    const flags = ['-sws_flags', 'accurate_rnd+full_chroma_int'];
    const rgba = ffmpegFrames(saved('one.y4m', toY4m([frame])), ...flags, '-pix_fmt', 'rgba');
    expect(frameToRgba(frame).filter((x, i) => Math.abs(x - rgba[i]) > 1).length).toBe(0);
    const raw = ['-f', 'rawvideo', '-s', '67x45', '-pix_fmt', 'rgba', '-i', saved('one.rgba', rgba)];
    const planes = ffmpeg(...raw, ...flags, '-pix_fmt', 'yuv444p');
    const ours = bytesOf(frameFromRgba({ data: rgba, width: 67, height: 45 }, '444'));
    expect(ours.filter((x, i) => Math.abs(x - planes[i]) > 1).length).toBe(0);
  });
});
