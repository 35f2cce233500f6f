// Operators that play one of several sources at a time.

import { checkBoolean, checkInteger, checkNumber } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { Block } from '../blocks.js';
import { checkSource, checkSources } from '../checks.js';
import type { Context, Source } from '../context.js';
import type { Player } from '../player.js';
import { silence } from '../sources/generated.js';
import { coversAll, parseSlot, type Slot } from './slots.js';

export interface SwitchOptions {
  /** On by default: a track plays to its end first. A live or endless source is left at once either way. */
  readonly trackSensitive?: boolean;
}

export interface WeightOptions {
  /** One for each source: 1 by default. */
  readonly weights?: readonly number[];
}

interface Choice {
  /** The sources that may play now, the first choice first. */
  order(): readonly number[];
  onStart?(index: number): void;
  /** Whether a better choice ends the track that this block is of. */
  interrupts?(block: Block): boolean;
}

class Switch implements Player {
  readonly #players: readonly Player[];
  readonly #choice: Choice;
  #current: Player | undefined;
  #mayLeave = false;

  constructor(players: readonly Player[], choice: Choice) {
    this.#players = players;
    this.#choice = choice;
  }

  async ready(): Promise<boolean> {
    return this.#current !== undefined || (await this.#pick()) !== undefined;
  }

  async read(count: number): Promise<Block | null> {
    if (!this.#current) {
      const index = await this.#pick();
      if (index === undefined) return null;
      this.#choice.onStart?.(index);
      this.#current = this.#players[index];
    } else if (this.#mayLeave && this.#players[(await this.#pick()) ?? -1] !== this.#current) {
      this.#current = undefined;
      return null;
    }
    const block = await this.#current.read(count);
    if (block) this.#mayLeave = this.#choice.interrupts?.(block) ?? false;
    else this.#current = undefined;
    return block;
  }

  skip(): void {
    this.#current?.skip();
  }

  isOver(): boolean {
    return !this.#current && this.#players.every((player) => player.isOver());
  }

  async #pick(): Promise<number | undefined> {
    for (const index of this.#choice.order()) if (await this.#players[index].ready()) return index;
    return undefined;
  }
}

function switching(
  kind: string,
  inputs: readonly Source[],
  fallible: boolean,
  choose: (context: Context) => Choice,
): Source {
  return {
    kind,
    inputs,
    fallible,
    open: async (context) => new Switch(await context.openAll(inputs), choose(context)),
  };
}

function interruption(options: SwitchOptions): Choice['interrupts'] {
  options = watchOptions(options, ['trackSensitive']);
  const waits = checkBoolean('trackSensitive', options.trackSensitive ?? true);
  warnOfUnread(options);
  return ({ isEndless = false }) => isEndless || !waits;
}

const canFail = ({ fallible }: Source) => fallible;

/** Plays the first source that has something. */
export function fallback(sources: readonly Source[], options: SwitchOptions = {}): Source {
  const inputs = checkSources(sources);
  const order = [...inputs.keys()];
  const interrupts = interruption(options);
  return switching('fallback', inputs, inputs.every(canFail), () => ({ order: () => order, interrupts }));
}

/** Plays silence while the source has nothing. */
export function mksafe(source: Source): Source {
  return { ...fallback([checkSource(source), silence()]), kind: 'mksafe', needsSamples: true };
}

/** Plays the first source that has something and whose time it is, by the machine's time zone. */
export function schedule(slots: readonly Slot[], options: SwitchOptions = {}): Source {
  if (!Array.isArray(slots))
    throw wrongArgument('The slots', "an array, such as [{ from: '06:00', to: '20:00', source }]", slots);
  const inputs = checkSources(slots.map((slot) => slot?.source));
  const times = slots.map(parseSlot);
  const interrupts = interruption(options);
  return switching(
    'schedule',
    inputs,
    !coversAll(times.filter((_, i) => !inputs[i].fallible)),
    ({ setting }) => ({
      order() {
        const date = setting.date();
        const [day, second] = [
          date.getDay(),
          3600 * date.getHours() + 60 * date.getMinutes() + date.getSeconds(),
        ];
        return times.flatMap((holds, i) => (holds(day, second) ? i : []));
      },
      interrupts,
    }),
  );
}

function weightsOf(
  inputs: readonly Source[],
  options: WeightOptions,
  check: (weight: number) => number,
): number[] {
  options = watchOptions(options, ['weights']);
  const { weights = inputs.map(() => 1) } = options;
  warnOfUnread(options);
  if (Array.isArray(weights) && weights.length === inputs.length) return weights.map(check);
  throw wrongArgument('weights', `an array of ${inputs.length} numbers, one for each source`, weights);
}

/** Takes each track from a source that is drawn by weight, among those that have something. */
export function random(sources: readonly Source[], options: WeightOptions = {}): Source {
  const inputs = checkSources(sources);
  const weights = weightsOf(inputs, options, (weight) => checkNumber('A weight', weight, 0, 1e9));
  // In a race of exponential waits, each wins as often as its weight says.
  const order = () =>
    weights
      .map((weight, index) => ({ index, wait: -Math.log(1 - Math.random()) / weight }))
      .filter(({ index }) => weights[index] > 0)
      .sort((a, b) => a.wait - b.wait)
      .map(({ index }) => index);
  return switching('random', inputs, inputs.filter((_, i) => weights[i] > 0).every(canFail), () => ({
    order,
  }));
}

/** Takes as many tracks from each source in turn as its weight says, and passes over one that has nothing. */
export function rotate(sources: readonly Source[], options: WeightOptions = {}): Source {
  const inputs = checkSources(sources);
  const weights = weightsOf(inputs, options, (weight) => checkInteger('A weight', weight, 1, 1e9));
  return switching('rotate', inputs, inputs.every(canFail), () => {
    let [turn, played] = [0, 0];
    return {
      order: () => inputs.map((_, i) => (turn + i) % inputs.length),
      onStart(index) {
        played = index === turn ? played + 1 : 1;
        turn = index;
        if (played === weights[index]) [turn, played] = [(index + 1) % inputs.length, 0];
      },
    };
  });
}
