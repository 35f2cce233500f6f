const MAX_WARNINGS = 100;

/** Reports damage that can be played through. */
export type Warn = (message: string) => void;

/** Adds to `list`, each message once, and not without end. */
export function warnInto(list: string[]): Warn {
  return (message) => {
    if (list.length > MAX_WARNINGS || list.includes(message)) return;
    list.push(list.length < MAX_WARNINGS ? message : 'There is more damage, which is not listed.');
  };
}

/** A position as a time, for a message. */
export function timeOf(position: number, sampleRate: number): string {
  return `${(Math.max(position, 0) / sampleRate).toFixed(1)} s`;
}

/** The warning for a concealed frame. It names a whole second, so that a run of such frames gives few warnings. */
export function concealedAt(position: number, sampleRate: number): string {
  const second = Math.floor(Math.max(position, 0) / sampleRate);
  return `Damaged or lost frames were concealed, between ${second} and ${second + 1} s.`;
}
