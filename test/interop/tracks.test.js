// Files with several audio tracks, from ffmpeg.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, openAudio, openPackets } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { missing, tool } from '../support/peers.js';
import { expectConsistent } from '../support/reading.js';
import { expectRejection, expectSame, seeded } from '../support/signals.js';

const path = scratchFolder();
const random = seeded(9);
const WAVS = [encodeWav(music(48000, 2, 1)), encodeWav(music(16000, 1, 1.5))];

/** The file has a video track, the first WAV as Opus, and the second as FLAC. */
function multiplexed(flags) {
  const inputs = WAVS.flatMap((wav, i) => {
    writeFileSync(path(`${i}.wav`), wav);
    return ['-i', path(`${i}.wav`)];
  });
  const video = '-f lavfi -i testsrc=s=32x32:d=1 -map 2 -map 0 -map 1 -c:v libtheora';
  const rest = `${video} -c:a:0 libopus -c:a:1 flac ${flags}`.split(' ');
  tool('ffmpeg', ['-v', 'error', '-y', ...inputs, ...rest, path('made')]);
  return readFileSync(path('made'));
}

describe.skipIf(missing('ffmpeg'))('tracks', () => {
  test.each(['ogg', 'matroska'])(
    'the audio tracks of %s are listed, and each can be read',
    async (format) => {
      const file = multiplexed(`-f ${format}`);
      expect((await openAudio(file)).info.tracks).toMatchObject([
        { track: 0, codec: 'opus', sampleRate: 48000, channels: 2, default: true },
        { track: 1, codec: 'flac', sampleRate: 16000, channels: 1, default: false },
      ]);
      expect((await expectConsistent(file, random)).channelData[0].length).toBe(48000);
      const second = await expectConsistent(file, random, { track: 1 });
      expectSame(second.channelData[0], (await decodeAudio(WAVS[1])).channelData[0]);
      expect((await openPackets(file, { track: 1 })).config.codec).toBe('flac');
      await expectRejection(
        decodeAudio(file, { track: 2 }),
        'invalid-argument',
        /no track 2: this file has 2/,
      );
    },
  );

  test('the default flag of Matroska chooses, and a track has its language and name', async () => {
    const flags =
      '-disposition:a:0 0 -disposition:a:1 default -metadata:s:a:1 language=deu -metadata:s:a:1 title=Zwei';
    const { info } = await openAudio(multiplexed(`${flags} -f matroska`));
    expect(info.codec).toBe('flac');
    expect(info.tracks[1]).toMatchObject({ default: true, language: 'deu', name: 'Zwei' });
  });

  test('a track that cannot be decoded is listed, passed over by default, and refused by name', async () => {
    const file = multiplexed('-c:a:0 ac3 -f matroska');
    const { info } = await openAudio(file);
    expect([info.codec, info.tracks[0].codec]).toEqual(['flac', 'ac-3']);
    await expectRejection(decodeAudio(file, { track: 0 }), 'unsupported', /AC-3/);
  });
});
