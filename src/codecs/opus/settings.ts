// The ctls of libopus, as typed settings.

import { checkLive } from '../../../bindings/block.js';
import { checkBoolean, checkChoice, checkInteger } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { OPUS_AUTO, OPUS_BANDWIDTH_NARROWBAND, OPUS_OK } from '../../../bindings/opus/constants.js';
import type { OpusState } from '../../../bindings/opus/state.js';

/** Audio up to 4, 6, 8, 12 and 20 kHz. */
export type OpusBandwidth = 'narrowband' | 'mediumband' | 'wideband' | 'superwideband' | 'fullband';

export const BANDWIDTHS: readonly OpusBandwidth[] = [
  'narrowband',
  'mediumband',
  'wideband',
  'superwideband',
  'fullband',
];

export function bandwidthOf(code: number): OpusBandwidth | undefined {
  return BANDWIDTHS[code - OPUS_BANDWIDTH_NARROWBAND];
}

/** Checks a value, and returns what the ctl takes for it. */
export type ToCode = (name: string, value: unknown) => number;

export const flag: ToCode = (name, value) => Number(checkBoolean(name, value));

export function integer(min: number, max: number): ToCode {
  return (name, value) => checkInteger(name, value, min, max);
}

/** Values whose codes count up from `first`. 'auto' may be one of them, at the end. */
export function choice(values: readonly unknown[], first: number): ToCode {
  return (name, value) =>
    checkChoice(name, value, values) === 'auto' ? OPUS_AUTO : first + values.indexOf(value);
}

export const decibels: ToCode = (name, value) => {
  if (typeof value === 'number' && value >= -128 && value < 128)
    return Math.min(Math.round(256 * value), 32767);
  throw wrongArgument(name, 'a number of decibels from -128 up to 128', value);
};

export type Controls<Values> = {
  readonly [Name in keyof Values]-?: readonly [request: number, toCode: ToCode];
};

/** Remembers what was set, because libopus reports some settings back in other terms, and a reset needs them. */
export class Settings<Values extends object> {
  readonly values: Values;
  readonly #state: OpusState;
  readonly #controls: Controls<Values>;

  /** Those of `options` that are settings replace the defaults. */
  constructor(state: OpusState, controls: Controls<Values>, defaults: Values, options: Partial<Values>) {
    this.#state = state;
    this.#controls = controls;
    this.values = { ...defaults };
    this.#setAll(options);
  }

  set<Name extends keyof Values & string>(name: Name, value: Values[Name]): void {
    checkLive(this.#state);
    const [request, toCode] = this.#controls[name];
    if (this.#state.set(request, toCode(name, value)) !== OPUS_OK) {
      const reason =
        name === 'application' ? 'once the stream has started. Call reset() first' : 'with these channels';
      throw new CodecError('invalid-argument', `${name} cannot become ${value} ${reason}.`);
    }
    this.values[name] = value;
  }

  #setAll(options: Partial<Values>): void {
    for (const name of Object.keys(this.#controls) as (keyof Values & string)[]) {
      const { [name]: value = this.values[name] } = options;
      this.set(name, value as Values[typeof name]);
    }
  }

  /** Starts the state anew, exactly as it was made, with the present settings. */
  restart(): void {
    this.#state.init();
    this.#setAll({});
  }
}
