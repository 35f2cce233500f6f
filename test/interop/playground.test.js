import { statSync } from 'node:fs';
import { encodeAudio } from 'timbrel';
import { createFrame, createVideoWriter } from 'timbrel/theora';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../bench/hosts/browsers.mjs';
import { music } from '../support/audio.js';
import { ROOT, scratchFolder } from '../support/cli.js';
import { fakeMicrophone } from '../support/microphone.js';
import { startUntil } from '../support/packed.js';
import { ffmpegSamples, missing } from '../support/peers.js';

const path = scratchFolder();
const MARKUP = '<img src=x onerror="document.title=1"><b>bold</b>';

describe.skipIf(missing('chromium', 'ffmpeg'))('the playground', () => {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium(...fakeMicrophone(path('tune.wav')));
  });
  afterAll(() => browser.close());

  async function visit(width = 1100) {
    const { match } = await startUntil(/http:\S+\//, process.execPath, ['playground/serve.mjs'], {
      cwd: ROOT,
    });
    const tab = await browser.newPage({ viewport: { width, height: 800 } });
    const errors = [];
    tab.on('pageerror', (error) => errors.push(error));
    onTestFinished(() => tab.close().then(() => expect(errors).toEqual([])));
    await tab.addInitScript(() => {
      window.volumes = [];
      window.GainNode = new Proxy(GainNode, {
        construct: (Node, args) => window.volumes[window.volumes.push(new Node(...args)) - 1],
      });
    });
    await tab.goto(match);
    return tab;
  }
  const coded = (tab, name) => tab.waitForSelector(`#status:has-text("coded as ${name}.")`);

  test('a dropped file goes through each codec, on a narrow screen, and its name and tags stay text', async () => {
    const tab = await visit(320);
    const file = await encodeAudio(music(44100, 2, 3), {
      format: 'vorbis',
      tags: { TITLE: MARKUP, COMMENT: 'x'.repeat(300) },
    });
    await tab.evaluate(
      ([bytes, name]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      [[...file], `${MARKUP}.ogg`],
    );
    await coded(tab, 'Opus');
    expect(await tab.textContent('#tags')).toContain(MARKUP);
    expect(await tab.textContent('#status')).toContain(MARKUP);
    expect(
      await tab.evaluate(() => [document.querySelector('img, b'), document.documentElement.scrollWidth]),
    ).toEqual([null, 320]);
    const pictures = await tab.$$eval('#result canvas', (views) => views.map((view) => view.toDataURL()));
    expect(new Set(pictures.filter(({ length }) => length > 50_000)).size).toBe(2);

    for (const name of (await tab.locator('#codec option').allTextContents()).reverse()) {
      await tab.selectOption('#codec', { label: name });
      await coded(tab, name);
      const [kilobits, bytes] = name === 'QCELP' ? ['6.2', 2700] : ['64', 48000];
      await tab.selectOption('#bitrate', kilobits);
      await coded(tab, name);
      const [download] = await Promise.all([tab.waitForEvent('download'), tab.click('text=Download')]);
      await download.saveAs(path('saved'));
      const { size } = statSync(path('saved'));
      expect(await tab.textContent('#figures')).toContain(`${size.toLocaleString('en')} bytes`);
      expect(size / bytes).toBeCloseTo(1, 0);
    }
    expect(ffmpegSamples(path('saved')).length).toBe(2 * 3 * 48000);
  });

  test('the keyboard alone records, plays and switches sides', async () => {
    const tab = await visit();
    const press = async (...keys) => {
      for (const key of keys) await tab.keyboard.press(key);
    };
    const volumes = () => tab.evaluate(() => window.volumes.map(({ gain }) => Math.round(gain.value)));
    await press('Tab', 'Tab', 'Enter');
    await tab.waitForFunction(() => document.querySelector('meter').value > 0.01);
    await tab.waitForTimeout(1000);
    await press('Enter');
    await coded(tab, 'Opus');
    await press('Tab', 'Tab', 'Tab', 'Tab', 'Space');
    await tab.waitForFunction(() => document.querySelector('#position').valueAsNumber > 0.2);
    expect(await volumes()).toEqual([0, 1]);
    await press('Tab', 'ArrowLeft');
    await expect.poll(volumes, { timeout: 10_000 }).toEqual([1, 0]);
  });

  /** Six seconds in which both the brightness and the pitch tell the time. */
  async function clockFilm(hasSound) {
    const pitch = Float32Array.from(
      { length: 6 * 48000 },
      (_, i) => Math.sin(2 * Math.PI * 1000 * (i / 48000 + (i / 48000) ** 2 / 2)) / 2,
    );
    const audio = hasSound ? { sampleRate: 48000, channelData: [pitch] } : undefined;
    const format = { width: 64, height: 48 };
    const writer = await createVideoWriter({
      ...format,
      frameRate: 25,
      quality: 10,
      audio,
      tags: { TITLE: MARKUP },
    });
    for (let i = 0; i < 150; i++)
      await writer.write(createFrame(format, new Uint8Array(4608).fill(128).fill(40 + i, 0, 3072)));
    return { name: 'clock.ogv', mimeType: 'video/ogg', buffer: Buffer.from(await writer.end()) };
  }

  /** The times that the canvas shows, and that the speakers get. */
  const times = (tab) =>
    tab.evaluate(() => {
      const [grey] = document.querySelector('#screen').getContext('2d').getImageData(9, 9, 1, 1).data;
      const seen = ((grey * 219) / 255 - 24) / 25;
      const [volume] = window.volumes;
      if (!volume) return { seen };
      window.analyser ??= volume.connect(
        new AnalyserNode(volume.context, { fftSize: 1024, smoothingTimeConstant: 0 }),
      );
      const levels = new Float32Array(512);
      window.analyser.getFloatFrequencyData(levels);
      const hertz = (levels.indexOf(Math.max(...levels)) * volume.context.sampleRate) / 1024;
      return { seen, heard: hertz / 1000 - 1 - volume.context.outputLatency };
    });
  const slide = (tab, seconds) =>
    tab.$eval(
      '#film-position',
      (slider, value) => Object.assign(slider, { value }).dispatchEvent(new Event('input')),
      seconds,
    );

  test('a video plays with its sound in step, also after a seek', async () => {
    const tab = await visit(320);
    await tab.setInputFiles('#file', await clockFilm(true));
    await tab.waitForSelector('#status:has-text("clock.ogv, a video.")');
    expect(await tab.textContent('#film-figures')).toContain(MARKUP);
    expect(await tab.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    await tab.click('#film-play');
    for (const start of [0, 4, 1]) {
      await slide(tab, start);
      await expect
        .poll(async () => Math.abs((await times(tab)).heard - start - 0.5), { timeout: 10_000, interval: 20 })
        .toBeLessThan(0.3);
      const lags = [];
      for (let i = 0; i < 9; i++) {
        const { seen, heard } = await times(tab);
        lags.push(Math.abs(seen - heard));
        await tab.waitForTimeout(50);
      }
      expect(lags.sort((a, b) => a - b)[4]).toBeLessThan(0.1);
    }
    await tab.click('#film-play');
    await slide(tab, 2.01);
    await expect.poll(async () => Math.round(25 * (await times(tab)).seen)).toBe(50);
  });

  test('a silent video plays to its end, and audio can follow it', async () => {
    const tab = await visit();
    await tab.setInputFiles('#file', await clockFilm(false));
    await tab.waitForSelector('#film-figures:has-text("none that can be played")');
    await slide(tab, 5);
    await tab.click('#film-play');
    await expect.poll(async () => Math.round(25 * (await times(tab)).seen), { timeout: 10_000 }).toBe(149);
    await tab.waitForSelector('#film-play:has-text("Play")');
    await tab.click('#sample');
    await coded(tab, 'Opus');
    expect(await tab.isVisible('#film')).toBe(false);
  });

  test('a file that is no audio is refused in words, and the page goes on to run the benchmark', async () => {
    const tab = await visit();
    await tab.setInputFiles('#file', {
      name: 'song.mp3',
      mimeType: 'audio/mpeg',
      buffer: Buffer.from('\xff\xfb\x90\x64'.padEnd(4000, '\0'), 'latin1'),
    });
    expect(await tab.textContent('#error:not(:empty)')).toMatch(/MP3/);
    await tab.click('text=Run the benchmark');
    await tab.waitForSelector('text=The benchmark is done', { timeout: 100_000 });
    const rows = await tab.locator('#speed-rows tr').allTextContents();
    expect(rows.filter((row) => /kbit\/s[1-9]\d*×[1-9]\d*×$/.test(row)).length).toBe(
      await tab.locator('#codec option').count(),
    );
  });
});
