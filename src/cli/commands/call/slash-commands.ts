// What the user types: a command, or else a line of chat.

import { checkNumber } from '../../../../bindings/checks.js';
import { parseNumber } from '../../arguments.js';
import { Security } from './handshake.js';
import { MAX_CHAT_BYTES } from './messages.js';
import { nameOf, parseAddress } from './network.js';
import { parseBitrate, parseComplexity, parseMode, parseTheme, USUAL_PORT } from './options.js';
import type { Peer } from './peer.js';
import type { Session } from './session.js';

/** What follows the letter, what it does, and the action, which may return what to tell. */
type Entry = readonly [argument: string, help: string, run: (session: Session, argument: string) => unknown];

const onOff = (isOn: boolean) => (isOn ? 'on' : 'off');
const parseGain = (text: string) => checkNumber('The gain, in dB,', parseNumber('The gain', text), -60, 40);

function find(peers: Peer[], name: string, none: string): Peer {
  const peer = name === '' ? peers[0] : (peers.find(({ nick }) => nick === name) ?? peers[Number(name) - 1]);
  if (!peer) throw new Error(name === '' ? none : `There is no ${name}.`);
  return peer;
}

function describe(session: Session): string {
  const { conference, voice, board, network, publicAddress } = session;
  const members = conference.members.map((peer, index) => {
    const { buffer, input } = voice.speakers.get(peer) ?? {};
    const { fingerprint } = peer.link.cipher;
    const facts = [
      `loss ${peer.lossPercent.toFixed(1)} % in and ${(peer.state?.lossPercent ?? 0).toFixed(1)} % out`,
      `round trip ${peer.roundTripMs?.toFixed(0) ?? '?'} ms`,
      `buffer ${buffer?.stats.delayMs.toFixed(0)} ms`,
      `gain ${input?.gainDb} dB`,
      ...(peer.state?.muted ? ['muted'] : []),
      fingerprint ? `fingerprint ${fingerprint}` : 'not encrypted',
    ];
    return `${index + 1}. ${peer.title}: ${facts.join(', ')}`;
  });
  return [
    `${conference.nick} on port ${network.port}${publicAddress ? `, seen as ${nameOf(publicAddress)}` : ''}, mode ${board.security.mode}, ${voice.encoder.bitrate} bit/s, complexity ${voice.encoder.complexity}`,
    `Members: ${members.length + 1}. Datagrams dropped: ${board.dropped}. Frames late: ${voice.lateFrames} of ${voice.frames}.`,
    ...members,
    ...conference.callers.map((peer) => `${peer.title} is calling.`),
  ].join('\n');
}

function setSecurity(session: Session, mode: Security['mode'], key: string | undefined): string {
  if (!session.conference.isIdle)
    throw new Error('The mode and the key cannot change during a call. /H hangs up.');
  if (mode === 'psk' && !key) throw new Error('The mode psk needs a key: /x KEY.');
  session.board.cancel();
  session.board.security = new Security(mode, key);
  session.key = key;
  return `The mode is ${mode}.`;
}

function toggleRecording(extension: string): Entry[2] {
  return (session, path) => {
    if (session.recording) return session.endRecording();
    const time = new Date().toISOString().replace(/\..*|[-:]/g, '');
    return session.startRecording(path || `call-${time}.${extension}`);
  };
}

