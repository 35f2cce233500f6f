import { expect, test } from 'vitest';
import { inNewProcess } from '../support/cli.js';

const CODECS = [
  ['lc3', 'Lc3', { sampleRate: 48000, channels: 2 }],
  ['lc3plus', 'Lc3plus', { sampleRate: 48000, channels: 2 }],
  ['opus', 'Opus', { sampleRate: 48000, channels: 2 }],
  ['celt', 'Celt', { sampleRate: 48000, channels: 2 }],
  ['aac', 'Aac', { sampleRate: 48000, channels: 2 }],
  ['qcelp', 'Qcelp', { sampleRate: 8000 }],
];

test.each(CODECS)('%s: encodeInto and decodeInto allocate nothing', (subpath, prefix, options) => {
  const bytesPerFrame = inNewProcess(
    `import { ${prefix}Decoder as Decoder, ${prefix}Encoder as Encoder } from 'timbrel/${subpath}';
    const options = ${JSON.stringify(options)};
    const [encoder, decoder] = [new Encoder(options), new Decoder(options)];
    const pcm = new Int16Array(encoder.channels * encoder.frameSize);
    const planes = Array.from({ length: encoder.channels }, () => new Float32Array(encoder.frameSize));
    const [packet, target] = [encoder.encode(pcm), new Uint8Array(encoder.maxPacketBytes)];
    function run(count) {
      for (let i = 0; i < count; i++) {
        encoder.encodeInto(i % 2 ? pcm : planes, target);
        decoder.decodeInto(packet, i % 2 ? pcm : planes);
      }
    }
    // Code that the engine has not optimised yet boxes its numbers, so the best round counts.
    const growth = Array.from({ length: 12 }, () => {
      const before = process.memoryUsage().heapUsed;
      run(2000);
      return (process.memoryUsage().heapUsed - before) / 2000;
    });
    console.log(Math.min(...growth.map(Math.abs)));`,
    '--min-semi-space-size=32',
  );
  // The smallest object would take 16 bytes.
  expect(bytesPerFrame).toBeLessThan(4);
});

test.each(CODECS)('%s: dropped codecs are freed, and a survivor stays exact', (subpath, prefix, options) => {
  const { sizes, same } = inNewProcess(
    `import { ${prefix}Decoder as Decoder, ${prefix}Encoder as Encoder } from 'timbrel/${subpath}';
    import { synthesize } from './examples/synthesize.mjs';
    const options = ${JSON.stringify(options)};
    const survivor = new Encoder(options);
    const step = survivor.channels * survivor.frameSize;
    const pcm = synthesize(step, 100);
    const [packets, sizes] = [[], []];
    for (let round = 0; round < 100; round++) {
      let live = Array.from({ length: 1000 }, (_, i) => new (i % 2 ? Encoder : Decoder)(options));
      packets.push(survivor.encode(pcm.subarray(round * step, (round + 1) * step)));
      live = undefined;
      await new Promise(setImmediate);
      gc();
      await new Promise((resolve) => setTimeout(resolve));
      sizes.push(process.memoryUsage().external);
    }
    const same = Buffer.concat(packets).equals(Buffer.concat(new Encoder(options).push(pcm)));
    console.log(JSON.stringify({ sizes, same }));`,
    '--expose-gc',
  );
  expect(same).toBe(true);
  expect(sizes[99]).toBeLessThan(2.5 * sizes[4]);
});
