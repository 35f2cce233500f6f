// Stations against Debian's Icecast, with ffmpeg as the listener.

import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { openAudio } from 'timbrel';
import {
  fallback,
  httpStream,
  mksafe,
  playlist,
  sine,
  soundCard,
  toFile,
  toHls,
  toIcecast,
  toSoundCard,
} from 'timbrel/radio';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { BIN, ROOT, scratchFolder } from '../support/cli.js';
import { blocks, commands, isStation } from '../support/docs.js';
import { asArray, missing, tool } from '../support/peers.js';
import { launch, toneLevel } from '../support/processes.js';
import { onAir, RATE, writeTrack } from '../support/radio.js';
import { freePort, serve } from '../support/server.js';
import * as signals from '../support/signals.js';

const path = scratchFolder();
const poll = (read) => expect.poll(read, { timeout: 30_000 });
const PASSWORD = 'loopback only';
const STUDIO = { sampleRate: 48000, channels: 2 };
const music = () => mksafe(playlist(path('music')));

beforeAll(async () => {
  mkdirSync(path('music'));
  // Two halves of one tone, so that any gap shows.
  const tone = signals.sine(RATE, 400, 3 * RATE);
  await writeTrack(path('music/a.wav'), tone.subarray(0, 12_000), 0, { TITLE: 'Één', ARTIST: 'Band' });
  await writeTrack(path('music/b.wav'), tone.subarray(12_000), 0, { TITLE: 'Two' });
});

async function startIcecast(given) {
  const port = given ?? (await freePort());
  // As root, Icecast insists on becoming another user.
  const owner =
    process.getuid() === 0 ? '<changeowner><user>nobody</user><group>nogroup</group></changeowner>' : '';
  writeFileSync(
    path(`${port}.xml`),
    `<icecast><hostname>127.0.0.1</hostname><limits><sources>9</sources><burst-size>8000</burst-size></limits>
    <authentication><source-password>${PASSWORD}</source-password></authentication>
    <listen-socket><port>${port}</port><bind-address>127.0.0.1</bind-address></listen-socket>
    <mount><mount-name>/utf8.mp3</mount-name><charset>UTF-8</charset></mount>
    <mount><mount-name>/cp1251.mp3</mount-name><charset>windows-1251</charset></mount>
    <paths><logdir>/tmp</logdir><webroot>/usr/share/icecast2/web</webroot><adminroot>/usr/share/icecast2/admin</adminroot></paths>
    <logging><accesslog>-</accesslog><errorlog>-</errorlog></logging><security><chroot>0</chroot>${owner}</security></icecast>`,
  );
  const server = launch('icecast2', ['-c', path(`${port}.xml`)]);
  await server.says(/server started/);
  const url = `http://127.0.0.1:${port}`;
  const mounts = async () =>
    [(await (await fetch(`${url}/status-json.xsl`)).json().catch(() => ({}))).icestats?.source ?? []].flat();
  return { ...server, port, url, mounts };
}

/** The level of the tone in what ffmpeg hears. */
async function listen(input, seconds) {
  const file = path(`heard-${Math.random()}.raw`);
  const listener = launch('ffmpeg', [
    '-v',
    'error',
    '-nostdin',
    '-analyzeduration',
    1,
    '-i',
    input,
    '-t',
    seconds,
    '-af',
    'pan=mono|c0=c0',
    '-ar',
    RATE,
    '-f',
    'f32le',
    file,
  ]);
  expect(await listener.exit, listener.text).toBe(0);
  const samples = asArray(Float32Array, readFileSync(file));
  expect(samples.length).toBeGreaterThan(0.9 * seconds * RATE);
  return toneLevel(samples.subarray(RATE / 4), RATE, 400);
}

