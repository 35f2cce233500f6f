import { type Recorder, startRecording, toAudioBuffer } from 'timbrel/web';
import { inBackground } from './background.js';
import { CODECS, type Format } from './codecs.js';
import type { Comparison } from './jobs.js';
import { Listening } from './listening.js';
import { element, fillList, guarded, page, showPicture } from './page.js';
import { closeVideo, showVideo } from './screening.js';

interface Source {
  readonly name: string;
  readonly blob?: Blob;
}

const listening = new Listening();
const chosenFormat = () => page.codec.value as Format;
const times = (speed: number) => `${Math.round(speed)}\u00d7`;
let shown: Source | undefined;
let wanted: Source | undefined;
let running = new AbortController();
let recorder: Promise<Recorder> | undefined;

function show(
  source: Source,
  format: Format,
  { before, after, file, tags, warnings, encoding, decoding }: Comparison,
): void {
  const buffers = [before, after].map(toAudioBuffer);
  const [{ duration, length, numberOfChannels }] = buffers;
  listening.load(buffers, source === shown ? undefined : 0);
  shown = source;
  page.position.max = String(duration);
  for (const [side, { picture }] of [before, after].entries()) showPicture(page.views[side], picture);
  fillList(page.figures, {
    Audio: `${duration.toFixed(1)} s, ${numberOfChannels === 1 ? 'mono' : 'stereo'}`,
    Size: `${file.length.toLocaleString('en')} bytes`,
    Bitrate: `${(file.length / duration / 125).toFixed(1)} kbit/s`,
    'Of 16-bit PCM': `${((50 * file.length) / length / numberOfChannels).toFixed(1)} %`,
    'Encoding, with start-up': `${times(encoding)} real time`,
    'Decoding, with start-up': `${times(decoding)} real time`,
  });
  fillList(page.tags, tags);
  URL.revokeObjectURL(page.download.href);
  page.download.href = URL.createObjectURL(new Blob([file]));
  page.download.download = `${source.name.replace(/\.\w+$/, '')}.${CODECS[format].extension}`;
  page.status.textContent = [`${source.name}, coded as ${CODECS[format].name}.`, ...warnings].join(' ');
  page.result.hidden = false;
}

const compare = guarded(async (source: Source | undefined) => {
  if (!source) return;
  running.abort();
  running = new AbortController();
  wanted = source;
  await closeVideo();
  const format = chosenFormat();
  page.status.textContent = `Coding ${source.name}\u2026`;
  show(
    source,
    format,
    await inBackground(running.signal, 'compare', source.blob, format, Number(page.bitrate.value)),
  );
});

const open = guarded(async (file: File | undefined) => {
  if (!file) return;
  if (!(await showVideo(file))) return compare({ name: file.name, blob: file });
  running.abort();
  listening.pause();
  wanted = undefined;
  page.play.textContent = 'Play';
  page.result.hidden = true;
});

function listBitrates(): void {
  const { bitrates, usual } = CODECS[chosenFormat()];
  page.bitrate.replaceChildren(
    ...bitrates.map((value) => new Option(`${value}`, `${value}`, false, value === usual)),
  );
}

async function record(): Promise<void> {
  if (recorder) return void (await recorder).stop();
  const onLevel = (value: number) => Object.assign(page.level, { value, hidden: false });
  // So high a bitrate is as good as the microphone's own signal.
  recorder = startRecording({ bitrate: 256_000, onLevel });
  try {
    const { finished } = await recorder;
    page.record.textContent = 'Stop';
    page.status.textContent = 'Recording\u2026';
    compare({ name: 'recording', blob: await finished });
  } finally {
    recorder = undefined;
    page.record.textContent = 'Record';
    page.level.hidden = true;
  }
}

async function benchmark(): Promise<void> {
  if (page.benchmark.ariaDisabled) return;
  page.benchmark.ariaDisabled = 'true';
  page.speeds.hidden = false;
  page.speedRows.replaceChildren();
  try {
    for (const [format, { name, usual }] of Object.entries(CODECS)) {
      page.status.textContent = `Timing ${name}\u2026`;
      const { encoding, decoding } = await inBackground(undefined, 'benchmark', format as Format);
      const cells = [
        `${name}, ${format === 'qcp' ? usual : 2 * usual} kbit/s`,
        times(encoding),
        times(decoding),
      ];
      page.speedRows.append(element('tr', ...cells.map((text) => element('td', text))));
    }
    page.status.textContent = 'The benchmark is done.';
  } finally {
    page.benchmark.ariaDisabled = null;
  }
}

page.codec.append(...Object.entries(CODECS).map(([format, { name }]) => new Option(name, format)));
listBitrates();
page.codec.onchange = () => listBitrates() ?? compare(wanted);
page.bitrate.onchange = () => compare(wanted);
page.file.onchange = () => open(page.file.files?.[0]);
page.sample.onclick = () => compare({ name: 'sample' });
page.record.onclick = guarded(record);
page.benchmark.onclick = guarded(benchmark);
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    if (type === 'drop') open(event.dataTransfer?.files[0]);
  });
}

page.play.onclick = () => {
  if (listening.playing) listening.pause();
  else listening.play();
  page.play.textContent = listening.playing ? 'Pause' : 'Play';
};
for (const [side, input] of page.sides.entries()) input.onchange = () => listening.hear(side);
page.position.oninput = () => listening.seek(page.position.valueAsNumber);
setInterval(() => {
  page.position.valueAsNumber = listening.positionSeconds;
}, 100);
