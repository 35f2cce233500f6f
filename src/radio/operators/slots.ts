// The times of a schedule.

import { checkChoice } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { checkSource } from '../checks.js';
import type { Source } from '../context.js';

const DAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;
const DAY_SECONDS = 86400;

export interface Slot {
  readonly source: Source;
  /** Such as '06:00' or '06:00:30'. Midnight by default. */
  readonly from?: string;
  /** Midnight by default. One that is not after `from` is on the next day. */
  readonly to?: string;
  /** Those on which it starts. All by default. */
  readonly days?: readonly (typeof DAYS)[number][];
}

/** @internal Day 0 is Sunday. */
export type Times = ((day: number, second: number) => boolean) & { readonly end: number };

function parseTime(name: string, text = '00:00'): number {
  const [, hours, minutes, seconds = '0'] = /^(\d\d?):([0-5]\d)(?::([0-5]\d))?$/.exec(text) ?? [];
  const total = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  if (total <= DAY_SECONDS) return total % DAY_SECONDS;
  throw wrongArgument(name, "a time of day, such as '18:30'", text);
}

/** @internal */
export function parseSlot(slot: Slot): Times {
  slot = watchOptions(slot, ['source', 'from', 'to', 'days']);
  const [start, end] = [parseTime('from', slot.from), parseTime('to', slot.to)];
  const days = [slot.days ?? DAYS].flat().map((day) => DAYS.indexOf(checkChoice('A day', day, DAYS)));
  checkSource(slot.source);
  warnOfUnread(slot);
  const holds = (day: number, second: number) =>
    second >= start
      ? days.includes(day) && (second < end || end <= start)
      : end <= start && second < end && days.includes((day + 6) % 7);
  return Object.assign(holds, { end });
}

/** @internal A gap in the week would start where a slot ends. */
export function coversAll(slots: readonly Times[]): boolean {
  const ends = [0, ...slots.map(({ end }) => end)];
  return DAYS.every((_, day) => ends.every((second) => slots.some((holds) => holds(day, second))));
}
