// The full-screen view: the members with their meters, the last lines, the state, and what is being typed.

import { createInterface, type Interface } from 'node:readline';
import { Writable } from 'node:stream';
import type { LevelMeter } from '../../../pcm/mixer.js';
import { clockTime, printable } from '../../terminal.js';
import { FRAME_MS } from './inputs.js';
import type { LineKind, Session } from './session.js';

const REDRAW_MS = 100;
const KEPT_LINES = 500;
const METER_CELLS = 20;
const METER_FLOOR_DB = -60;
const MODE_LABELS = { clear: 'CLR', secure: 'SEC', psk: 'PSK' };
const KEYS: Readonly<Record<string, string>> = { f4: '/i', f5: '/m' };
/** The other screen, on which long rows are cut and not wrapped. */
const [ENTER, LEAVE] = ['\x1b[?1049h\x1b[?7l', '\x1b[?7h\x1b[?1049l'];
const COLOURS = { red: 1, green: 2, yellow: 3, cyan: 6 };

function meter({ rmsDb, peakDb }: LevelMeter): string {
  const [mean, peak] = [rmsDb, peakDb].map((level) => Math.ceil(METER_CELLS * (1 - level / METER_FLOOR_DB)));
  const cells = Array.from({ length: METER_CELLS }, (_, i) =>
    i < mean ? '#' : i + 1 === Math.min(peak, METER_CELLS) ? '|' : ' ',
  );
  return `[${cells.join('')}]`;
}

/** Characters from U+1100 on are counted as wide, which at worst ends a row early. */
function wrap(text: string, columns: number): string[] {
  const rows = [''];
  let used = 0;
  for (const letter of text) {
    const width = letter >= '\u1100' ? 2 : 1;
    if (used + width > columns) used = rows.push('') && 0;
    rows[rows.length - 1] += letter;
    used += width;
  }
  return rows;
}

export class Screen {
  readonly #session: Session;
  readonly #editor: Interface;
  readonly #lines: { text: string; kind: LineKind }[] = [];
  readonly #timer = setInterval(() => this.#draw(), REDRAW_MS);
  #shown: string[] = [];
  readonly #restore = () => void process.stdout.write(LEAVE);

  constructor(session: Session, onLine: (line: string) => void) {
    this.#session = session;
    // Readline edits the line and keeps the history, but it is drawn here.
    const output = new Writable({ write: (_bytes, _encoding, done) => done() });
    this.#editor = createInterface({ input: process.stdin, output, terminal: true, historySize: 100 });
    this.#editor.on('line', onLine).on('close', () => session.stop());
    this.#editor.on('history', (history: string[]) => history[0].startsWith('/x') && history.shift());
    process.stdin.on('keypress', (_text, key?: { name?: string }) => {
      if (key?.name && Object.hasOwn(KEYS, key.name)) onLine(KEYS[key.name]);
      this.#draw();
    });
    process.stdout.on('resize', () => {
      this.#shown = [];
    });
    process.stdout.write(ENTER);
    process.on('exit', this.#restore);
  }

  add(text: string, kind: LineKind): void {
    if (this.#lines.push({ text: printable(text), kind }) > KEPT_LINES) this.#lines.shift();
  }

  close(): void {
    clearInterval(this.#timer);
    this.#editor.close();
    process.off('exit', this.#restore);
    this.#restore();
  }

  #paint(text: string, colour: keyof typeof COLOURS | undefined): string {
    const { theme } = this.#session;
    return colour && theme > 0 ? `\x1b[${theme === 1 ? 9 : 3}${COLOURS[colour]}m${text}\x1b[m` : text;
  }

  #memberRows(): string[] {
    const { conference, voice } = this.#session;
    const row = (nick: string, level: LevelMeter, note: string) =>
      `${meter(level)} ${note.padEnd(12)} ${printable(nick)}`;
    return [
      row(`${conference.nick} (you)`, voice.microphone.level, conference.muted ? 'muted' : ''),
      ...Array.from(voice.speakers, ([{ nick, lossPercent: loss, state }, { input }]) =>
        this.#paint(
          row(nick, input.level, state?.muted ? 'muted' : `loss ${loss.toFixed(1)} %`),
          loss > 5 ? 'red' : loss > 0.5 ? 'yellow' : 'green',
        ),
      ),
    ];
  }

  #stateRow(columns: number): string {
    const { conference, voice, board, recording } = this.#session;
    const parts = [
      MODE_LABELS[board.security.mode],
      clockTime((voice.frames * FRAME_MS) / 1000),
      `${voice.encoder.bitrate} bit/s`,
      recording && 'REC',
      conference.muted && 'MUTE',
      conference.callers.length > 0 && 'RINGING',
      '/h for help',
    ];
    return `\x1b[7m${` ${parts.filter(Boolean).join('  ')}`.padEnd(columns)}\x1b[m`;
  }

  #draw(): void {
    // A terminal that is stopped must not collect screens.
    if (process.stdout.writableLength > 0) return;
    const [columns, height] = [process.stdout.columns || 80, process.stdout.rows || 24];
    const top = [...this.#memberRows(), '-'.repeat(columns)].slice(0, Math.max(height - 3, 0));
    const room = Math.max(height - top.length - 2, 1);
    const lines = this.#lines
      .slice(-room)
      .flatMap(({ text, kind }) =>
        wrap(text, columns).map((row) =>
          this.#paint(row, kind === 'chat' ? undefined : kind === 'warning' ? 'red' : 'cyan'),
        ),
      );
    const { line, cursor } = this.#editor;
    const start = Math.max(cursor - columns + 4, 0);
    const typed = line.replace(/(?<=^\/x ).*/s, (key) => '*'.repeat(key.length));
    const blank = new Array<string>(Math.max(room - lines.length, 0)).fill('');
    const rows = [
      ...top,
      ...lines.slice(-room),
      ...blank,
      this.#stateRow(columns),
      `> ${printable(typed.slice(start))}`,
    ];
    const changes = rows
      .map((row, i) => (row === this.#shown[i] ? '' : `\x1b[${i + 1}H\x1b[K${row}`))
      .join('');
    this.#shown = rows;
    // The text before the cursor is written again, as only the terminal knows how wide it is.
    process.stdout.write(`${changes}\x1b[${rows.length}H> ${printable(typed.slice(start, cursor))}`);
  }
}
