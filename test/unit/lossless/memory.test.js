import { expect, test } from 'vitest';
import { alacCookie } from '../../plain/alac.js';
import { inNewProcess } from '../../support/cli.js';
import { randomAlac, randomFlac } from '../../support/lossless.js';
import { seeded } from '../../support/signals.js';

const FORMAT = { sampleRate: 44100, channels: 2, bits: 16, frameSize: 64 };

test.each([
  ['Alac', { ...randomAlac(seeded(1), FORMAT, [60]), description: alacCookie(FORMAT) }],
  ['Flac', randomFlac(seeded(1), FORMAT, [60])],
])('%sDecoder: decodeInto allocates nothing', (name, { description, packets: [packet] }) => {
  const bytesPerPacket = inNewProcess(
    `import { ${name}Decoder as Decoder } from 'timbrel/${name.toLowerCase()}';
    const decoder = new Decoder({ description: Uint8Array.of(${[...description]}) });
    const packet = Uint8Array.of(${[...packet]});
    const targets = [new Int16Array(128), [new Float32Array(64), new Float32Array(64)]];
    // Code that the engine has not optimised yet boxes its numbers, so the best round counts.
    const growth = Array.from({ length: 12 }, () => {
      const before = process.memoryUsage().heapUsed;
      for (let i = 0; i < 2000; i++) decoder.decodeInto(packet, targets[i % 2]);
      return Math.abs(process.memoryUsage().heapUsed - before) / 2000;
    });
    console.log(Math.min(...growth));`,
    '--min-semi-space-size=32',
  );
  expect(bytesPerPacket).toBeLessThan(4);
});
