// Runs in Chromium: uses timbrel/web as a page would. Bytes travel as base64.

import { decodeAudio, encodeAudio } from 'timbrel';
import { createPlayer, startRecording, toAudioBuffer } from 'timbrel/web';

const constraints = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const toText = async (...parts) => new Uint8Array(await new Blob(parts).arrayBuffer()).toBase64();
const outcome = (promise) =>
  promise.then(
    () => 'fine',
    ({ code, name, message }) => `${typeof code === 'string' ? code : name}: ${message}`,
  );

async function until(condition) {
  while (!condition()) await sleep(10);
}

export async function record(options) {
  const [chunks, levels] = [[], []];
  const compile = WebAssembly.Module;
  let compiled = 0;
  WebAssembly.Module = new Proxy(compile, { construct: (_, args) => ++compiled && new compile(...args) });
  const recorder = await startRecording({
    ...options,
    constraints,
    onChunk: (chunk) => chunks.push(chunk),
    onLevel: (level) => levels.push(level),
  });
  await until(() => recorder.durationSeconds >= 1.5);
  const liveChunks = chunks.length;
  recorder.pause();
  await sleep(400);
  const [pausedAt, levelCount] = [recorder.durationSeconds, levels.length];
  await until(() => levels.length > levelCount + 10);
  const pause = {
    state: recorder.state,
    grown: recorder.durationSeconds - pausedAt,
    peak: Math.max(...levels.slice(levelCount)),
  };
  recorder.resume();
  await until(() => recorder.durationSeconds >= pausedAt + 0.5);
  const blob = await recorder.stop();
  WebAssembly.Module = compile;
  const { state, durationSeconds } = recorder;
  return {
    file: await toText(blob),
    live: await toText(...chunks),
    type: blob.type,
    liveChunks,
    pause,
    state,
    durationSeconds,
    compiled,
  };
}

/** Starts and stops in every way, and returns the states of the microphone's tracks. */
export async function cycle(count) {
  const tracks = [];
  const { mediaDevices } = navigator;
  const ask = mediaDevices.getUserMedia.bind(mediaDevices);
  mediaDevices.getUserMedia = (wish) =>
    ask(wish).then((stream) => tracks.push(...stream.getTracks()) && stream);
  const file = await encodeAudio(ramp(1), { format: 'wav' });
  for (let i = 0; i < count; i++) {
    const controller = new AbortController();
    const recorder = await startRecording({ format: i % 2 ? 'lc3' : 'opus', signal: controller.signal });
    if (i % 10 === 9) controller.abort();
    await recorder.stop().catch(() => {});
    if (i % 10 === 0) await (await createPlayer(file)).close();
  }
  delete mediaDevices.getUserMedia;
  return tracks.map(({ readyState }) => readyState);
}

/** Each sample is a hundredth of its time in seconds. */
const ramp = (seconds) => ({
  sampleRate: 48000,
  channelData: [Float32Array.from({ length: 48000 * seconds }, (_, i) => i / 4_800_000)],
});

export async function playAndSeek() {
  const context = new AudioContext({ sampleRate: 48000 });
  const destination = new AnalyserNode(context, { fftSize: 32 });
  destination.connect(context.destination);
  const samples = new Float32Array(32);
  const heard = () => destination.getFloatTimeDomainData(samples) ?? 100 * samples[31];
  const file = await encodeAudio(ramp(90), { format: 'wav', bits: 'f32' });
  let [bytesRead, ends] = [0, 0];
  const read = (offset, length) => {
    bytesRead += Math.min(length, file.length - offset);
    return file.subarray(offset, offset + length);
  };
  const player = await createPlayer({ size: file.length, read }, { destination, onEnd: () => ends++ });
  const log = { opened: [player.state, player.seekable, player.info.durationSeconds] };
  await player.play();
  await until(() => player.positionSeconds > 0.3);
  log.start = heard();
  await player.seek(60);
  await until(() => player.positionSeconds > 60.3);
  log.sought = heard();
  player.pause();
  await sleep(300);
  const pausedAt = player.positionSeconds;
  await sleep(200);
  log.paused = [heard(), player.positionSeconds - pausedAt];
  await player.seek(89.7);
  await player.play();
  await until(() => ends > 0);
  log.ended = [player.state, player.positionSeconds];
  await player.play();
  await until(() => player.positionSeconds > 0.3);
  log.again = heard();
  await player.close();
  await context.close();
  return { ...log, shareRead: bytesRead / file.length, closed: await outcome(player.play()) };
}

