// Decodes a little ahead of what is heard. The page does the reading, as only it can hold every kind of source.

import { CodecError, messageOf } from '../../../bindings/error.js';
import type { Conversion } from '../../core/codec.js';
import type { Link } from '../../core/demuxer.js';
import { run } from '../../core/task.js';
import { checkDecodeOptions } from '../../pipeline/decode-options.js';
import { ALL_READERS } from '../../pipeline/detect.js';
import { audioInfo } from '../../pipeline/info.js';
import { openFile } from '../../pipeline/open-track.js';
import { AudioReader } from '../../pipeline/reader.js';
import type { Track } from '../../pipeline/track.js';
import { type Endpoint, link } from '../link.js';
import type { Decoded, Played, PlayerPage, PlayerWorker } from '../protocol.js';

const AHEAD_SECONDS = 3;
/** The layouts that Web Audio knows. Others are mixed to stereo here. */
const LAYOUTS = [1, 2, 4, 6];

let reader: AudioReader;
let speaker: MessagePort;
let aheadFrames = 0;
let [turn, heard, warned] = [0, 0, 0];
let wake = () => {};

function send(message: Decoded): void {
  const buffers = message.planes === 'end' ? [] : message.planes.map(({ buffer }) => buffer as ArrayBuffer);
  speaker.postMessage(message, buffers);
}

/** Runs until the audio ends, or another turn starts. What was decoded before a failure is still played. */
async function feed(own: number): Promise<void> {
  try {
    while (own === turn) {
      if (reader.position - heard > aheadFrames) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        continue;
      }
      const chunk = await reader.read();
      while (warned < reader.warnings.length) void page.call('warned', reader.warnings[warned++]);
      if (own !== turn) return;
      send({ turn, position: chunk?.position ?? 0, planes: chunk?.channelData ?? 'end' });
      if (!chunk) return;
    }
  } catch (error) {
    if (own === turn) send({ turn, position: 0, planes: 'end' });
    void page.call('failed', error instanceof CodecError ? error.code : 'internal', messageOf(error));
  }
}

const worker: PlayerWorker = {
  async open(audio, { size, sequential, remote }, options) {
    options = checkDecodeOptions(options);
    const { sampleRate = 48000 } = options;
    let links: readonly Link[] = [];
    function convert(track: Track): Conversion {
      ({ links } = track);
      const most = Math.max(...links.slice(0, 1024).map(({ channels }) => channels));
      return { sampleRate, channels: LAYOUTS.includes(most) ? most : 2 };
    }
    const source = {
      size,
      sequential,
      remote,
      read: (offset: number, length: number) => page.call('read', offset, length),
    };
    reader = new AudioReader(await run(openFile(source, ALL_READERS, { options, measures: true, convert })));
    [speaker, aheadFrames] = [audio, AHEAD_SECONDS * sampleRate];
    audio.onmessage = ({ data }: MessageEvent<Played>) => {
      if (data.turn === turn) heard = data.position;
      wake();
    };
    void feed(turn);
    return {
      info: audioInfo(links, reader.info.tracks),
      channels: reader.info.channels,
      seekable: reader.seekable,
    };
  },
  async seek(next, position) {
    [turn, heard] = [next, position];
    wake();
    send({ turn, position, planes: [] });
    await reader.seek(position);
    void feed(next);
  },
};
const page = link<PlayerPage>(self as unknown as Endpoint, worker);
