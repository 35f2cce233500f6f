import {
  fromLeAudioConfig,
  fromLeAudioPreset,
  Lc3Encoder,
  toLeAudioConfig,
  toLeAudioPreset,
} from 'timbrel/lc3';
import { expect, test } from 'vitest';
import { expectError } from '../../support/signals.js';

const hex = (text) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));

// The bitrates are those of the Basic Audio Profile's table.
test.each([
  ['8_1', 27734],
  ['8_2', 24000],
  ['16_1', 32000],
  ['16_2', 32000],
  ['24_1', 48000],
  ['24_2', 48000],
  ['32_1', 64000],
  ['32_2', 64000],
  ['441_1', 95060],
  ['441_2', 95550],
  ['48_1', 80000],
  ['48_2', 80000],
  ['48_3', 96000],
  ['48_4', 96000],
  ['48_5', 124800],
  ['48_6', 124000],
])('the preset %s has %i bit/s, and survives a trip through LTV bytes', (name, bitrate) => {
  expect(new Lc3Encoder(fromLeAudioPreset(name)).bitrate).toBe(bitrate);
  expect(toLeAudioPreset(fromLeAudioConfig(toLeAudioConfig(fromLeAudioPreset(name, 2))))).toBe(name);
});

test('LTV records, in any order and among unknown ones', () => {
  const records = hex('020108 020201 050303000000 03047800 020502');
  const options = {
    sampleRate: 48000,
    frameDurationMs: 10,
    channels: 2,
    packetBytes: 240,
    channelAllocation: 3,
    blocksPerSdu: 2,
  };
  expect(fromLeAudioConfig(records)).toEqual(options);
  expect(toLeAudioConfig(options)).toEqual(records);
  expect(fromLeAudioConfig(hex('03042800 03f00102 00 020201 020103'))).toEqual(fromLeAudioPreset('16_2_1'));
});

test('what is no configuration is refused', () => {
  expectError(() => fromLeAudioConfig(hex('020108 020201')), 'invalid-data', /octets per frame/);
  expectError(() => fromLeAudioConfig(hex('020108 0504')), 'invalid-data', /ends inside/);
  expectError(() => fromLeAudioConfig(hex('020102 020201 03042800')), 'unsupported', /code 2/);
  expectError(() => fromLeAudioPreset('16_3'), 'invalid-argument', /'16_2'/);
  expectError(
    () => toLeAudioConfig({ sampleRate: 48000, frameDurationMs: 5 }),
    'invalid-argument',
    /7.5 or 10/,
  );
  expect(toLeAudioPreset({ sampleRate: 48000, packetBytes: 121 })).toBeUndefined();
});