export async function playLive() {
  const file = await encodeAudio(ramp(8), { format: 'opus' });
  let cancelled = false;
  // The second half never comes.
  const stream = new ReadableStream({
    start: (controller) => controller.enqueue(file.subarray(0, file.length / 2)),
    cancel() {
      cancelled = true;
    },
  });
  const player = await createPlayer(stream);
  await player.play();
  await until(() => player.positionSeconds > 0.5);
  const seek = await outcome(player.seek(0));
  await player.close();
  return { seek, cancelled };
}

export async function mistakes() {
  const results = [
    await outcome(createPlayer(new TextEncoder().encode('<!doctype html>'.repeat(9)))),
    await outcome(startRecording({ bitrate: 1 })),
  ];
  navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('', 'NotAllowedError'));
  results.push(await outcome(startRecording()));
  delete navigator.mediaDevices.getUserMedia;
  return results;
}

export async function buffer() {
  const audio = await decodeAudio(await encodeAudio(ramp(1), { format: 'wav', bits: 'f32', channels: 2 }));
  const made = toAudioBuffer(audio);
  return [made instanceof AudioBuffer, made.numberOfChannels, made.duration, made.getChannelData(1)[24000]];
}

/** A stream with a track for each tone. The tones are 0.25 high. */
function toneStream(context, frequencies) {
  const tracks = frequencies.map((frequency) => {
    const tone = new OscillatorNode(context, { frequency });
    const output = new MediaStreamAudioDestinationNode(context);
    tone.connect(new GainNode(context, { gain: 0.25 })).connect(output);
    tone.start();
    return output.stream.getTracks()[0];
  });
  return new MediaStream(tracks);
}

/** Records two tracks, and ends them one after the other. */
export async function recordTracks(frequencies) {
  const context = new AudioContext();
  const stream = toneStream(context, frequencies);
  const recorder = await startRecording({ stream, bitrate: 128_000 });
  await until(() => recorder.durationSeconds >= 1.5);
  const states = stream.getTracks().map((track) => {
    // Only a track that ends by itself tells of it.
    track.stop();
    track.dispatchEvent(new Event('ended'));
    return recorder.state;
  });
  const file = await toText(await recorder.finished);
  await context.close();
  return { file, states };
}

/** Has to be called by the page itself, since a call from outside counts as a click. */
export async function withoutClick() {
  const [context, warnings] = [new AudioContext(), []];
  const file = await encodeAudio(ramp(30), { format: 'wav' });
  const player = await createPlayer(file);
  const routed = await createPlayer(file, {
    destination: context.destination,
    onWarning: (message) => warnings.push(message),
  });
  const waiting = outcome(routed.play());
  const stream = new MediaStreamAudioDestinationNode(context).stream;
  const [recorded, played] = await Promise.all([startRecording({ stream }), player.play()].map(outcome));
  await until(() => warnings.length > 0);
  const before = { recorded, played, state: player.state, warnings };
  console.log('Ready for a click.');
  await new Promise((resolve) => addEventListener('click', resolve));
  await Promise.all([context.resume(), player.play()]);
  const recorder = await startRecording({ stream: toneStream(context, [440]) });
  await until(() => Math.min(player.positionSeconds, routed.positionSeconds, recorder.level) > 0.1);
  await Promise.all([recorder.stop(), player.close(), routed.close()]);
  return { ...before, waiting: await waiting };
}
