import type { Progress } from '../core/pacer.js';
import { streamOutput } from '../node/output.js';

/** Control codes and those that turn the direction of writing, which a terminal would obey. */
const UNSAFE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

/** Text from a file or a file name, with its control codes spelled as in JSON. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (code) =>
    code === '\n' ? '\\n' : `\\u${code.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export async function print(text: string): Promise<void> {
  const output = streamOutput(process.stdout, 'standard output');
  await output.write(Buffer.from(`${text}\n`));
  await output.commit();
}

let progressShown = false;

export function clearProgress(): void {
  if (progressShown) process.stderr.write('\r\x1b[K');
  progressShown = false;
}

/** A line on stderr. */
export function tell(line: string): void {
  clearProgress();
  process.stderr.write(`${printable(line)}\n`);
}

export function report(message: string): void {
  tell(`timbrel: ${message}`);
}

export function clockTime(seconds: number): string {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  const two = (value: number) => String(value).padStart(2, '0');
  return hours > 0 ? `${hours}:${two(minutes)}:${two(rest)}` : `${minutes}:${two(rest)}`;
}

let lastShown = 0;

/** Replaces the line of progress, on a terminal only, and not more often than the eye can follow. */
export function showProgress(text: string): void {
  if (!process.stderr.isTTY || performance.now() - lastShown < 100) return;
  lastShown = performance.now();
  progressShown = true;
  process.stderr.write(`\r${printable(text).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}

export function showTime({ doneSeconds: done, totalSeconds: total }: Progress): void {
  showProgress(
    total
      ? `${clockTime(done)} of ${clockTime(total)} (${Math.floor((100 * done) / total)}%)`
      : clockTime(done),
  );
}
