import {
  createFrame,
  frameFromRgba,
  frameToRgba,
  isTheoraHeader,
  isTheoraKeyFrame,
  readTheoraGranule,
  readTheoraInfo,
  TheoraDecoder,
  TheoraEncoder,
} from 'timbrel/theora';
import { describe, expect, test } from 'vitest';
import { inNewProcess } from '../../support/cli.js';
import { expectError, seeded } from '../../support/signals.js';
import { bytesOf, decodeAll, film, psnr } from '../../support/video.js';

const FORMAT = { width: 96, height: 64 };
const FRAMES = film(FORMAT, 30);
const newEncoder = (options) => new TheoraEncoder({ ...FORMAT, frameRate: 25, ...options });
const sizeOf = (packets) => packets.reduce((sum, { length }) => sum + length, 0);

function encodeAll(options, frames = FRAMES) {
  const encoder = newEncoder(options);
  return [...encoder.headers, ...frames.map((frame) => encoder.encode(frame).data)];
}

describe('the encoder', () => {
  test('a higher quality is larger and closer, and motion makes inter frames small', () => {
    const results = [0, 3, 6, 10].map((quality) => encodeAll({ quality }));
    const [sizes, closeness] = [
      results.map(sizeOf),
      results.map((packets) => psnr(FRAMES, decodeAll(packets))),
    ];
    for (const row of [sizes, closeness]) expect(row).toEqual(row.toSorted((a, b) => a - b));
    expect(closeness[0]).toBeGreaterThan(26);
    expect(closeness[3]).toBeGreaterThan(45);
    expect(encodeAll({})).toEqual(results[2]);
    expect(sizeOf(results[2].slice(3))).toBeLessThan(sizeOf(encodeAll({ keyFrameInterval: 1 }).slice(3)) / 3);
  });

  test('the description reaches the decoder, and can make the next encoder', () => {
    const description = {
      width: 50,
      height: 30,
      frameWidth: 80,
      frameHeight: 48,
      pictureX: 9,
      pictureY: 3,
      pixelFormat: '422',
      colorSpace: 'rec470bg',
      frameRate: [30000, 1001],
      pixelAspect: [16, 15],
      bitrate: 123_456,
      quality: 3,
      granuleShift: 9,
      version: [3, 2, 1],
    };
    const { headers } = new TheoraEncoder({
      ...description,
      frameRate: 29.97,
      tags: { title: 'Caf\u00e9', ACTOR: ['A', 'B'] },
    });
    const decoder = new TheoraDecoder({ headers });
    expect(decoder.info).toEqual(description);
    expect(decoder).toMatchObject({ vendor: 'Timbrel', tags: { TITLE: 'Caf\u00e9', ACTOR: ['A', 'B'] } });
    expect(readTheoraInfo(new TheoraEncoder(decoder.info).headers[0])).toEqual(description);
    expect(headers.map(isTheoraHeader)).toEqual([true, true, true]);
  });

  test('key frames come by interval, by request and at a cut, and granule positions count from them', () => {
    const encoder = newEncoder({ keyFrameInterval: 10 });
    const decoder = new TheoraDecoder(encoder);
    const cut = createFrame(FORMAT, bytesOf(FRAMES[0]).reverse());
    const packets = [...FRAMES.slice(0, 19), cut].map((frame, i) =>
      encoder.encode(frame, { keyFrame: i === 13 }),
    );
    expect(packets.flatMap(({ keyFrame }, i) => (keyFrame ? i : []))).toEqual([0, 10, 13, 19]);
    expect([0, 9, 10, 15].map((i) => packets[i].granule)).toEqual([64n, 73n, 704n, 898n]);
    expect(readTheoraGranule(encoder.info, 898n)).toEqual({
      frame: 15,
      keyFrame: 13,
      timeSeconds: 0.6,
      endSeconds: 0.64,
    });
    for (const { data, granule, keyFrame } of packets) {
      decoder.skip(data);
      expect([decoder.granule, decoder.keyFrame, isTheoraKeyFrame(data)]).toEqual([
        granule,
        keyFrame,
        keyFrame,
      ]);
    }
    decoder.granule = 704n + 2n;
    decoder.skip(packets[13].data);
    expect(decoder.granule).toBe(packets[13].granule);
  });

  test('a repeated frame has no bytes until a key frame is due', () => {
    const encoder = newEncoder({ keyFrameInterval: 4 });
    expectError(() => encoder.repeat(), 'invalid-argument', /no frame to repeat/);
    const packets = [encoder.encode(FRAMES[0]), ...[1, 2, 3, 4].map(() => encoder.repeat())];
    const decoder = new TheoraDecoder(encoder);
    const frames = packets.map(({ data }) => [bytesOf(decoder.decode(data)), decoder.duplicate]);
    expect(packets.map(({ data }) => data.length > 0)).toEqual([true, false, false, false, true]);
    expect(frames.map(([, duplicate]) => duplicate)).toEqual([false, true, true, true, false]);
    for (const [bytes] of frames.slice(0, 4)) expect(bytes).toEqual(frames[0][0]);
    expect(psnr(createFrame(FORMAT, frames[4][0]), FRAMES[0])).toBeGreaterThan(38);
  });

  test('a bitrate is met, and settings change between frames', () => {
    const encoder = newEncoder();
    const frames = film(FORMAT, 150);
    const rateOf = () => (8 * 25 * sizeOf(frames.map((frame) => encoder.encode(frame).data))) / 150;
    const usual = rateOf();
    encoder.quality = 2;
    expect(rateOf()).toBeLessThan(usual / 2);
    for (const bitrate of [150_000, 40_000]) {
      encoder.bitrate = bitrate;
      expect(Math.abs(rateOf() / bitrate - 1)).toBeLessThan(0.1);
    }
    expectError(
      () => Object.assign(encoder, { keyFrameInterval: 65 }),
      'invalid-argument',
      /granuleShift of 6/,
    );
    expect(encoder.keyFrameInterval).toBe(64);
  });

  test('frames are dropped for a bitrate that nothing else meets', () => {
    const random = seeded(3);
    const noise = FRAMES.map((frame) =>
      createFrame(
        FORMAT,
        bytesOf(frame).map(() => (random() > 0.5 ? 255 : 0)),
      ),
    );
    const [dropping, keeping] = [true, false].map((dropFrames) =>
      sizeOf(encodeAll({ bitrate: 10_000, bufferFrames: 5, dropFrames }, noise).slice(3)),
    );
    expect(dropping).toBeLessThan(keeping / 2);
  });

  test('strides, a reset and other encoders change no byte', () => {
    const encoder = newEncoder({ bitrate: 80_000 });
    const other = newEncoder({ width: 32, height: 32, quality: 1 });
    const padded = (plane) => {
      const data = new Uint8Array((plane.width + 5) * plane.height).fill(99);
      for (let row = 0; row < plane.height; row++)
        data.set(plane.data.subarray(row * plane.width, (row + 1) * plane.width), row * (plane.width + 5));
      return { ...plane, data, stride: plane.width + 5 };
    };
    for (const frame of FRAMES.toReversed()) encoder.encode(frame);
    encoder.reset();
    const wide = ({ y, u, v }) => ({ ...FRAMES[0], y: padded(y), u: padded(u), v: padded(v) });
    const packets = FRAMES.map(
      (frame) => other.encode(createFrame(other.info)) && encoder.encode(wide(frame)).data,
    );
    expect(packets).toEqual(encodeAll({ bitrate: 80_000 }).slice(3));
    const target = wide(FRAMES[9]);
    new TheoraDecoder(encoder).decodeInto(packets[0], target);
    expect(target).toEqual(wide(new TheoraDecoder(encoder).decode(packets[0])));
  });

  test.each([
    [{ width: 0 }, 'invalid-argument', /width/],
    [{ frameRate: undefined }, 'invalid-argument', /frameRate/],
    [{ frameRate: [25, 0] }, 'invalid-argument', /frameRate\[1]/],
    [{ quality: 48 }, 'invalid-argument', /from 0 to 10/],
    [{ bitrate: 500 }, 'invalid-argument', /bits per second/],
    [{ pixelFormat: 420 }, 'invalid-argument', /'420', '422' or '444'/],
    [{ frameWidth: 100 }, 'invalid-argument', /multiple of 16/],
    [{ frameHeight: 400 }, 'invalid-argument', /margin/],
    [{ keyframeinterval: 5 }, 'invalid-argument', /Did you mean keyFrameInterval/],
    [{ vp3Compatible: true, pixelFormat: '444' }, 'invalid-argument', /VP3 needs/],
    [{ huffmanCodes: Array(80).fill(Array(32).fill('0')) }, 'invalid-argument', /full prefix code/],
    [{ quantization: {} }, 'invalid-argument', /loopFilterLimits/],
    [{ width: 16400 }, 'limit', /16384 pixels on a side/],
    [{ width: 8192, height: 8192 }, 'limit', /33554432 in all/],
  ])('%j is refused', (options, code, message) => {
    expectError(() => newEncoder(options), code, message);
  });

  test('a wrong frame is refused, and so is use after dispose', () => {
    const encoder = newEncoder();
    const [frame] = FRAMES;
    expectError(() => encoder.encode(bytesOf(frame)), 'invalid-argument', /createFrame/);
    expectError(
      () => encoder.encode(createFrame({ ...FORMAT, pixelFormat: '444' })),
      'invalid-argument',
      /48 by 32/,
    );
    expectError(
      () => encoder.encode({ ...frame, v: { ...frame.v, stride: 49 } }),
      'invalid-argument',
      /bytes or more/,
    );
    encoder.dispose();
    expectError(() => encoder.encode(frame), 'disposed', /disposed/);
  });
});

