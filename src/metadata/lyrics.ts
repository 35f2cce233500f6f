// Timed text in SRT and LRC files.

import { CodecError, describe } from '../../bindings/error.js';

export interface Cue {
  readonly startMs: number;
  readonly endMs: number;
  readonly text: string;
}

export const MAX_LYRICS_BYTES = 2 ** 22;
const MAX_CUES = 65536;
const MAX_LINE_LENGTH = 4096;
/** How long the last line of an LRC file shows, if the audio's end is not known to be later. */
const LAST_LINE_MS = 5000;

const TIME = String.raw`(?:\d{1,2}:)?\d{1,4}:\d{1,2}(?:[.,]\d{1,6})?`;
const SRT_TIMES = new RegExp(String.raw`^(${TIME})\s*-->\s*(${TIME})(?:\s|$)`);
const LRC_TIME = new RegExp(String.raw`^\[\s*(${TIME})\s*\]\s*`);
const WORD_TIME = new RegExp(`<${TIME}> ?`, 'g');
const STYLING = /<\/?(?:[biu]|font(?: [^<>]*)?)>|\{\\[^{}]*\}/gi;

function toMs(time: string): number {
  const parts = time.replace(',', '.').split(':');
  return Math.round(1000 * parts.reduce((sum, part) => 60 * sum + Number(part), 0));
}

function damaged(index: number, line: string, what: string): CodecError {
  return new CodecError('invalid-data', `Line ${index + 1} of the lyrics, ${describe(line)}, ${what}.`);
}

function readSrt(lines: readonly string[]): Cue[] {
  const cues: { startMs: number; endMs: number; lines: string[] }[] = [];
  lines.forEach((line, i) => {
    const [, start, end] = SRT_TIMES.exec(line) ?? [];
    if (start !== undefined) {
      if (toMs(end) < toMs(start)) throw damaged(i, line, 'ends before it starts');
      cues.push({ startMs: toMs(start), endMs: toMs(end), lines: [] });
    } else if (/^\d.*-->/.test(line)) throw damaged(i, line, 'is not like 00:01:02,000 --> 00:01:05,500');
    else if (
      line &&
      !(
        /^\d+$/.test(line) &&
        SRT_TIMES.test(lines[i + 1] || lines[i + 2] || '') &&
        (!lines[i - 1] || lines[i + 1])
      )
    )
      cues.at(-1)?.lines.push(line.replace(STYLING, ''));
  });
  return cues.map(({ lines: own, ...times }) => ({ ...times, text: own.join('\n') }));
}

/** A line shows until the next one starts. The times of single words are left out. */
function readLrc(lines: readonly string[], audioMs: number): Cue[] {
  const starts: [ms: number, text: string][] = [];
  let offset = 0;
  lines.forEach((line, i) => {
    offset = Number(/^\[offset:\s*([+-]?\d{1,8})\s*\]$/i.exec(line)?.[1] ?? offset);
    const times: number[] = [];
    let rest = line;
    for (let match = LRC_TIME.exec(rest); match; match = LRC_TIME.exec(rest)) {
      // Some programs put a colon before the hundredths.
      times.push(toMs(match[1].replace(/^(\d+:\d+):(\d\d)$/, '$1.$2')));
      rest = rest.slice(match[0].length);
    }
    if (/^\[\d+[:.]\d/.test(rest)) throw damaged(i, line, 'has a time that is not like [01:02.50]');
    const text = rest.replace(WORD_TIME, (time, at) =>
      at > 0 && rest[at - 1] !== ' ' && time.endsWith(' ') ? ' ' : '',
    );
    for (const time of times) starts.push([time, text.trim()]);
    checkCount(starts);
  });
  const shifted = (ms: number) => Math.max(ms - offset, 0);
  let later = 0;
  return starts
    .sort(([a], [b]) => a - b)
    .map(([ms, text]) => {
      while (starts[later]?.[0] <= ms) later++;
      const startMs = shifted(ms);
      const lastEnd = audioMs > startMs ? audioMs : startMs + LAST_LINE_MS;
      return { startMs, endMs: later < starts.length ? shifted(starts[later][0]) : lastEnd, text };
    });
}

function checkCount(cues: readonly unknown[]): void {
  if (cues.length > MAX_CUES)
    throw new CodecError('limit', `The lyrics have more than ${MAX_CUES} timed lines.`);
}

/** Tells the format by the content. Returns the cues that have text, in the order of their starts. */
export function readLyrics(text: string, audioMs = 0): Cue[] {
  const lines = text.split(/\r\n|\r|\n/).map((line) => line.trim());
  const long = lines.findIndex((line) => line.length > MAX_LINE_LENGTH);
  if (long >= 0)
    throw new CodecError(
      'limit',
      `Line ${long + 1} of the lyrics has more than ${MAX_LINE_LENGTH} characters.`,
    );
  const all = lines.some((line) => SRT_TIMES.test(line)) ? readSrt(lines) : readLrc(lines, audioMs);
  checkCount(all);
  if (all.length === 0)
    throw new CodecError(
      'invalid-data',
      'The lyrics have no times, as in LRC ([01:02.50]) or SRT (00:01:02,500 --> ...).',
    );
  return all.filter((cue) => cue.text !== '').sort((a, b) => a.startMs - b.startMs);
}
