import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { decodeAudio, encodeAudio } from 'timbrel';
import { decodeRtpPacket } from 'timbrel/rtp';
import { describe, expect, test } from 'vitest';
import { BIN, scratchFolder } from '../support/cli.js';
import { asArray, missing } from '../support/peers.js';
import { launch, toneLevel, udpSocket } from '../support/processes.js';
import { range, sine, toInt16 } from '../support/signals.js';

const path = scratchFolder();
const ENV = { ...process.env, HOME: path(), USERPROFILE: path() };
const LEVEL = 0.06;
const hertzOf = (index) => 400 + 250 * index;
const QUIET = ['-d', 'none'];

async function toneFile(index) {
  writeFileSync(
    path(`${index}.wav`),
    await encodeAudio(
      { sampleRate: 16000, channelData: [sine(16000, hertzOf(index), 16000 * 60, LEVEL)] },
      { format: 'wav' },
    ),
  );
  return path(`${index}.wav`);
}

const start = (args, env) =>
  launch(process.execPath, [BIN, 'call', '--bind', '127.0.0.1', '-p', 0, ...args], {
    env: { ...ENV, ...env },
  });

async function member(nick, args = [], env = {}) {
  const handle = start(['-n', nick, ...args], env);
  const [, port] = await handle.says(/listens on UDP port (\d+)/);
  return Object.assign(handle, { port: Number(port), address: `127.0.0.1:${port}` });
}

/** It sends a tone of its own, and records. */
const speaker = async (index, args = [], env = {}) =>
  member(
    `m${index}`,
    [...QUIET, '-b', '32k', '--input', await toneFile(index), '--record', path(`heard${index}.wav`), ...args],
    env,
  );

async function quit(...members) {
  for (const { type } of members) type('/q');
  expect(await Promise.all(members.map(({ exit }) => exit))).toEqual(members.map(() => 0));
}

/** The tones in the last seconds of a member's recording, but for the very end. */
async function levelsAt(index, tones, seconds) {
  const [samples] = (await decodeAudio(path(`heard${index}.wav`))).channelData;
  return tones.map((tone) =>
    toneLevel(samples.subarray(-48000 * (seconds + 0.5), -24000), 48000, hertzOf(tone)),
  );
}

async function expectHeard(listeners, tones, seconds) {
  for (const listener of listeners)
    for (const [i, { low }] of (await levelsAt(listener, tones, seconds)).entries())
      expect(low, `${listener} hears ${tones[i]}`).toBeGreaterThan(LEVEL / 2);
}

async function info(handle) {
  const from = handle.text.length;
  handle.type('/i');
  await expect.poll(() => handle.text.slice(from)).toMatch(/Members/);
  await setTimeout(50);
  const text = handle.text.slice(from);
  const [members, dropped, late, frames] =
    /Members: (\d+). Datagrams dropped: (\d+). Frames late: (\d+) of (\d+)/.exec(text).slice(1).map(Number);
  return { text, members, dropped, late, frames };
}

/** Stands between a caller and a member. `pass` gives the datagrams to send on for each one. */
async function relay(target, pass) {
  const socket = await udpSocket();
  let caller;
  socket.on('message', (bytes, { port }) => {
    if (port !== target.port) caller = port;
    for (const datagram of pass(bytes, port !== target.port))
      socket.send(datagram, port === target.port ? caller : target.port, '127.0.0.1');
  });
  return `127.0.0.1:${socket.address().port}`;
}

