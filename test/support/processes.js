import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';

/** Starts a program, which is killed when the test ends. `text` is all that it has printed. */
export function launch(program, args, options) {
  const child = spawn(program, args.map(String), options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const handle = {
    child,
    text: '',
    exit: once(child, 'close').then(([status]) => status),
    type: (line) => child.stdin.write(`${line}\n`),
    /** Gives the match. */
    async says(pattern, timeout = 15_000) {
      await expect.poll(() => handle.text, { timeout, interval: 20 }).toMatch(pattern);
      return handle.text.match(pattern);
    },
  };
  child.stdin?.on('error', () => {});
  for (const stream of [child.stdout, child.stderr])
    stream?.setEncoding('utf8').on('data', (text) => {
      handle.text += text;
    });
  return handle;
}

/** A socket on loopback, which is closed when the test ends. */
export async function udpSocket() {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void socket.close());
  return socket;
}

/** The amplitude of a tone in some samples. Short stretches are taken one by one, as its phase may jump. */
export function toneLevel(samples, sampleRate, hertz) {
  const size = sampleRate / 50;
  const levels = [];
  for (let start = 0; start + size <= samples.length; start += size) {
    let [real, imaginary] = [0, 0];
    for (let i = 0; i < size; i++) {
      const weighed = samples[start + i] * (1 - Math.cos((2 * Math.PI * i) / size));
      real += weighed * Math.cos((2 * Math.PI * hertz * i) / sampleRate);
      imaginary += weighed * Math.sin((2 * Math.PI * hertz * i) / sampleRate);
    }
    levels.push((2 * Math.hypot(real, imaginary)) / size);
  }
  levels.sort((a, b) => a - b);
  return { median: levels[levels.length >> 1], low: levels[Math.floor(levels.length / 20)] };
}
