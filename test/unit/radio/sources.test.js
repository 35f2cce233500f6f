import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { fallback, httpStream, mksafe, playlist, requestQueue, silence, sine, single } from 'timbrel/radio';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { scratchFolder } from '../../support/cli.js';
import { file, lameFrames } from '../../support/mpeg-files.js';
import { command, onAir, RATE, render, runsOf, writeTrack } from '../../support/radio.js';
import { serve } from '../../support/server.js';
import * as signals from '../../support/signals.js';
import { fails } from '../../support/signals.js';

const path = scratchFolder();
const poll = (read) => expect.poll(read, { timeout: 20_000 });
const once = { repeat: false };

beforeAll(async () => {
  mkdirSync(path('music/Sub'), { recursive: true });
  await writeTrack(path('music/2.wav'), 1001, 0.25, { TITLE: 'Two' });
  await writeTrack(path('music/10.wav'), 77, 0.5);
  await writeTrack(path('music/Sub/é.wav'), 20_003, 0.75);
  await writeTrack(path('music/.hidden.wav'), 5, 1);
  writeFileSync(path('music/cover.jpg'), 'x');
  symlinkSync(path('music'), path('music/Sub/loop'), 'junction');
  await writeTrack(path('long.wav'), 60 * RATE, 0.125);
});

