import { decodeAudio } from 'timbrel';
import { AlacDecoder } from 'timbrel/alac';
import { describe, expect, test } from 'vitest';
import { alacCookie, alacPacket } from '../../plain/alac.js';
import { alacFile, integers, randomAlac, toFloats } from '../../support/lossless.js';
import { bigEndian } from '../../support/msb-writer.js';
import { expectError, expectSame, interleave, join, range, seeded } from '../../support/signals.js';

const STEREO = { sampleRate: 44100, channels: 2, bits: 16, frameSize: 256 };
const decoderOf = (format, options) => new AlacDecoder({ description: alacCookie(format), ...options });

function example(format = STEREO, seed = 1) {
  const random = seeded(seed);
  const planes = range(format.channels, () => integers(random, format.bits, format.frameSize));
  const floats = interleave(planes.map((plane) => toFloats(plane, format.bits)));
  return { planes, floats, packet: alacPacket(planes, format) };
}

describe('the kernels undo their plain twins', () => {
  test.each([16, 20, 24, 32].flatMap((bits) => range(8, (i) => [bits, i + 1])))(
    '%i bits, %i channels',
    async (bits, channels) => {
      const random = seeded(bits * channels);
      const format = { sampleRate: 96000, channels, bits, frameSize: 400 };
      // Packets of one size share the lanes. Odd and tiny ones come between them.
      const sizes = range(Math.ceil(40 / channels), () =>
        random.pick([400, 400, 400, 399, random.int(1, 40)]),
      );
      const stream = randomAlac(random, format, sizes);
      const { channelData, warnings } = await decodeAudio(alacFile(stream));
      expect(warnings).toEqual([]);
      for (const [channel, plane] of stream.planes.entries()) expectSame(channelData[channel], plane);

      const decoder = decoderOf(format);
      expectSame(join(stream.packets.map((packet) => decoder.decode(packet))), interleave(stream.planes));
    },
  );

  test('a coefficient wraps around at 16 bits', () => {
    const format = { ...STEREO, channels: 1 };
    const ramp = range(256, (i) => i * i - 32760);
    const settings = () => ({ predictors: [{ coefficients: [-32768, 32767, -32760], shift: 9 }] });
    expectSame(decoderOf(format).decode(alacPacket([ramp], format, settings)), toFloats(ramp, 16));
  });
});

describe('AlacDecoder', () => {
  test('takes its format from a cookie, also from one in atoms', () => {
    const cookie = alacCookie({ sampleRate: 192000, channels: 4, bits: 24, frameSize: 4096 });
    const atom = bigEndian([4, 36], 'alac', [4, 0], cookie);
    for (const description of [cookie, atom, bigEndian([4, 12], 'frmaalac', atom, [8, 0])])
      expect(new AlacDecoder({ description })).toMatchObject({
        sampleRate: 192000,
        channels: 4,
        channelMask: 0x107,
        bits: 24,
        maxFrameSize: 4096,
      });
  });

  test('gives the stored integers, and planes', () => {
    const format = { ...STEREO, bits: 24 };
    const [short, wide] = [example(), example(format)];
    const [shorts, words, planes] = [
      new Int16Array(512),
      new Int32Array(512),
      range(2, () => new Float32Array(256)),
    ];
    expect(decoderOf(STEREO).decodeInto(short.packet, shorts)).toBe(256);
    expectSame(shorts, interleave(short.planes));
    decoderOf(format).decodeInto(wide.packet, words);
    expectSame(words, interleave(wide.planes));
    decoderOf(format).decodeInto(wide.packet, planes);
    expectSame(interleave(planes), wide.floats);
  });

  test('passes over data and fill elements, bytes after the end, and a missing end', () => {
    const { planes, floats, packet } = example();
    const padded = alacPacket(planes, STEREO, (writer) => {
      writer.put(0b110_1111_00000010, 15);
      writer.repeat(1, 8 * 16);
      writer.put(0b100_0000_1_00000011, 16);
      writer.align();
      writer.repeat(1, 8 * 3);
      return {};
    });
    const endless = alacPacket(planes, STEREO, () => ({ verbatim: true })).slice(0, -1);
    endless[endless.length - 1] &= 0xfe;
    const decoder = decoderOf(STEREO);
    for (const each of [padded, bigEndian(packet, [5, 0]), endless]) expectSame(decoder.decode(each), floats);
  });

  test('gives silence for a packet that is lost or damaged', () => {
    const { floats, packet } = example();
    const decoder = decoderOf(STEREO);
    for (const bad of [null, packet.subarray(0, 100)]) {
      expectSame(decoder.decode(bad), new Float32Array(512));
      expect(decoder.concealed).toBe(true);
      expectSame(decoder.decode(packet), floats);
      expect(decoder.concealed).toBe(false);
    }
    expect(decoder.decode(null, { frames: 7 })).toHaveLength(14);
  });

  test('refuses what is not its own', () => {
    expectError(() => new AlacDecoder({}), 'invalid-argument', /description/);
    expectError(() => new AlacDecoder({ description: new Uint8Array(10) }), 'invalid-data', /24 bytes/);
    expectError(() => decoderOf({ ...STEREO, bits: 8 }), 'unsupported', /8 bits/);
    expectError(() => decoderOf({ ...STEREO, channels: 9 }), 'unsupported', /9 channels/);
    expectError(() => decoderOf({ ...STEREO, frameSize: 2 ** 31 }), 'limit', /65536/);
    const decoder = decoderOf(STEREO);
    expectError(() => decoder.decode(Buffer.from('caff and more')), 'invalid-data', /no ALAC packet/);
    expectError(() => decoder.decodeInto(example().packet, new Int16Array(511)), 'invalid-argument', /512/);
    decoder.dispose();
    expectError(() => decoder.decode(null), 'disposed');
  });
});

test('a damaged packet of a file is silent, and leaves its neighbours whole', async () => {
  const examples = range(5, (seed) => example(STEREO, seed));
  const packets = examples.map(({ packet }, i) => (i === 2 ? packet.subarray(0, -40) : packet));
  const { channelData, warnings } = await decodeAudio(
    alacFile({ format: STEREO, packets, sizes: range(5, () => 256) }),
  );
  expect(warnings).toEqual(['The file is damaged at 0.0 s.']);
  expectSame(interleave(channelData), join(examples.map(({ floats }) => floats)).fill(0, 1024, 1536));
});
