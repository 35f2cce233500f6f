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