describe('files', () => {
  test('a folder plays in order and repeats, with no sample lost or added', async () => {
    const { samples, titles, log } = await render(playlist(path('music')), 22_000 / RATE);
    expect(runsOf(samples)).toEqual([
      [0.25, 1001],
      [0.5, 77],
      [0.75, 20_003],
      [0.25, 919],
    ]);
    expect(titles).toEqual(['Two', '10', 'é', 'Two']);
    expect(log).toEqual([]);
  });

  test('shuffled, each round has every track, and none comes twice in a row', async () => {
    const { titles } = await render(playlist(path('music'), { shuffle: true }), (40 * 21_081) / RATE);
    const rounds = signals.range(40, (i) => titles.slice(3 * i, 3 * i + 3));
    for (const round of rounds) expect(round.toSorted()).toEqual(['10', 'Two', 'é']);
    expect(new Set(rounds.map(String)).size).toBeGreaterThan(2);
    expect(titles.some((title, i) => title === titles[i + 1])).toBe(false);
  });

  test('missing, damaged and empty tracks are logged and skipped, and names from Windows are found', async () => {
    writeFileSync(path('junk.wav'), 'RIFF....WAVEjunk');
    writeFileSync(path('cut.wav'), readFileSync(path('music/2.wav')).subarray(0, -2000));
    await writeTrack(path('empty.wav'), 0, 0);
    writeFileSync(
      path('list.m3u'),
      'gone.wav\r\njunk.wav\r\n#EXTINF:1,Listed\r\nMUSIC\\10.WAV\r\nempty.wav\r\ncut.wav\r\nmusic\\sub\\e\u0301.wav',
    );
    const { samples, log, titles } = await render(playlist(path('list.m3u'), once));
    expect(runsOf(samples).map(([level]) => level)).toEqual([0.5, 0.25, 0.75]);
    expect(titles[0]).toBe('Listed');
    for (const name of ['Skipping .*gone', 'Skipping .*junk', 'Skipping .*empty', 'cut.wav: '])
      expect(log).toContainEqual(expect.stringMatching(name));
  });

  test('a list of nothing but bad tracks rests between rounds', async () => {
    const { samples, log } = await render(mksafe(playlist([path('no1.wav'), path('no2.wav')])), 60);
    expect(runsOf(samples)).toEqual([[0, 60 * RATE]]);
    expect(log.length).toBe(10);
  });

  test('the tracks of a cue sheet join to the whole file, also when it has another extension', async () => {
    const noise = signals.seeded(1).noise(3 * RATE);
    await writeTrack(path('disc.wav'), noise);
    const tracks = ['00:00:00', '00:01:01', '00:02:74'].map(
      (time, i) => `TRACK 0${i + 1} AUDIO\nTITLE T${i}\nINDEX 01 ${time}`,
    );
    writeFileSync(path('disc.cue'), ['FILE "disc.ape" WAVE', ...tracks].join('\n'));
    const { samples, titles } = await render(playlist(path('disc.cue'), once));
    expect([...samples]).toEqual(noise);
    expect(titles).toEqual(['T0', 'T1', 'T2']);
  });

  test('other rates and channels are converted, to the exact length', async () => {
    const plane = signals.sine(44100, 500, 44100);
    writeFileSync(
      path('cd.wav'),
      await encodeAudio({ sampleRate: 44100, channelData: [plane, plane] }, { format: 'wav' }),
    );
    const { samples } = await render(playlist(path('cd.wav'), once));
    expect(samples.length).toBe(RATE);
    expect(
      signals.peakError(samples.subarray(500, -500), signals.sine(RATE, 500, RATE).subarray(500, -500)),
    ).toBeLessThan(1e-4);
  });

  test('single loops, and is checked at the start', async () => {
    expect((await render(single(path('music/10.wav')), 1)).titles.length).toBe(104);
    await expect(render(single(path('gone.wav')), 1)).rejects.toThrow(fails('io', 'gone.wav'));
    await expect(render(playlist(path('gone.m3u')), 1)).rejects.toThrow(fails('io', 'gone.m3u'));
  });

  test('without ffmpeg, WMA is refused by name', async () => {
    writeFileSync(path('song.wma'), Buffer.alloc(999, '3026b275', 'hex'));
    vi.stubEnv('PATH', path('music'));
    await expect(render(single(path('song.wma')), 1).finally(() => vi.unstubAllEnvs())).rejects.toThrow(
      fails('unsupported', /WMA.*needs ffmpeg/),
    );
  });

  test.each([0, 150, 64_000])(
    'without ffmpeg, MP3 plays from a disk and from a server, after %i other bytes',
    async (junk) => {
      const song = file(
        Buffer.alloc(junk, 1),
        await lameFrames({ sampleRate: 8000, channels: 1, bitrate: 24 }),
      );
      const [expected] = (await decodeAudio(song)).channelData;
      writeFileSync(path('song.mp3'), song);
      const url = await serve((_, response) => response.end(song));
      vi.stubEnv('PATH', path('music'));
      for (const location of [path('song.mp3'), url])
        expect((await render(single(location), 1)).samples).toEqual(expected.subarray(0, 8000));
      vi.unstubAllEnvs();
    },
  );

  test('a sine keeps its phase, and silence its tracks', async () => {
    const { samples } = await render(sine({ frequencyHz: 997, levelDb: 0 }), 30);
    expect(signals.peakError(samples, signals.sine(RATE, 997, 30 * RATE, 1))).toBeLessThan(1e-6);
    expect((await render(silence({ durationSeconds: 0.3, tags: { TITLE: 'x' } }), 1)).titles).toEqual([
      'x',
      'x',
      'x',
      'x',
    ]);
  });
});