describe('the decoder', () => {
  const packets = encodeAll({ keyFrameInterval: 10 });
  const headers = packets.slice(0, 3);
  const clean = decodeAll(packets);

  test.each([
    ['lost', () => null],
    ['cut', (packet) => packet.subarray(0, packet.length >> 1)],
    ['no frame', () => Uint8Array.of(0xff, 1, 2)],
  ])('a packet that is %s costs the frames up to the next key frame', (_, damage) => {
    const frames = decodeAll(packets.with(3 + 14, damage(packets[3 + 14])));
    expect(frames).toEqual(
      clean.map((frame, i) => (i >= 14 && i < 20 ? { ...clean[13], concealed: true } : frame)),
    );
  });

  test('frames before the first key frame are grey', () => {
    const frames = decodeAll([...headers, ...packets.slice(3 + 8)]);
    expect(frames.slice(0, 2).map((frame) => [frame.concealed, ...new Set(bytesOf(frame))])).toEqual([
      [true, 128],
      [true, 128],
    ]);
    expect(frames.slice(2)).toEqual(clean.slice(10));
  });

  test('no packet and no header traps, or touches another stream', () => {
    const random = seeded(11);
    const below = (limit) => Math.floor(Math.abs(random()) * limit) % limit;
    const mutated = (packet, from) => {
      const copy = packet.slice();
      for (let i = 0; i <= below(4); i++) copy[from + below(copy.length - from)] ^= 1 << below(8);
      return below(9) === 0 ? copy.fill(255 * below(2), from + below(20)) : copy;
    };
    const witnesses = [new TheoraDecoder({ headers })];
    let decoded = 0;
    for (let round = 0; round < 300; round++) {
      let decoder;
      try {
        decoder = new TheoraDecoder({
          headers: round % 2 ? headers.with(2, mutated(headers[2], 7)) : headers,
        });
      } catch (error) {
        expect(error.code).toBe('invalid-data');
        continue;
      }
      witnesses[1] ??= new TheoraDecoder({ headers });
      for (const packet of packets.slice(3)) {
        decoder.skip(below(4) === 0 ? mutated(packet, 0) : packet);
        decoded += Number(!decoder.concealed);
      }
      decoder.dispose();
    }
    expect(decoded).toBeGreaterThan(1000);
    for (const witness of witnesses)
      expect(bytesOf(packets.slice(3).map((packet) => witness.decode(packet)))).toEqual(bytesOf(clean));
  });

  test.each([
    [
      (first) => first.fill(0xff, 10, 14).fill(0xff, 15, 17).fill(0xff, 18, 20),
      'limit',
      /1048560 by 1048560/,
    ],
    [(first) => first.fill(9, 20, 21), 'invalid-data', /does not lie in its frame/],
    [(first) => first.fill(0, 26, 30), 'invalid-data', /25\/0 frames/],
    [(first) => first.fill(8, 41), 'invalid-data', /pixel format/],
    [(first) => first.fill(4, 7, 8), 'unsupported', /version 4\.2/],
    [(first) => first.subarray(0, 30), 'invalid-data', /30 bytes/],
  ])('a bad first header is refused (%#)', (change, code, message) => {
    expectError(
      () => new TheoraDecoder({ headers: headers.with(0, change(headers[0].slice())) }),
      code,
      message,
    );
  });

  test('common slips are named', () => {
    expectError(
      () => new TheoraDecoder({ headers: headers.with(2, headers[2].subarray(0, 900)) }),
      'invalid-data',
      /setup header/,
    );
    expectError(() => new TheoraDecoder({ headers }).decode(headers[1]), 'invalid-data', /is a header/);
    expectError(
      () => new TheoraDecoder({ headers }).decode(Buffer.from('OggS\0')),
      'invalid-data',
      /Ogg page/,
    );
  });

  test('memory stays flat over a long film, and over many', () => {
    const sizes = inNewProcess(
      `
      import { createFrame, createVideoWriter, openVideo } from 'timbrel/theora';
      const frame = createFrame({ width: 64, height: 64 });
      const sizes = [];
      for (const length of [300, ...Array(30).fill(10), 9000]) {
        const writer = await createVideoWriter({ ...frame, frameRate: 25, quality: 0 });
        for (let i = 0; i < length; i++) await writer.write(frame, frame.y.data.fill(i, 0, 999));
        const reader = await openVideo(await writer.end());
        while (await reader.read(frame));
        await reader.close();
        gc(); await new Promise((done) => setTimeout(done, 10)); gc();
        sizes.push(process.memoryUsage().external + process.memoryUsage().heapUsed);
      }
      console.log(JSON.stringify(sizes));`,
      '--expose-gc',
    );
    expect(sizes.at(-1) - sizes[0]).toBeLessThan(2e6);
  });
});

