import { encodeAudio } from 'timbrel';
import { createPlayer } from 'timbrel/web';
import { audio, probe } from './probe.js';

/** Plays a file to its end, and gives the position there. */
async function play(scriptsUrl) {
  const { promise, resolve } = Promise.withResolvers();
  const player = await createPlayer(await encodeAudio(audio(), { format: 'vorbis' }), {
    onEnd: resolve,
    scriptsUrl,
  });
  await player.play();
  await promise;
  await player.close();
  return player.positionSeconds.toFixed(2);
}

const inWorker = () =>
  new Promise((resolve, reject) => {
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(`worker: ${message}`));
  });

async function inWorklet(url) {
  const context = new OfflineAudioContext(1, 128, 48000);
  await context.audioWorklet.addModule(url);
  const node = new AudioWorkletNode(context, 'probe');
  node.connect(context.destination);
  context.startRendering();
  return new Promise((resolve) => {
    node.port.onmessage = ({ data }) => resolve(data);
  });
}

/** Runs the parts that the page's query names, and shows their results as JSON. */
export async function run() {
  for (const name of ['AudioEncoder', 'AudioDecoder', 'AudioData']) delete globalThis[name];
  const parts = { page: probe, worker: inWorker, worklet: inWorklet, player: play };
  const results = {};
  for (const [name, value] of new URLSearchParams(location.search))
    results[name] = await parts[name](value || undefined).catch(String);
  const body = JSON.stringify(results);
  document.body.append(Object.assign(document.createElement('output'), { textContent: body }));
  return body;
}
