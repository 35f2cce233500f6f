import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { decodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { counted, music, trickle } from '../../support/audio.js';
import { file, id3, id3v1, infoFrame, lameFrames, titled } from '../../support/mpeg-files.js';
import { bigEndian } from '../../support/msb-writer.js';
import { png } from '../../support/ogg.js';
import { lengthOf, readPackets } from '../../support/packets.js';
import { expectConsistent } from '../../support/reading.js';
import { serve, withRanges } from '../../support/server.js';
import {
  expectError,
  expectRejection,
  expectSame,
  join,
  range,
  seeded,
  sine,
  toInt16,
} from '../../support/signals.js';

const random = seeded(18);
const constant = await lameFrames({ bitrate: 128, seconds: 2 });
const variable = await lameFrames({ vbrQuality: 4, seconds: 2 });
const mono = await lameFrames({ sampleRate: 22050, channels: 1, bitrate: 32 });
const samplesOf = async (source, options) => (await decodeAudio(source, options)).channelData[0];
const [plainConstant, plainVariable] = [await samplesOf(file(constant)), await samplesOf(file(variable))];
const noise = (length) => Buffer.from(random.bytes(length));

async function infoOf(source) {
  const reader = await openAudio(source);
  await reader.close();
  return reader.info;
}

describe('the length', () => {
  test('is all the frames where nothing else is stated', async () => {
    const audio = await expectConsistent(file(constant), random);
    expect([audio.channelData[0].length, audio.warnings]).toEqual([1152 * constant.length, []]);
    expect(await infoOf(file(constant))).toMatchObject({ format: 'mp3', codec: 'mp3', bitrate: 128_000 });
  });

  test.each([0, 529, 1000, 2500])("leaves out LAME's delay and a padding of %i", async (padding) => {
    const audio = await expectConsistent(file(infoFrame(variable, { padding }), variable), random);
    // The last 529 samples of a file without padding never leave the decoder.
    expectSame(
      audio.channelData[0],
      plainVariable.subarray(1105, plainVariable.length - Math.max(padding - 529, 0)),
    );
    expect(audio.warnings).toEqual([]);
  });

  test('takes in the frames beyond a count that is too low', async () => {
    const audio = await expectConsistent(file(infoFrame(variable, { count: 20 }), variable), random);
    expectSame(audio.channelData[0], plainVariable.subarray(1105));
  });

  test('follows the gapless comment of iTunes only if that adds up to whole frames', async () => {
    const hex = (value) => value.toString(16).padStart(8, '0');
    const tagged = (length) =>
      file(id3(3, [['COMM', `\0engiTunSMPB\0 ${[0, 528, 2000, length].map(hex).join(' ')}`]]), constant);
    const length = plainConstant.length - 2528;
    const audio = await expectConsistent(tagged(length), random);
    expectSame(audio.channelData[0], plainConstant.subarray(1057, 1057 + length));
    expect(audio.tags).toEqual({});
    expect(await lengthOf(tagged(length - 7))).toBe(plainConstant.length);
  });

  test('that a stream states is held against the limit at once', async () => {
    const stream = trickle(file(infoFrame(variable, { count: 1e6 }), variable));
    await expectRejection(openAudio(stream, { maxDurationSeconds: 60 }), 'limit');
  });
});

describe('joined files', () => {
  const gapless = (frames) => file(infoFrame(frames), frames);

  test('are links, each gapless and with its own tags', async () => {
    const joined = file(
      titled('One'),
      gapless(constant),
      id3v1({ title: 'One' }),
      titled('Two'),
      gapless(variable),
    );
    const parts = [await samplesOf(gapless(constant)), await samplesOf(gapless(variable))];
    const audio = await expectConsistent(joined, random);
    expectSame(audio.channelData[0], join(parts));
    expect(audio.warnings).toEqual([]);
    expect((await infoOf(joined)).links.map(({ tags, length }) => [tags.TITLE, length])).toEqual([
      ['One', parts[0].length],
      ['Two', parts[1].length],
    ]);
  });

  test('may differ in rate and channels', async () => {
    const { links } = await infoOf(file(constant, mono, variable));
    expect(links.map(({ sampleRate, channels, length }) => [sampleRate, channels, length])).toEqual([
      [44100, 2, 1152 * constant.length],
      [22050, 1, 576 * mono.length],
      [44100, 2, 1152 * variable.length],
    ]);
    await expectConsistent(file(constant, mono, variable), random, { sampleRate: 44100, channels: 2 });
  });

  test('keep both channels where stereo follows mono, early or late', async () => {
    const start = await lameFrames({ channels: 1, bitrate: 320, seconds: 4 });
    const channelsOf = async (frames) =>
      (await infoOf(file(frames, constant))).links.map(({ channels }) => channels);
    expect([await channelsOf(start.slice(0, 20)), await channelsOf(start)]).toEqual([[2], [1, 2]]);
  });

  test('lose only the frame at which the first was cut', async () => {
    const joined = file(constant.slice(0, 30), constant[30].subarray(0, 200), gapless(variable));
    const audio = await expectConsistent(joined, random);
    expectSame(
      audio.channelData[0],
      join([plainConstant.subarray(0, 30 * 1152), await samplesOf(gapless(variable))]),
    );
    expect(audio.warnings).toEqual([expect.stringMatching(/cut off after 34560 samples/)]);
  });
});

describe('other bytes', () => {
  test.each([
    ['zeros after a tag', () => file(titled('x'), Buffer.alloc(5000), variable), []],
    ['a little junk before', () => file(noise(700), variable), []],
    ['much junk before', () => file(noise(300_000), variable), [/^300000 bytes before the first frame/]],
    [
      'junk between',
      () => file(variable.slice(0, 9), noise(999), variable.slice(9)),
      [/damaged at 0.2 s: 999 bytes/],
    ],
    ['a tag between', () => file(variable.slice(0, 9), titled('x'), variable.slice(9)), []],
    ['much junk after', () => file(variable, noise(70_000)), [/^70000 bytes at 2.0 s/]],
    [
      'frames in a picture',
      () => file(id3(3, [['APIC', file(Buffer.from('\0\0\0\0'), mono)]]), variable),
      [],
    ],
  ])('are no audio: %s', async (_, make, warnings) => {
    const audio = await expectConsistent(make(), random);
    expectSame(audio.channelData[0], plainVariable);
    expect(audio.warnings).toEqual(warnings.map((pattern) => expect.stringMatching(pattern)));
  });

  test('in place of frames of a constant bitrate keep their time', async () => {
    const damaged = file(constant).fill(0, 8000, 12_096);
    const { channelData, warnings } = await decodeAudio(damaged);
    expect([channelData[0].length, (await infoOf(damaged)).length]).toEqual(
      range(2, () => plainConstant.length),
    );
    expectSame(channelData[0].subarray(40 * 1152), plainConstant.subarray(40 * 1152));
    expect(warnings).toContainEqual(expect.stringMatching(/damaged at 0.5 s/));
  });

  test('a stream that is joined at any byte plays from its next frame', async () => {
    for (const start of range(12, () => random.int(1, 9000))) {
      const { channelData, warnings } = await decodeAudio(trickle(file(constant).subarray(start)));
      const lost = range(30).find((count) => file(constant.slice(0, count)).length >= start);
      expect([channelData[0].length, warnings]).toEqual([plainConstant.length - 1152 * lost, []]);
      expectSame(channelData[0].subarray(4 * 1152), plainConstant.subarray((lost + 4) * 1152));
    }
  });

  test('a stream that is joined midway starts within a few kilobytes', async () => {
    async function* stalling() {
      yield file(constant).subarray(100, 8000);
      await new Promise(() => {});
    }
    const reader = await openAudio(stalling());
    expect((await reader.read()).channelData[0].length).toBeGreaterThan(10 * 1152);
    await reader.close();
  });

  test('a file that is cut anywhere gives its whole frames and a warning', async () => {
    const whole = file(infoFrame(constant), constant);
    for (const end of range(12, () => random.int(3000, whole.length - 2000)))
      for (const closing of [[], id3v1({ title: 'x' })]) {
        const audio = await expectConsistent(file(whole.subarray(0, end), closing), random);
        const count = range(80).findLast((n) => 417 + file(constant.slice(0, n)).length <= end);
        expectSame(audio.channelData[0], plainConstant.subarray(1105, 1152 * count));
        expect(audio.warnings).toEqual([expect.stringMatching(/cut off: it holds/)]);
      }
  });
});

describe('what is not MP3', () => {
  const pcm = (samples) => Buffer.from(toInt16(samples).buffer);
  const silent = Buffer.alloc(24).fill(Buffer.from('fff314c0', 'hex'), 0, 4);
  const inTransportPackets = range(40, (i) => [
    Buffer.from([0x47, 1, 0, 16 + (i % 16)]),
    file(range(8, () => silent)).subarray(0, 184),
  ]);
  test.each([
    ['text', () => Buffer.from('ÿû plain words\n'.repeat(3000), 'latin1')],
    ['UTF-16 text', () => Buffer.from(`\ufeff${'Playlist of the week\n'.repeat(3000)}`, 'utf16le')],
    ['a picture', () => png(64)],
    ['a picture with frames in it', () => file(png(4), constant)],
    ['a JPEG of noise', () => file(Buffer.from('ffd8ffe0', 'hex'), noise(200_000))],
    ['an archive that stores an MP3 file', () => file(Buffer.from('PK\x03\x04'), noise(40), constant)],
    ['a transport stream', () => file(inTransportPackets).subarray(30)],
    ['noise', () => noise(1_500_000)],
    ['erased flash memory', () => Buffer.alloc(2_000_000, 0xff)],
    ['sync words alone', () => Buffer.alloc(2_000_000, Buffer.from('00fffb9000', 'hex'))],
    ['quiet PCM', () => pcm(random.noise(500_000, 0.002))],
    ['one header', () => file(constant[0].subarray(0, 100))],
  ])('is refused: %s', async (_, make) => {
    await expectRejection(decodeAudio(make()), 'invalid-data', /no audio file of a known format/);
  });

  test('is refused: test tones in raw PCM', async () => {
    for (const level of range(300, (i) => (i + 1) / 301))
      await expectRejection(decodeAudio(pcm(sine(48000, 500, 2000, level))), 'invalid-data');
  });
});

describe('a large file', () => {
  const repeated = (frames, count) => range(count, () => frames).flat();

  async function expectSeek(reader, whole, position) {
    await reader.seek(position);
    const [start, end] = [position, position + 500].map((at) => at / reader.info.sampleRate);
    const chunk = await reader.read(500);
    expectSame(chunk.channelData[0], await samplesOf(whole, { startSeconds: start, endSeconds: end }));
  }

  test('with a constant bitrate is measured and sought in by a few ranges', async () => {
    const frames = repeated(await lameFrames({ sampleRate: 48000, bitrate: 192, seconds: 2 }), 300);
    const whole = file(titled('x'), frames, id3v1({ artist: 'y' }));
    const server = withRanges(whole);
    const reader = await openAudio(await serve(server));
    expect(reader.info).toMatchObject({ length: 1152 * frames.length, tags: { TITLE: 'x', ARTIST: 'y' } });
    for (const position of [25_000_000, 9_999_999]) await expectSeek(reader, whole, position);
    await reader.close();
    expect(server.sent).toBeLessThan(whole.length / 4);
  });

  test('with a true Xing header has its length at once, and seeks exactly', async () => {
    const frames = repeated(variable, 1 + Math.floor(2 ** 25 / file(variable).length));
    const whole = file(infoFrame(frames), frames);
    const source = counted(whole);
    const reader = await openAudio(source);
    expect([reader.info.length, source.bytesRead < 200_000]).toEqual([1152 * frames.length - 1576, true]);
    const period = 1152 * variable.length;
    for (const lap of [500, 20]) {
      await reader.seek(lap * period + 30_000 - 1105);
      expectSame((await reader.read(500)).channelData[0], plainVariable.subarray(30_000, 30_500));
    }
    await reader.close();
  });

  test('that states nothing is not downloaded to be measured, and still seeks exactly', async () => {
    const whole = file(repeated(variable, 200));
    const server = withRanges(whole);
    const url = await serve(server);
    const reader = await openAudio(url);
    expect([reader.info.length, reader.seekable, server.sent < whole.length / 4]).toEqual([
      undefined,
      true,
      true,
    ]);
    for (const position of [9_000_000, 77_777]) await expectSeek(reader, whole, position);
    await reader.close();
    const range = { startSeconds: 300, endSeconds: 301 };
    const part = await decodeAudio(url, { ...range, maxDurationSeconds: 2 });
    expect(part.warnings).toEqual([]);
    expectSame(part.channelData[0], await samplesOf(whole, range));
    await expectRejection(decodeAudio(url, { startSeconds: 300, maxDurationSeconds: 2 }), 'limit');
  });
});

test('the packets of an MP3 file are its frames, with the delay before position 0', async () => {
  const { config, packets } = await readPackets(file(infoFrame(variable), variable));
  expect(config).toMatchObject({ codec: 'mp3', sampleRate: 44100, channels: 2, delay: 1105 });
  expect(packets.map(({ data }) => Buffer.from(data))).toEqual(variable);
  expect([packets[0].position, packets.at(-1).duration]).toEqual([-1105, 1152 - 471]);
});

test('a WAV file may hold MP3', async () => {
  const wav = Buffer.from(await encodeAudio(music(44100, 2, 0), { format: 'wav' })).subarray(0, 44);
  const frames = file(constant);
  wav.writeUInt16LE(0x55, 20);
  wav.writeUInt32LE(frames.length, 40);
  const tag = titled('In WAV');
  const size = Buffer.from(Uint32Array.of(tag.length).buffer);
  const whole = file(wav, frames, Buffer.alloc(frames.length % 2), bigEndian('id3 '), size, tag);
  const audio = await expectConsistent(whole, random);
  expectSame(audio.channelData[0], plainConstant);
  expect([audio.tags, audio.warnings]).toEqual([{ TITLE: 'In WAV' }, []]);
  expect(await infoOf(whole)).toMatchObject({ format: 'wav', codec: 'mp3' });
  expectError(() => decodeWav(whole), 'unsupported', /MP3. For that, use decodeAudio/);
});