const COMMANDS: Readonly<Record<string, Entry>> = {
  h: [
    '',
    'list the commands',
    () =>
      Object.entries(COMMANDS)
        .map(([letter, [argument, help]]) => `${`/${letter} ${argument}`.padEnd(16)} ${help}`)
        .join('\n'),
  ],
  c: ['HOST[:PORT]', 'call', (session, text) => session.call(parseAddress(text, USUAL_PORT))],
  y: [
    '[NICK]',
    'accept a call',
    ({ conference }, name) => conference.accept(find(conference.callers, name, 'Nobody is calling.')),
  ],
  n: [
    '[NICK]',
    'refuse a call',
    ({ conference }, name) =>
      conference.refuse(find(conference.callers, name, 'Nobody is calling.')) ?? 'The call is refused.',
  ],
  a: [
    '',
    'accept all calls, or stop that',
    ({ conference }) => {
      conference.acceptsAll = !conference.acceptsAll;
      for (const peer of conference.acceptsAll ? conference.callers : []) conference.accept(peer);
      return `Accepting all calls is ${onOff(conference.acceptsAll)}.`;
    },
  ],
  H: ['', 'hang up', ({ conference }) => conference.hangUp() ?? 'Hung up.'],
  i: ['', 'show the state and the members (F4)', describe],
  m: [
    '',
    'mute the microphone, or stop that (F5)',
    ({ conference, voice }) => {
      conference.muted = voice.microphone.muted = !conference.muted;
      return `Mute is ${onOff(conference.muted)}.`;
    },
  ],
  g: [
    'DB',
    "set the microphone's gain",
    ({ voice: { microphone } }, text) => {
      if (text) microphone.gainDb = parseGain(text);
      return `The microphone's gain is ${microphone.gainDb} dB.`;
    },
  ],
  G: [
    'NICK DB',
    "set a member's gain",
    ({ conference, voice }, text) => {
      const [name, gain = ''] = text.split(/\s+/);
      const peer = find(conference.members, name, 'There are no members.');
      Object.assign(voice.speakers.get(peer)?.input ?? {}, { gainDb: parseGain(gain) });
      return `The gain of ${peer.nick} is ${parseGain(gain)} dB.`;
    },
  ],
  b: [
    'N',
    'set the bitrate',
    ({ voice: { encoder } }, text) => {
      if (text) encoder.bitrate = parseBitrate(text);
      return `The bitrate is ${encoder.bitrate} bit/s.`;
    },
  ],
  C: [
    'N',
    'set the complexity',
    ({ voice: { encoder } }, text) => {
      if (text) encoder.complexity = parseComplexity(text);
      return `The complexity is ${encoder.complexity}.`;
    },
  ],
  r: ['[FILE]', 'record to Ogg Opus, or stop', toggleRecording('opus')],
  R: ['[FILE]', 'record to WAV, or stop', toggleRecording('wav')],
  e: [
    'MODE',
    'set the mode: clear, secure or psk',
    (session, text) =>
      text
        ? setSecurity(session, parseMode(text), session.key)
        : `The mode is ${session.board.security.mode}.`,
  ],
  x: ['KEY', 'set the pre-shared key, and the mode psk', (session, key) => setSecurity(session, 'psk', key)],
  t: ['N', 'set the theme', (session, text) => void Object.assign(session, { theme: parseTheme(text) })],
  v: [
    '',
    'tell more, or stop that',
    (session) => {
      session.verbose = !session.verbose;
      return `Telling more is ${onOff(session.verbose)}.`;
    },
  ],
  q: ['', 'hang up and exit', (session) => session.stop()],
};

function chat(session: Session, text: string): void {
  const { members, nick } = session.conference;
  if (Buffer.byteLength(JSON.stringify(text)) > MAX_CHAT_BYTES + 2)
    throw new Error(`A line may have ${MAX_CHAT_BYTES} bytes. This one was not sent.`);
  if (members.length === 0) throw new Error('Nobody is there to read that.');
  session.say(`<${nick}> ${text}`, 'chat');
  for (const peer of members)
    if (!peer.chat(text)) session.warn(`${peer.nick} is too far behind to get that line.`);
}

/** Two slashes start a line of chat with one. */
export async function obey(session: Session, line: string): Promise<void> {
  try {
    if (line.trim() === '') return;
    const [, letter, argument] = /^\s*\/(?!\/)(\S?)(.*)$/s.exec(line) ?? [];
    if (letter === undefined) return chat(session, line.replace(/^\//, ''));
    // The line is not repeated, as it may be a mistyped /x with its key.
    if (!Object.hasOwn(COMMANDS, letter) || /^\S/.test(argument))
      throw new Error('There is no such command. /h lists them.');
    const answer = await COMMANDS[letter][2](session, argument.trim());
    if (typeof answer === 'string') for (const text of answer.split('\n')) session.say(text);
  } catch (error) {
    session.warn(error);
  }
}
