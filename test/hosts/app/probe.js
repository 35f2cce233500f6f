import { decodeAudio, encodeAudio } from 'timbrel';
import { FileDecoderStream } from 'timbrel/streams';
import { hash, packets, signal } from './packets.js';

export const audio = () => ({
  sampleRate: 44100,
  channelData: [Float32Array.from(signal(), (x) => x / 32768)],
});

export async function probe() {
  const files = [];
  for (const options of [
    { format: 'opus', serial: 1 },
    { format: 'vorbis', serial: 1 },
    { format: 'lc3' },
    { format: 'wav' },
    { format: 'mp3' },
    { format: 'm4a' },
    { format: 'flac', bits: 12 },
    { format: 'caf', codec: 'alac', sampleRate: 32000 },
  ]) {
    const file = await encodeAudio(audio(), options);
    const streamed = new Response(file).body.pipeThrough(new FileDecoderStream({ pcmFormat: 's16' }));
    const parts = [];
    for await (const part of streamed) parts.push(part);
    files.push(hash([file]), hash((await decodeAudio(file, { sampleRate: 16000 })).channelData), hash(parts));
  }
  return { packets: packets(), files };
}