describe('colours', () => {
  const clamp = (x) => Math.min(Math.max(x, 0), 255);

  test.each(['420', '422', '444'])('%s becomes RGBA as the specification says', (pixelFormat) => {
    const random = seeded(5);
    const empty = createFrame({ width: 37, height: 21, pixelFormat });
    const frame = createFrame(
      empty,
      bytesOf(empty).map(() => 256 * random()),
    );
    const [across, down] = [Number(pixelFormat !== '444'), Number(pixelFormat === '420')];
    const rgba = frameToRgba(frame, new Uint8Array(4 * 37 * 21));
    for (let at = 0; at < 37 * 21; at++) {
      const y = (255 * (frame.y.data[at] - 16)) / 219;
      const [cb, cr] = [frame.u, frame.v].map(
        ({ data, stride }) =>
          (255 * (data[(Math.floor(at / 37) >> down) * stride + ((at % 37) >> across)] - 128)) / 224,
      );
      const [red, blue] = [y + 1.402 * cr, y + 1.772 * cb];
      for (const [i, value] of [red, (y - 0.299 * red - 0.114 * blue) / 0.587, blue, 255].entries())
        expect(Math.abs(rgba[4 * at + i] - clamp(value))).toBeLessThan(0.56);
    }
  });

  test.each(['420', '422', '444'])(
    'RGBA becomes %s, with chroma as the mean of its pixels',
    (pixelFormat) => {
      const random = seeded(6);
      const data = new Uint8ClampedArray(4 * 11 * 7).map(() => 256 * Math.abs(random()));
      const frame = frameFromRgba({ data, width: 11, height: 7 }, pixelFormat);
      const [across, down] = [Number(pixelFormat !== '444'), Number(pixelFormat === '420')];
      const pixel = (x, y) => data.subarray(4 * (11 * Math.min(y, 6) + Math.min(x, 10)));
      const luma = ([red, green, blue]) => 0.299 * red + 0.587 * green + 0.114 * blue;
      for (const [at, value] of frame.y.data.entries())
        expect(Math.abs(value - 16 - (219 * luma(data.subarray(4 * at))) / 255)).toBeLessThan(0.52);
      for (const [plane, colour, scale] of [
        [frame.u, 2, 1.772],
        [frame.v, 0, 1.402],
      ]) {
        for (const [at, value] of plane.data.entries()) {
          const [x, y] = [(at % plane.width) << across, Math.floor(at / plane.width) << down];
          const corners = [
            pixel(x, y),
            pixel(x + across, y),
            pixel(x, y + down),
            pixel(x + across, y + down),
          ];
          const mean = corners.reduce((sum, rgb) => sum + rgb[colour] - luma(rgb), 0) / 4;
          expect(Math.abs(value - 128 - (224 * mean) / scale / 255)).toBeLessThan(0.52);
        }
      }
    },
  );
});
