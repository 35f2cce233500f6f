import { decodeAudio } from 'timbrel';
import { FlacDecoder } from 'timbrel/flac';
import { describe, expect, test } from 'vitest';
import { crc16 } from '#dist/src/codecs/flac/checksums.js';
import { flacFrame, flacHead } from '../../plain/flac.js';
import { integers, randomFlac, toFloats } from '../../support/lossless.js';
import { expectError, expectSame, interleave, join, range, seeded } from '../../support/signals.js';

const STEREO = { sampleRate: 44100, channels: 2, bits: 16, frameSize: 256 };

function example(format = STEREO, size = format.frameSize) {
  const random = seeded(size);
  const planes = range(format.channels, () => integers(random, format.bits, size));
  return {
    planes,
    floats: interleave(planes.map((plane) => toFloats(plane, format.bits))),
    packet: flacFrame(planes, format, 0, { settings: () => ({ fixedOrder: 2 }) }),
    decoder: new FlacDecoder({ description: flacHead(planes, format) }),
  };
}

describe('the kernels undo their plain twins', () => {
  // The file's MD5 is of all bits, so it also checks those that floats do not hold.
  test.each(
    [4, 8, 12, 16, 17, 20, 24, 32].flatMap((bits) => [1, 2, 3, 8].map((channels) => [bits, channels])),
  )('%i bits, %i channels', async (bits, channels) => {
    const random = seeded(10 * bits + channels);
    const format = { sampleRate: 96000, channels, bits, frameSize: 600 };
    const sizes = range(channels === 2 ? 50 : 8, () => random.pick([128, 256, 599, random.int(16, 50)]));
    const { description, planes, packets } = randomFlac(random, format, sizes);
    const { channelData, warnings } = await decodeAudio(Buffer.concat([description, ...packets]));
    expect(warnings).toEqual([]);
    for (const [channel, plane] of planes.entries()) expectSame(channelData[channel], plane);

    const decoder = new FlacDecoder({ description });
    expectSame(join(packets.map((packet) => decoder.decode(packet))), interleave(planes));
  });

  test('the checksum passes frames of every length, and finds a wrong bit at any place', () => {
    const format = { ...STEREO, channels: 1, bits: 8, frameSize: 1000 };
    const random = seeded(1);
    const decoder = example(format).decoder;
    for (let size = 230; size < 600; size++) {
      const packet = flacFrame([range(size, () => random.int(-128, 127))], format, 0);
      decoder.decode(packet);
      expect(decoder.concealed).toBe(false);
      packet[random.int(9, packet.length - 1)] ^= 1 << random.int(0, 7);
      decoder.decode(packet);
      expect(decoder.concealed).toBe(true);
    }
  });
});

test('a last frame whose checksum also comes right in its middle is read whole', async () => {
  const format = { ...STEREO, channels: 1, bits: 8 };
  // The checksum of a frame's start, as two samples, makes that of all bytes up to there 0.
  const samples = range(256, (i) => (i % 100) - 49);
  const start = flacFrame([samples], format, 0).subarray(0, 9 + 100);
  const checksum = crc16(start);
  samples.splice(100, 2, ...Int8Array.of(checksum >> 8, checksum));
  const file = Buffer.concat([flacHead([samples], format), flacFrame([samples], format, 0)]);
  expect(await decodeAudio(file)).toMatchObject({ channelData: [toFloats(samples, 8)], warnings: [] });
});

describe('FlacDecoder', () => {
  test('takes its format from the description, and gives the stored integers', () => {
    const { decoder, packet, planes } = example({ sampleRate: 96000, channels: 6, bits: 24, frameSize: 300 });
    expect(decoder).toMatchObject({
      sampleRate: 96000,
      channels: 6,
      channelMask: 0x3f,
      bits: 24,
      maxFrameSize: 300,
    });
    const words = new Int32Array(1800);
    expect(decoder.decodeInto(packet, words)).toBe(300);
    expectSame(words, interleave(planes));
  });

  test('decodes the largest frame', () => {
    const { decoder, packet, floats } = example({ ...STEREO, frameSize: 65535 });
    expectSame(decoder.decode(packet), floats);
  });

  test('gives silence for a frame that is lost or cut off', () => {
    const { decoder, packet, floats } = example();
    for (const bad of [null, packet.subarray(0, -1), packet.subarray(0, 20)]) {
      expectSame(decoder.decode(bad), new Float32Array(512));
      expect(decoder.concealed).toBe(true);
    }
    expectSame(decoder.decode(packet), floats);
    expect(decoder.concealed).toBe(false);
  });

  test('refuses what is not its own', () => {
    expectError(() => new FlacDecoder({}), 'invalid-argument', /description/);
    expectError(() => new FlacDecoder({ description: new Uint8Array(34) }), 'invalid-data', /"fLaC"/);
    const mono = example({ ...STEREO, channels: 1 });
    expectError(() => example().decoder.decode(mono.packet), 'invalid-data', /no FLAC frame of this stream/);
  });
});
