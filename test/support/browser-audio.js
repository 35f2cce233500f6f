// Runs in Chromium. Files travel as base64.

const toText = (buffer) => new Uint8Array(buffer).toBase64();

/** Records a tone, in the chunks that a page would upload. */
export async function record(milliseconds, withVideo, container = 'webm') {
  const context = new AudioContext({ sampleRate: 48000, sinkId: { type: 'none' } });
  const { stream } = source(context);
  if (withVideo) {
    const canvas = document.createElement('canvas');
    setInterval(() => canvas.getContext('2d').fillRect(100 * Math.random(), 0, 9, 9), 30);
    stream.addTrack(canvas.captureStream().getTracks()[0]);
  }
  const recorder = new MediaRecorder(stream, {
    mimeType: withVideo
      ? `video/${container};codecs=${container === 'webm' ? 'vp8' : 'vp9'},opus`
      : `audio/${container};codecs=opus`,
  });
  const chunks = [];
  recorder.ondataavailable = ({ data }) => chunks.push(data);
  recorder.start(100);
  setTimeout(() => recorder.stop(), milliseconds);
  await new Promise((resolve) => recorder.addEventListener('stop', resolve));
  await context.close();
  return toText(await new Blob(chunks).arrayBuffer());
}

function source(context) {
  const tone = new OscillatorNode(context);
  tone.start();
  return tone.connect(new GainNode(context, { gain: 0.3 })).connect(context.createMediaStreamDestination());
}

/** The browser's own decoder: the samples of each channel at 48 kHz. */
export async function decode(text) {
  const audio = await new OfflineAudioContext(1, 1, 48000).decodeAudioData(
    Uint8Array.fromBase64(text).buffer,
  );
  return Array.from({ length: audio.numberOfChannels }, (_, channel) =>
    toText(audio.getChannelData(channel).slice().buffer),
  );
}