describe.skipIf(missing('icecast2', 'ffmpeg'))('Icecast', () => {
  test("ffmpeg hears each format, and the server shows each track's title", async () => {
    const icecast = await startIcecast();
    const source = music();
    const urls = ['a.opus', 'b.ogg', 'c.mp3', 'd.aac'].map((mount) => `${icecast.url}/${mount}`);
    const outputs = urls.map((url) => toIcecast(source, url, { password: PASSWORD, name: 'Test FM' }));
    const { log } = await onAir(source, { ...STUDIO, outputs });
    await poll(async () => (await icecast.mounts()).map(({ server_name }) => server_name)).toEqual(
      urls.map(() => 'Test FM'),
    );
    const titles = async () =>
      (await icecast.mounts())
        .slice(1)
        .map(({ artist, title }) => [artist, title].filter(Boolean).join(' - '));
    const hearing = Promise.all(urls.map((url) => listen(url, 6)));
    for (const title of ['Two', 'Band - Één'])
      for (const i of [0, 1, 2]) await poll(async () => (await titles())[i]).toBe(title);
    for (const { median, low } of await hearing) {
      expect(median).toBeCloseTo(0.5, 1);
      expect(low).toBeGreaterThan(0.4);
    }
    expect(log.filter((line) => !line.startsWith('Connected'))).toEqual([]);
  });

  /** Plays one track over and over on a mount, and relays that to a second station. */
  async function broadcast(mount, title, options) {
    const icecast = await startIcecast();
    const file = path(`track-${icecast.port}.wav`);
    await writeTrack(file, signals.sine(RATE, 400, 30 * RATE), 0, { TITLE: title });
    const [source, url] = [mksafe(playlist([file])), icecast.url + mount];
    const outputs = [toIcecast(source, url, { password: PASSWORD, bitrate: 128_000, ...options })];
    const { log } = await onAir(source, { ...STUDIO, outputs });
    const heard = async () => {
      const stopper = new AbortController();
      const response = await fetch(url, { headers: { 'icy-metadata': '1' }, signal: stopper.signal });
      const interval = Number(response.headers.get('icy-metaint'));
      let bytes = Buffer.alloc(0);
      for await (const chunk of response.body) {
        bytes = Buffer.concat([bytes, chunk]);
        if (bytes.length > interval + 256) break;
      }
      stopper.abort();
      return bytes.subarray(interval + 1, interval + 256);
    };
    return { url, log, heard, status: async () => (await icecast.mounts())[0] };
  }

  test.each(['/música.mp3', '/моё радио.aac', '/r&b+soul.mp3', '/música.ogg'])(
    'the mount %s shows accented text as it was typed',
    async (mount) => {
      const { log, status } = await broadcast(mount, 'Canção', { name: 'Rádio Ação', genre: 'Forró' });
      await poll(status).toMatchObject({ server_name: 'Rádio Ação', genre: 'Forró', title: 'Canção' });
      expect((await status()).listenurl.endsWith(mount)).toBe(true);
      expect(log.filter((line) => !line.startsWith('Connected'))).toEqual([]);
    },
  );

  test('on a mount in Latin-1, players get a Cyrillic title, and a warning tells what the status page needs', async () => {
    const { log, heard } = await broadcast('/plain.mp3', 'Привет, мир');
    await poll(async () => `${await heard()}`).toContain("StreamTitle='Привет, мир';");
    await poll(() => log.join()).toContain('<charset>UTF-8</charset>');
  });

  test.each([
    ['/utf8.mp3', 'utf-8', { name: 'Rádio', description: 'Музыка' }],
    ['/utf8.mp3', 'utf-8', { name: 'Радио' }],
    ['/cp1251.mp3', 'windows-1251', { name: 'Radio' }],
  ])('the mount %s, which is set to %s, shows %j and a Cyrillic title', async (mount, charset, options) => {
    const { log, heard, status } = await broadcast(mount, 'Привет, мир', options);
    await poll(status).toMatchObject({ server_name: options.name, title: 'Привет, мир' });
    await poll(async () => new TextDecoder(charset).decode(await heard())).toContain("'Привет, мир';");
    expect(log.join()).not.toContain('<charset>');
  });

  test('a relay reads the references that Icecast makes of the titles of other sources', async () => {
    const { url, status } = await broadcast('/other.mp3', 'First');
    await poll(status).toMatchObject({ title: 'First' });
    const query = `mode=updinfo&mount=/other.mp3&charset=UTF-8&song=${encodeURIComponent('Привет é')}`;
    const headers = { authorization: `Basic ${btoa(`source:${PASSWORD}`)}` };
    const { titles } = await onAir(httpStream(url));
    await poll(() => titles).toContain('First');
    await (await fetch(new URL(`/admin/metadata?${query}`, url), { headers })).text();
    await poll(async () => (await status()).title).toMatch(/^&#1055;/);
    await poll(() => titles).toContain('Привет é');
  });

  test('a second station relays Opus and MP3 with their titles, and copies MP3', async () => {
    const icecast = await startIcecast();
    const source = music();
    const urls = ['a.opus', 'c.mp3'].map((mount) => `${icecast.url}/${mount}`);
    await onAir(source, {
      ...STUDIO,
      outputs: urls.map((url) => toIcecast(source, url, { password: PASSWORD, bitrate: 128_000 })),
    });
    const copy = toFile(httpStream(urls[1]), path('copy.mp3'), { copy: true, fallible: true });
    const list = await serve((_, response) =>
      response
        .setHeader('content-type', 'audio/x-scpls')
        .end(`[playlist]\nFile1=${icecast.url}/gone\nFile2=${urls[0]}`),
    );
    const relays = [await onAir(httpStream(list)), await onAir(httpStream(urls[1]), { outputs: [copy] })];
    await poll(() => relays[0].titles).toEqual(expect.arrayContaining(['Één', 'Two']));
    await poll(() => relays[1].titles).toEqual(expect.arrayContaining(['Band - Één', 'Two']));
    for (const { station, recorded } of relays) {
      await station.stop();
      expect(toneLevel(await recorded(), RATE, 400).median).toBeCloseTo(0.5, 1);
    }
    expect((await listen(path('copy.mp3'), 1)).median).toBeCloseTo(0.5, 1);
  });

  test('the one-line station waits for the server, rejoins it after a restart, and logs no password', async () => {
    const port = await freePort();
    const url = `http://127.0.0.1:${port}/live.opus`;
    const radio = launch(
      process.execPath,
      [BIN, 'radio', path('music'), '--icecast', url, '--out', path('archive.opus')],
      {
        env: { ...process.env, TIMBREL_ICECAST_PASSWORD: PASSWORD },
      },
    );
    await radio.says(/is off, and is tried again/);
    for (const times of [1, 2]) {
      const icecast = await startIcecast(port);
      await radio.says(new RegExp(`(Connected.*){${times}}`, 's'));
      await poll(async () => (await icecast.mounts()).length).toBe(1);
      expect((await listen(url, 2)).median).toBeCloseTo(0.5, 1);
      icecast.child.kill('SIGKILL');
      await icecast.exit;
    }
    radio.child.kill('SIGINT');
    expect(await radio.exit).toBe(0);
    expect(radio.text).not.toContain('loopback');
    const archive = await openAudio(path('archive.opus'));
    expect([archive.warnings, archive.info.links[1].length]).toEqual([[], 72_000]);
    await archive.close();
  });

  test('a wrong password fails at the start', async () => {
    const { url } = await startIcecast();
    const radio = launch(process.execPath, [
      BIN,
      'radio',
      path('music'),
      '--icecast',
      `${url.replace('//', '//source:hunter@')}/x`,
    ]);
    expect(await radio.exit).toBe(1);
    expect(radio.text).toBe(`timbrel: ${url}/x: The user or the password is wrong.\n`);
  });
});

test.skipIf(missing('ffmpeg'))(
  'ffmpeg follows live HLS from a web server, as the window slides',
  async () => {
    const source = music();
    const formats = ['opus', 'aac', 'mp3', 'mpegts'];
    const url = await serve((request, response) => {
      try {
        response.end(readFileSync(path('hls', request.url)));
      } catch {
        response.writeHead(404).end();
      }
    });
    const outputs = formats.map((format) =>
      toHls(source, path('hls', format), { format, segmentSeconds: 1, windowSegments: 4 }),
    );
    await onAir(source, { ...STUDIO, outputs });
    const hear = async (format) => {
      const index = new URL(`/${format}/index.m3u8`, url);
      await poll(async () => (await fetch(index)).text()).toMatch(/timbrel-1\./);
      expect((await listen(index, 7)).low).toBeGreaterThan(0.4);
    };
    await Promise.all(formats.map(hear));
  },
);

/** Stand-ins for ALSA's programs: a microphone that hears a tone, and speakers that are a file. */
function fakeSoundCard() {
  mkdirSync(path('bin'), { recursive: true });
  writeFileSync(path('microphone.raw'), signals.toInt16(signals.sine(RATE, 400, 160)));
  const programs = {
    arecord: `const f = require('fs').readFileSync('${path('microphone.raw')}'); let n = 0; const t = Date.now(); setInterval(() => { while (20 * n < Date.now() - t) n++, process.stdout.write(f); }, 10);`,
    aplay: `process.stdin.pipe(require('fs').createWriteStream('${path('speakers.raw')}'));`,
  };
  for (const [name, code] of Object.entries(programs)) {
    writeFileSync(path('bin', name), `#!${process.execPath}\n${code}`);
    chmodSync(path('bin', name), 0o755);
  }
  vi.stubEnv('PATH', `${path('bin')}:${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test("the sound card is reached through the system's programs", async () => {
  fakeSoundCard();
  const source = fallback([soundCard(), sine({ frequencyHz: 1000 })]);
  const { station } = await onAir(source, { outputs: [toSoundCard(source)], durationSeconds: 3 });
  await station.done;
  const played = Float32Array.from(asArray(Int16Array, readFileSync(path('speakers.raw'))), (x) => x / 32768);
  expect(played.length).toBe(3.25 * RATE);
  expect(toneLevel(played.subarray(-RATE), RATE, 400).median).toBeCloseTo(0.5, 2);
});

test.skipIf(missing('icecast2', 'ffmpeg'))('the stations of the manual play', async () => {
  fakeSoundCard();
  const { url } = await startIcecast();
  await onAir(sine(), { outputs: [toIcecast(sine(), `${url}/show.opus`, { password: PASSWORD })] });
  for (const folder of ['node_modules', 'jingles', 'mp3']) mkdirSync(path(folder));
  symlinkSync(ROOT, path('node_modules/timbrel'));
  writeFileSync(path('playlist.m3u'), 'music/a.wav\nmusic/b.wav\n');
  for (const file of ['jingles/a.ogg', 'in.ogg', 'mp3/a.mp3'])
    tool('ffmpeg', ['-i', path('music/a.wav'), path(file)]);
  const local = (text, i) => text.replaceAll('http://localhost:8000', url).replaceAll('/live.', `/live${i}.`);
  const scripts = blocks('js')
    .filter(isStation)
    .map(([, , code], i) => {
      writeFileSync(path(`station${i}.mjs`), local(code, `s${i}`));
      return ['radio', `station${i}.mjs`];
    });
  const lines = commands
    .filter(([name]) => name === 'radio')
    .map((words, i) => words.map((word) => local(word, i)));
  expect(Math.min(scripts.length, lines.length)).toBeGreaterThan(3);
  for (const words of [...scripts, ...lines]) {
    const radio = launch(process.execPath, [BIN, ...words, '--seconds', 1.5], {
      cwd: path(),
      env: { ...process.env, TIMBREL_ICECAST_PASSWORD: PASSWORD },
    });
    expect(await radio.exit, radio.text).toBe(0);
    expect(radio.text).toMatch(/^([\d:]+ (Playing|Connected) .*\n)+$/);
    expect(radio.text).toContain('Playing');
  }
});