describe('while it plays', () => {
  test('a changed list or folder is read again, and keeps its place', async () => {
    mkdirSync(path('inbox'));
    writeFileSync(path('live.m3u'), 'music/10.wav\nlong.wav\nmusic/2.wav');
    const sources = [
      playlist(path('live.m3u'), { reloadSeconds: 0.1 }),
      playlist(path('inbox'), { reloadSeconds: 0.1, name: 'inbox' }),
    ];
    const { station, titles, log } = await onAir(fallback(sources.toReversed()));
    const next = (name) => station.list(name).map(({ location }) => location);
    await poll(() => titles).toEqual(['10', 'long']);
    writeFileSync(path('live.m3u'), 'new.wav\nmusic/10.wav\nlong.wav\nmusic/Sub/é.wav');
    await poll(() => next('playlist')).toEqual([path('music/Sub/é.wav')]);
    station.skip();
    await poll(() => titles).toEqual(['10', 'long', 'é']);
    rmSync(path('live.m3u'));
    await poll(() => log).toContainEqual(expect.stringMatching(/old list goes on/));
    await writeTrack(path('inbox/fresh.wav'), 9 * RATE, 1);
    await poll(() => titles).toContain('fresh');
  });

  test('the control port requests, skips, lists and reloads, and ignores a browser', async () => {
    const { station, titles } = await onAir(fallback([requestQueue(), playlist([path('long.wav')])]), {
      controlPort: 0,
    });
    const send = (text) => command(station.controlPort, text);
    await poll(() => titles).toEqual(['long']);
    expect(await send(`POST / HTTP/1.1\r\nHost: x\r\n\r\nskip\r\n`)).toBe('');
    expect(
      await send(`request ${path('gone.wav')}\r\nqueue.request ${path('music/Sub/é.wav')}\nRELOAD\n`),
    ).toBe('OK\nOK\nOK\n');
    await poll(() => send('list\n')).toBe(
      `queue: ${path('music/Sub/é.wav')}\nplaylist: ${path('long.wav')}\nOK\n`,
    );
    expect(titles).toEqual(['long']);
    expect(await send('skip\nplay\nother.list\nrequest\n')).toMatch(/^OK\n(ERROR .*\n){3}$/);
    await poll(() => titles).toEqual(['long', 'é', 'long']);
    expect((await onAir(silence())).station.controlPort).toBe(undefined);
  });

  test('a list from a server plays its files, and none of ours', async () => {
    const url = await serve((request, response) => {
      if (request.url === '/a.wav') return response.end(readFileSync(path('music/2.wav')));
      if (request.url !== '/audio') return response.writeHead(404).end();
      response.end(`${path('long.wav')}\nfile://${path('long.wav')}\na.wav?token=secret\na.wav`);
    });
    const { samples, log } = await render(playlist(url, once));
    expect(runsOf(samples)).toEqual([[0.25, 1001]]);
    expect(log.join()).toMatch(/cannot name a local file.*404/);
    expect(log.join()).not.toMatch(/secret/);
  });

  test('a stream that stalls falls back, returns with its data, and is rejoined after its end', async () => {
    const file = readFileSync(path('long.wav'));
    const responses = [];
    const url = await serve(
      (_, response) => responses.push(response) && response.write(file.subarray(0, 4 * RATE)),
    );
    const live = httpStream(url.href.replace('//', '//me:secret@'), { bufferSeconds: 0.3 });
    const { station, recorded, log, titles } = await onAir(
      fallback([live, single(path('music/Sub/é.wav'))], { trackSensitive: false }),
    );
    await poll(() => log).toContainEqual(expect.stringMatching(/has stalled/));
    responses[0].end(file.subarray(4 * RATE, 8 * RATE));
    await poll(() => titles.filter((title) => title === undefined).length).toBe(3);
    await station.stop();
    const samples = await recorded();
    expect(samples.length).toBe(Math.round(station.elapsedSeconds * RATE));
    const levels = runsOf(samples.map((x) => Math.round(1000 * x))).map(([level]) => level);
    expect(levels.join()).toMatch(/^(750,)?125,750,125,750,125$/);
    expect(log.join()).not.toMatch(/secret/);
  });

  test('a track that stalls midway falls back', async () => {
    const url = await serve((_, response) =>
      response.write(readFileSync(path('long.wav')).subarray(0, 10 * RATE)),
    );
    const { titles, log } = await onAir(fallback([playlist([url]), sine({ tags: { TITLE: 'spare' } })]));
    await poll(() => titles).toEqual(['audio', 'spare']);
    expect(log).toEqual([expect.stringMatching(/has stalled/)]);
  });
});
