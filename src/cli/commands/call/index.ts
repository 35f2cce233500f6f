import { createInterface } from 'node:readline';
import type { Command } from '../../arguments.js';
import { checkReplaceable } from '../../overwrite.js';
import { stopOnSignal } from '../../signals.js';
import { print, printable, report } from '../../terminal.js';
import { Log } from './log.js';
import { Network } from './network.js';
import { type CallOptions, inHome, parseOptions, usage } from './options.js';
import { checkRawOutput } from './outputs.js';
import { Screen } from './screen.js';
import { Session } from './session.js';
import { obey } from './slash-commands.js';

/** What a reader of the lines may be behind. Beyond that they are lost, as others decide how many there are. */
const MAX_UNREAD_BYTES = 2 ** 20;

function openLog({ log }: CallOptions): Log | undefined {
  try {
    return log === 'none' ? undefined : new Log(log ?? inHome('call.log'));
  } catch (error) {
    if (log !== undefined) throw error;
    report(`warning: There is no log. ${(error as Error).message}`);
    return undefined;
  }
}

/** Lines go to standard output, unless the audio does. Returns what ends this. */
function showLines(
  session: Session,
  { input, output }: CallOptions,
  onLine: (line: string) => void,
): () => void {
  const stream = output === '-' ? process.stderr : process.stdout;
  stream.on('error', () => {});
  session.onLine = (text, kind) => {
    if (kind === 'warning') report(`warning: ${text}`);
    else if (stream.writableLength < MAX_UNREAD_BYTES) stream.write(`${printable(text)}\n`);
  };
  if (input === '-') return () => {};
  const reader = createInterface({ input: process.stdin, terminal: false });
  session.isAttended = true;
  reader.on('line', onLine).on('close', () => Object.assign(session, { isAttended: false }));
  return () => void process.stdin.destroy();
}

function showScreen(session: Session, onLine: (line: string) => void): () => void {
  const screen = new Screen(session, onLine);
  let last = '';
  session.isAttended = true;
  session.onLine = (text, kind) => {
    screen.add(text, kind);
    last = text;
  };
  return () => {
    screen.close();
    if (last.startsWith('The recording')) process.stdout.write(`${printable(last)}\n`);
  };
}

async function run(args: string[]): Promise<void> {
  const options = parseOptions(args);
  if (options.help) return print(usage);
  if (options.output !== undefined) await checkRawOutput(options.output, options.input);
  if (options.record !== undefined) await checkReplaceable({ path: options.record });
  const log = openLog(options);
  const session = new Session(options, await Network.open(options.port, options.bind), log);
  let commands: Promise<unknown> = session.started;
  const onLine = (line: string) => {
    commands = commands.then(() => obey(session, line));
  };
  const isTerminal = process.stdin.isTTY && process.stdout.isTTY && process.env.TERM !== 'dumb';
  const close =
    isTerminal && !options.plain && options.input !== '-'
      ? showScreen(session, onLine)
      : showLines(session, options, onLine);
  stopOnSignal(() => session.stop());
  await session.run().finally(close);
}

export const command: Command = { usage, run };
