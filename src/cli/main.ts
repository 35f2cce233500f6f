import { CodecError, messageOf } from '../../bindings/error.js';
import { type Command, UsageError } from './arguments.js';
import { OVERWRITE_HELP } from './overwrite-policy.js';
import { cleanUpOnSignals } from './signals.js';
import { print, report } from './terminal.js';
import { version } from './version.js';

const COMMANDS: Readonly<Record<string, () => Promise<{ command: Command }>>> = {
  convert: () => import('./commands/convert/index.js'),
  info: () => import('./commands/info.js'),
  call: () => import('./commands/call/index.js'),
  radio: () => import('./commands/radio.js'),
  elc3: () => import('./commands/elc3.js'),
  dlc3: () => import('./commands/dlc3.js'),
  LC3plus: () => import('./commands/lc3plus/index.js'),
  celp13k: () => import('./commands/celp13k.js'),
  opusenc: () => import('./commands/opus-tools/opusenc.js'),
  opusdec: () => import('./commands/opus-tools/opusdec.js'),
  oggenc: () => import('./commands/vorbis-tools/oggenc.js'),
  oggdec: () => import('./commands/vorbis-tools/oggdec.js'),
  opus_demo: () => import('./commands/opus-demo/index.js'),
};

const USAGE = `Usage: timbrel COMMAND ...

  convert IN OUT   convert an audio file or a video, or many into a folder
  info FILE        describe a file
  call             talk with up to nine others
  radio PLAYLIST   run a station
  opusenc, opusdec, opus_demo, oggenc, oggdec, elc3, dlc3, LC3plus, celp13k
                   stand in for the programs of these names

"timbrel COMMAND --help" lists a command's options.`;

async function dispatch([name, ...args]: string[]): Promise<void> {
  if (name === '--help' || name === '-h' || name === 'help') return print(USAGE);
  if (name === '--version' || name === '-V') return print(version());
  if (name === undefined) throw new UsageError('A command is needed.', USAGE);
  if (!Object.hasOwn(COMMANDS, name)) throw new UsageError(`There is no command ${name}.`, USAGE);
  const { command } = await COMMANDS[name]();
  if (args.includes('--help') || (args[0] === '-h' && !/^\d$/.test(args[1])))
    return print(name === 'info' ? command.usage : `${command.usage}\n\n${OVERWRITE_HELP}`);
  try {
    await command.run(args);
  } catch (error) {
    if (error instanceof UsageError) error.usage = `"timbrel ${name} --help" lists the options.`;
    throw error;
  }
}

/** Exits with 1 after a failure, and with 2 after wrong usage. */
export async function main(args: string[]): Promise<void> {
  cleanUpOnSignals();
  try {
    await dispatch(args);
  } catch (error) {
    const misused =
      error instanceof UsageError || (error instanceof CodecError && error.code === 'invalid-argument');
    process.exitCode = misused ? 2 : 1;
    // A reader that has had enough, such as `head`, needs no message.
    if (((error as Error).cause as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') return;
    report(messageOf(error));
    if (error instanceof UsageError) process.stderr.write(`${error.usage}\n`);
  }
}
