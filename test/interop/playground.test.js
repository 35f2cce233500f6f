import { statSync } from 'node:fs';
import { encodeAudio } from 'timbrel';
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
    const pictures = await tab.$$eval('canvas', (views) => views.map((view) => view.toDataURL()));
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
