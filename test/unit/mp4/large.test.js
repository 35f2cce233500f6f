// What a large MP4 file costs: the bytes and requests for the sound of a video, and the memory of a long one.

import { writeFileSync } from 'node:fs';
import { decodeAudio, openAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { inNewProcess, scratchFolder } from '../../support/cli.js';
import { aacTrack, box, countingTrack, mp4File, SILENT_AAC } from '../../support/mp4.js';
import { sendFile, serveAndLog, withRanges } from '../../support/server.js';
import { expectSame, range } from '../../support/signals.js';

const path = scratchFolder();

describe('the sound of a video over HTTP', () => {
  const sound = countingTrack(80_000);
  const expected = decodeAudio(mp4File([sound])).then(({ channelData }) => channelData[0]);

  /** A film whose sound comes in so many chunks, with a picture before each. Its video has a table of 1 MB. */
  function film(chunks, pictureBytes, options) {
    const picture = Buffer.alloc(pictureBytes);
    const tables = { ctts: box('ctts', Buffer.alloc(1e6)) };
    const video = { handler: 'vide', entry: box('avc1'), timescale: 25, durations: 1, perChunk: 1, tables };
    return mp4File(
      [
        { ...video, samples: range(chunks, () => picture) },
        { ...sound, perChunk: 800 / chunks },
      ],
      options,
    );
  }

  async function serveCounted(file) {
    const handle = withRanges(file);
    return { handle, url: await serveAndLog(handle) };
  }

  test.each([
    [20, 1_000_000, { moovLast: true }],
    [200, 100_000, {}],
  ])('in %i chunks between pictures of %i bytes is fetched alone', async (chunks, pictureBytes, options) => {
    const { url, handle } = await serveCounted(film(chunks, pictureBytes, options));
    expectSame((await decodeAudio(url)).channelData[0], await expected);
    // The sound takes 160 kB of the 21 MB.
    expect(handle.sent).toBeLessThan(300_000);
    expect(url.requests.length).toBeLessThanOrEqual(chunks + 5);
  });

  test('between small pictures is read through in a few requests', async () => {
    const { url } = await serveCounted(film(400, 10_000));
    expectSame((await decodeAudio(url)).channelData[0], await expected);
    expect(url.requests.length).toBeLessThan(20);
  });

  test('is sought in without fetching what lies between', async () => {
    const { url, handle } = await serveCounted(film(200, 100_000));
    const reader = await openAudio(url);
    await reader.seek(70_000);
    expectSame((await reader.read(500)).channelData[0], (await expected).subarray(70_000, 70_500));
    expect(handle.sent).toBeLessThan(80_000);
    await reader.close();
  });

  test('comes whole from a server that takes one request at a time', async () => {
    const file = film(20, 100_000);
    let isBusy = false;
    const url = await serveAndLog((request, response) => {
      if (isBusy) return response.writeHead(503).end();
      isBusy = true;
      setTimeout(() => {
        isBusy = false;
        sendFile(request, response, file);
      }, 5);
    });
    expectSame((await decodeAudio(url)).channelData[0], await expected);
  });
});

test('ten hours take a few bytes for each packet', () => {
  // At 44.1 kHz, ten hours of AAC have so many packets.
  const count = 1_550_000;
  const perChunk = 20;
  const tables = (start) => ({
    stts: box('stts', 0, 1, [count, 1024]),
    stsz: box('stsz', 0, 0, count, Buffer.alloc(4 * count, Buffer.of(0, 0, 0, SILENT_AAC.length))),
    stco: box(
      'stco',
      0,
      count / perChunk,
      range(count / perChunk, (i) => start + i * perChunk * SILENT_AAC.length),
    ),
  });
  const samples = [Buffer.alloc(count * SILENT_AAC.length, SILENT_AAC)];
  writeFileSync(
    path('long.m4b'),
    mp4File([{ ...aacTrack(1), samples, perChunk, tables: tables(28), edits: [[128 * (count - 1), 1024]] }], {
      moovLast: true,
    }),
  );
  writeFileSync(path('short.m4b'), mp4File([aacTrack(20)]));
  const { length, bytes } = inNewProcess(
    `import { openAudio } from 'timbrel';
    const used = async () => {
      for (let i = 0; i < 3; i++) { gc(); await new Promise((resolve) => setTimeout(resolve, 5)); }
      return process.memoryUsage().arrayBuffers + process.memoryUsage().heapUsed;
    };
    await (await openAudio(${JSON.stringify(path('short.m4b'))})).read();
    const before = await used();
    const reader = await openAudio(${JSON.stringify(path('long.m4b'))});
    await reader.seek(reader.info.length - 5000);
    await reader.read();
    const bytes = (await used()) - before;
    console.log(JSON.stringify({ length: reader.info.length, bytes }));`,
    '--expose-gc',
  );
  expect(length).toBe(1024 * (count - 1));
  expect(bytes).toBeLessThan(4 * count);
});