describe('a conference', () => {
  test('runs with no terminal and no sound card, and exits by itself', async () => {
    const env = { PATH: path('nothing') };
    const first = await member(
      'first',
      ['-a', '--input', await toneFile(0), '--record', path('first.opus'), '--seconds', 5],
      env,
    );
    const second = start(
      [
        '-n',
        'second',
        '-a',
        '-c',
        first.address,
        '--input',
        await toneFile(1),
        '--record',
        path('heard1.wav'),
        '--seconds',
        3,
      ],
      env,
    );
    for (const { child } of [first, second]) child.stdin.end();
    expect(await Promise.all([first.exit, second.exit])).toEqual([0, 0]);
    expect(second.text).toMatch(/Nothing is played. To play sound, one of aplay/);
    expect(first.text).toMatch(/second \(127.0.0.1:\d+\) has joined.*has left/s);
    expect((await decodeAudio(path('heard1.wav'))).channelData[0].length).toBe(3 * 48000);
    expect((await decodeAudio(path('first.opus'))).channelData[0].length).toBe(5 * 48000);
    await expectHeard([1], [0, 1], 1);
    expect(readFileSync(path('.timbrel/call.log'), 'utf8')).toMatch(/^\S+Z second \S+ has joined/m);
  });

  test('ten that each know one other hear all in real time, an eleventh is refused, and a killed one disturbs nobody', async () => {
    const members = [await speaker(0, ['-a'])];
    for (let i = 1; i < 10; i++) members.push(await speaker(i, ['-a', '-c', members[i >> 1].address]));
    for (const handle of members)
      await expect.poll(async () => (await info(handle)).members, { timeout: 20_000 }).toBe(10);
    const extra = start([...QUIET, '-D', 'none', '--record', path('extra.wav'), '-c', members[3].address]);
    extra.child.stdin.end();
    expect([await extra.exit, extra.text]).toEqual([1, expect.stringMatching(/has its 10 members/)]);

    const [before, startedAt] = [await info(members[0]), performance.now()];
    await setTimeout(3000);
    members[9].child.kill('SIGKILL');
    const rest = members.slice(0, 9);
    await Promise.all(rest.map((handle) => handle.says(/m9 \S+ has timed out/)));
    const after = await info(members[0]);
    expect(Math.abs(20 * (after.frames - before.frames) - (performance.now() - startedAt))).toBeLessThan(300);
    await quit(...rest);
    await expectHeard(range(9), range(9), 8);
    const [samples] = (await decodeAudio(path('heard0.wav'))).channelData;
    expect(toneLevel(samples.subarray(-48000 * 8.5, -48000 * 7), 48000, hertzOf(9)).median).toBeGreaterThan(
      LEVEL / 2,
    );
  }, 120_000);

  test('calls are accepted and refused, and two conferences merge', async () => {
    const [a, c] = [await speaker(0), await speaker(2, ['-a'])];
    const b = await speaker(1, ['-c', a.address]);
    await a.says(/m1 \S+ is calling/);
    a.type('/n');
    await b.says(/has refused the call/);
    b.type(`/c ${b.address}`);
    await b.says(/is this program itself/);
    b.type(`/c ${a.address}`);
    await a.says(/is calling.*is calling/s);
    expect((await info(a)).members).toBe(1);
    a.type('/y m1');
    const d = await speaker(3, ['-c', c.address]);
    await Promise.all([b.says(/m0 \S+ has joined/), d.says(/m2 \S+ has joined/)]);
    b.type(`/c ${c.address}`);
    for (const handle of [a, b, c, d])
      await expect.poll(async () => (await info(handle)).members, { timeout: 10_000 }).toBe(4);
    d.type('/H');
    await a.says(/m3 \S+ has left/);
    await setTimeout(2500);
    expect((await info(d)).members).toBe(1);
    await quit(a, b, c, d);
    await expectHeard([0, 1, 2], [0, 1, 2], 1);
  });

  test('mute, gain, bitrate and recording change during a call', async () => {
    const a = await speaker(0, ['-a']);
    const sizes = [];
    const b = await speaker(1, [
      '-c',
      await relay(a, (bytes, fromCaller) => (fromCaller ? sizes.push(bytes.length) && [bytes] : [bytes])),
    ]);
    await b.says(/has joined/);
    const usualSize = () =>
      sizes
        .splice(0)
        .sort((x, y) => x - y)
        .at(-20);
    await setTimeout(1000);
    const before = usualSize();
    for (const line of ['/b 128k', '/g 6', '/G m0 -12']) b.type(line);
    await setTimeout(2000);
    expect(usualSize()).toBeGreaterThan(before + 100);
    await quit(b);
    const [other, own] = await levelsAt(1, [0, 1], 1);
    expect([other.median / LEVEL, own.median / LEVEL]).toEqual([
      expect.closeTo(0.25, 1),
      expect.closeTo(2, 1),
    ]);

    const c = await speaker(2, ['-c', a.address]);
    await c.says(/has joined/);
    c.type('/m');
    await expect.poll(async () => (await info(a)).text).toMatch(/muted/);
    a.type('/r');
    await a.says(/The recording is in/);
    await setTimeout(1500);
    a.type(`/r ${path('later.opus')}`);
    await setTimeout(1000);
    a.child.kill('SIGINT');
    expect(await a.exit).toBe(0);
    const [later] = (await decodeAudio(path('later.opus'))).channelData;
    expect([0, 2].map((tone) => toneLevel(later, 48000, hertzOf(tone)).median > LEVEL / 10)).toEqual([
      true,
      false,
    ]);
  });

  test('chat and voice get through a path that loses a fifth, and carry no control codes', async () => {
    const a = await speaker(0, ['-a', '-v', '-L', path('a.log')]);
    let count = 0;
    const address = await relay(a, (bytes) =>
      Math.imul(++count, 0x9e3779b1) >>> 0 < 2 ** 32 / 5 ? [] : [bytes],
    );
    const b = await speaker(1, ['-c', address, '-n', '\x1b[2Jb\r\n<m0> \u202e']);
    await b.says(/has joined/);
    const lines = [
      '\x1b]0;title\x07 \x9b31m \u202eflip',
      '//q',
      'caf\u00e9 \u{1f3b5}',
      ...range(9, (i) => `line ${i}`),
    ];
    for (const line of [...lines, 'x'.repeat(600)]) b.type(line);
    await a.says(/line 8/);
    await b.says(/may have 500 bytes/);
    expect(a.text.match(/(?<=^<_\[2Jb___m0___> ).*/gm)).toEqual([
      '\\u001b]0;title\\u0007 \\u009b31m \\u202eflip',
      '/q',
      ...lines.slice(2),
    ]);
    await setTimeout(4000);
    expect((await info(a)).text).toMatch(/loss [12]?\d\.\d % in and [1-9]/);
    await quit(a, b);
    for (const text of [a.text, readFileSync(path('a.log'), 'utf8')])
      expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    expect((await levelsAt(0, [1], 2))[0].median).toBeGreaterThan(LEVEL / 2);
  });

  test.skipIf(process.platform === 'win32').each([800, 2600])(
    'a member that is stopped for %i ms keeps its timestamps true, and both hear each other again',
    async (stoppedMs) => {
      const a = await speaker(0, ['-a', '--mode', 'clear']);
      /** For each packet of the stopped member: when it came, less the time that its timestamp gives. */
      const transits = [];
      let first;
      const address = await relay(a, (bytes, fromCaller) => {
        // In the clear mode, audio lies between a header of 15 bytes with a 0 after it, and a token of 16.
        if (fromCaller && bytes[0] === 0xc3 && bytes[15] === 0) {
          const { timestamp } = decodeRtpPacket(bytes.subarray(16, -16));
          first ??= timestamp;
          transits.push(performance.now() - ((timestamp - first) | 0) / 48);
        }
        return [bytes];
      });
      const b = await speaker(1, ['--mode', 'clear', '-c', address]);
      /** A busy machine only makes packets later, so the fastest one shows where the sender's clock stands. */
      async function fastestOf(count) {
        await expect.poll(() => transits.length, { timeout: 30_000 }).toBeGreaterThan(count);
        return Math.min(...transits.splice(0));
      }
      const before = await fastestOf(75);
      b.child.kill('SIGSTOP');
      await setTimeout(stoppedMs);
      transits.length = 0;
      b.child.kill('SIGCONT');
      expect(Math.abs((await fastestOf(200)) - before)).toBeLessThan(stoppedMs / 4);
      await quit(a, b);
      // These two seconds begin well within the ten for which a jitter buffer remembers.
      for (const [listener, tone] of [
        [0, 1],
        [1, 0],
      ])
        expect((await levelsAt(listener, [tone], 2))[0].median).toBeGreaterThan(LEVEL / 2);
    },
  );
});

describe('its protection', () => {
  test.each([
    ['secure', [], false],
    ['psk', ['--key', 'open sesame'], false],
    ['clear', ['--mode', 'clear'], true],
  ])(
    'in the mode %s, the wire shows the words only if that was asked for',
    async (mode, flags, isReadable) => {
      const a = await speaker(0, ['-a', ...flags]);
      const wire = [];
      const b = await speaker(1, [
        '-n',
        'Rumpelstiltskin',
        ...flags,
        '-c',
        await relay(a, (bytes) => [wire[wire.push(bytes) - 1]]),
      ]);
      await b.says(/has joined/);
      b.type('a secret');
      await a.says(/> a secret/);
      expect(['a secret', 'Rumpelstiltskin'].map((text) => Buffer.concat(wire).includes(text))).toEqual([
        isReadable,
        isReadable,
      ]);
      const [left, right] = [await info(a), await info(b)].map(({ text }) =>
        /mode (\w+).*(fingerprint .{29}|not encrypted)/s.exec(text).slice(1),
      );
      expect([left[0], left[1]]).toEqual([mode, right[1]]);
    },
  );

  test('a wrong key, no key and the clear mode stay outside, and the key reaches no log', async () => {
    writeFileSync(path('key'), 'open sesame\r\n');
    const a = await speaker(0, ['-a', '--key-file', path('key')]);
    const strangers = [['--key', 'open barley'], [], ['--mode', 'clear']].map((flags, i) =>
      start([...QUIET, '--input', path('0.wav'), '-n', `stranger${i}`, '-c', a.address, ...flags]),
    );
    for (const { child } of strangers) child.stdin.end();
    const b = await speaker(1, ['-c', a.address], { TIMBREL_CALL_KEY: 'open sesame' });
    const c = await speaker(2);
    for (const line of ['/xopen sesame', '/x open sesame', `/c ${a.address}`]) c.type(line);
    await Promise.all([b, c].map((handle) => handle.says(/m0 \S+ has joined/)));
    for (const { exit } of strangers) expect(await exit).toBe(1);
    expect(strangers[0].text).toMatch(/does not answer/);
    c.type('/e clear');
    await c.says(/cannot change during a call/);
    expect(a.text).not.toMatch(/stranger/);
    expect(c.text + readFileSync(path('.timbrel/call.log'), 'utf8')).not.toMatch(/sesame/);
  });

  test.skipIf(missing('/proc/self/status'))(
    'replayed, altered and random datagrams are dropped, in bounded memory',
    async () => {
      const a = await speaker(0, ['-a']);
      const seen = [];
      const address = await relay(a, (bytes, fromCaller) => {
        if (!fromCaller) return [bytes];
        seen.push(bytes);
        const altered = Buffer.from(bytes);
        altered[seen.length % altered.length] ^= 1 << (seen.length % 8);
        return bytes[0] === 0xc3 ? [altered, bytes.subarray(0, -1), bytes, bytes] : [bytes];
      });
      const b = await speaker(1, ['-c', address]);
      await b.says(/has joined/);
      b.type('only once');
      await a.says(/only once/);
      const sockets = await Promise.all(range(24, udpSocket));
      const memory = () =>
        Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${a.child.pid}/status`, 'utf8'))[1]) / 1000;
      async function flood(rounds) {
        for (let round = 0; round < rounds; round++) {
          for (const [i, socket] of sockets.entries()) {
            const hello = Buffer.concat([seen[0].subarray(0, 1), randomBytes(8), seen[0].subarray(9)]);
            const junk = randomBytes((round * 37 + i) % 1500);
            socket.send(
              [seen[(round + i) % seen.length], hello, junk, Buffer.concat([seen[0].subarray(0, 1), junk])][
                (round + i) % 4
              ],
              a.port,
              '127.0.0.1',
            );
          }
          await setTimeout(4);
        }
      }
      await flood(600);
      const before = memory();
      await flood(1200);
      expect(memory() - before).toBeLessThan(25);
      expect(await info(a)).toMatchObject({
        members: 2,
        dropped: expect.toSatisfy((count) => count > 30_000),
      });
      await quit(a, b);
      expect(a.text.match(/only once|has joined|is calling/g)).toEqual(['has joined', 'only once']);
      await expectHeard([0], [1], 4);
    },
  );
});

describe('its surroundings', () => {
  test('STUN asks only the server that is named, and the configuration gives way to flags', async () => {
    const server = await udpSocket();
    const requests = [];
    server.on('message', (request, { port }) => {
      // The address of RFC 5769, section 2.2.
      const attribute = Buffer.from('002000080001a147e112a643', 'hex');
      requests.push(request.toString('hex', 0, 8));
      server.send(Buffer.concat([Buffer.of(1, 1, 0, 12), request.subarray(4), attribute]), port, '127.0.0.1');
    });
    writeFileSync(
      path('my.conf'),
      `\ufeff# mine\r\nNick = "stored"\r\nbitrate=24k\r\n\r\nstun = 127.0.0.1:${server.address().port}\r\nplayback = none\r\naccept = yes`,
    );
    const silent = await member('flag', ['--config', path('my.conf'), '-S']);
    expect((await info(silent)).text).toMatch(/flag on port .* 24000 bit/);
    expect(requests).toEqual([]);
    await start(['--config', path('my.conf')]).says(/stored listens.*public address is 192.0.2.1:32853/s);
    expect(requests).toEqual(['000100002112a442']);
  });

  test("sound goes through the system's programs, and through pipes", async () => {
    mkdirSync(path('bin'));
    writeFileSync(path('microphone.raw'), toInt16(sine(48000, hertzOf(0), 960, LEVEL)));
    const programs = {
      arecord: `const f = require('fs').readFileSync('${path('microphone.raw')}'); setInterval(() => process.stdout.write(f), 20);`,
      aplay: `require('fs').writeFileSync('${path('args')}', process.argv.join(' ')); process.stdin.pipe(require('fs').createWriteStream('${path('speakers.raw')}'));`,
    };
    for (const [name, code] of Object.entries(programs)) {
      writeFileSync(path('bin', name), `#!${process.execPath}\n${code}`);
      chmodSync(path('bin', name), 0o755);
    }
    const a = await member('a', ['-a', '-d', 'plughw:1,0'], { PATH: path('bin') });
    const b = start([
      '-c',
      a.address,
      '--input',
      '-',
      '--raw',
      's16le:16000:1',
      '--output',
      path('piped.raw'),
      '--seconds',
      4,
    ]);
    b.child.stdin.write(Buffer.from(toInt16(sine(16000, hertzOf(1), 16000 * 9, LEVEL)).buffer));
    expect(await b.exit).toBe(0);
    await quit(a);
    const levelIn = (name, tone) =>
      toneLevel(
        asArray(Int16Array, readFileSync(path(name))).subarray(-120_000, -24_000),
        48000,
        hertzOf(tone),
      ).median / 32768;
    expect(
      [levelIn('speakers.raw', 1), levelIn('piped.raw', 0), levelIn('speakers.raw', 0)].map(
        (level) => level > LEVEL / 2,
      ),
    ).toEqual([true, true, false]);
    expect(readFileSync(path('args'), 'utf8')).toMatch(/S16_LE -r 48000 -c 1 .*--device=plughw:1,0/);
  });

  test.skipIf(missing('aplay'))("ALSA's own programs take our flags, and name a missing device", async () => {
    const working = start(['-d', 'null', '--seconds', 1]);
    expect([await working.exit, working.text]).toEqual([0, expect.not.stringMatching(/warning/)]);
    const failing = start(['-d', 'hw:9,9', '--record', path('kept.wav')]);
    expect([await failing.exit, failing.text]).toEqual([
      1,
      expect.stringMatching(/Could not (play|record) on hw:9,9 .* Name a device/),
    ]);
    expect(existsSync(path('kept.wav'))).toBe(true);
  });

  test.each([
    [[], 1, /has to be installed. Name a device/],
    [['--input', path('absent.wav')], 1, /absent.wav: no such file/],
    [[...QUIET, '--record', path('x.mp3')], 2, /\.opus or \.wav/],
    [['--mode', 'psk'], 2, /needs a key/],
    [['-c', 'a b'], 2, /HOST:PORT/],
    [['-b', 100], 2, /6000/],
  ])('%j ends with a message', async (flags, status, message) => {
    const handle = start(flags, { PATH: path('nothing') });
    expect([await handle.exit, handle.text]).toEqual([status, expect.stringMatching(message)]);
  });

  test.skipIf(missing('script'))(
    'the terminal view shows members, meters and loss, and leaves the terminal as it was',
    async () => {
      const a = await speaker(0, ['-a']);
      const command = `stty rows 20 cols 70; "${process.execPath}" "${BIN}" call --bind 127.0.0.1 -p 0 -n me -d none -c ${a.address}`;
      const view = launch('script', ['-qec', command, '/dev/null'], {
        env: { ...ENV, TERM: 'xterm', NO_COLOR: '' },
      });
      await view.says(/\[#{5,}[ |]+] loss 0.0 % +m0/);
      a.type('\x1b]0;title\x07');
      await view.says(/<m0> \\u001b]0;title\\u0007/);
      view.child.stdin.write('hellp\x7fo\r\x1b[15~');
      await Promise.all([a.says(/<me> hello/), view.says(/SEC .*MUTE/)]);
      view.child.stdin.write('\x03');
      expect(await view.exit).toBe(0);
      expect(view.text).not.toContain('\x1b]');
      expect(view.text.endsWith('\x1b[?7h\x1b[?1049l')).toBe(true);
      await a.says(/me \S+ has left/);
    },
  );
});
