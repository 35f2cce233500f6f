// Node has no sound output, so a WAV stream is piped to a program that has.

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Writable } from 'node:stream';
import type { Sink } from '../io/sink.js';
import { streamOutput } from '../node/output.js';

const PLAYERS: Readonly<Record<string, string[]>> = {
  aplay: ['-q', '-'],
  play: ['-q', '-t', 'wav', '-'],
  ffplay: ['-v', 'error', '-nodisp', '-autoexit', '-f', 'wav', '-'],
};

async function startPlayer(): Promise<ChildProcess> {
  for (const [name, args] of Object.entries(PLAYERS)) {
    const player = spawn(name, args, { stdio: ['pipe', 'ignore', 'inherit'] });
    if (await once(player, 'spawn').catch(() => undefined)) return player;
  }
  throw new Error(
    `Playing needs one of ${Object.keys(PLAYERS).join(', ')}. Install one, or name an output file.`,
  );
}

export async function withPlayer(use: (sink: Sink) => Promise<unknown>): Promise<void> {
  const player = await startPlayer();
  const exit = once(player, 'exit');
  const input = player.stdin as Writable;
  const failure = await use(streamOutput(input, player.spawnfile)).then(
    () => undefined,
    (error: Error) => error,
  );
  input.end();
  if ((await exit)[0] !== 0) throw new Error(`${player.spawnfile} could not play the audio.`);
  if (failure) throw failure;
}
