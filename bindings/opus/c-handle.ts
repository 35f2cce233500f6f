/// <reference lib="esnext.disposable" preserve="true" />
// The handles that stand for libopus's state pointers, and the checks that C leaves to its callers.

import { type ErrorPointer, inRange, orIfFull, report } from '../c-values.js';
import { OPUS_ALLOC_FAIL, OPUS_BAD_ARG, OPUS_OK } from './constants.js';
import { type Methods, OpusState, type Recipe } from './state.js';

/** `dispose()` is the `destroy` function. A handle that is dropped is freed too. */
export interface OpusHandle<Kind extends string> {
  readonly kind: Kind;
  dispose(): void;
  [Symbol.dispose](): void;
}

/** What a handle needs, or an error code for wrong arguments. */
export type Plan =
  | { readonly recipe: Recipe; readonly channels: number; readonly rate: number; readonly coupled?: number }
  | number;

export class Handle<Kind extends string = string> implements OpusHandle<Kind> {
  readonly kind: Kind;
  state!: OpusState;
  methods!: Methods;
  channels = 0;
  rate = 0;
  coupled = 0;
  /** Above 0 for one stream inside the state of another handle. */
  offset = 0;
  /** Whether the state belongs to something else. */
  borrowed = false;

  constructor(kind: Kind) {
    this.kind = kind;
  }

  get address(): number {
    return this.state.address + this.offset;
  }

  dispose(): void {
    if (!this.borrowed) this.state.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** The state of a codec class, for the C names. */
export function borrowHandle(
  direction: 'encoder' | 'decoder',
  state: OpusState,
  config: { channels: number; sampleRate: number; coupledStreams: number; mappingFamily: number },
): Handle {
  const { channels, sampleRate: rate, coupledStreams: coupled, mappingFamily } = config;
  const handle = new Handle(mappingFamily === 0 ? direction : `multistream ${direction}`);
  return Object.assign(handle, { state, methods: state.methods, channels, rate, coupled, borrowed: true });
}

export function isHandle(value: unknown, kind: string): value is Handle {
  return value instanceof Handle && value.kind === kind && value.state.address !== 0;
}

export function areStreams(streams: unknown, coupled: unknown): boolean {
  return inRange(streams, 1, 255) && inRange(coupled, 0, Math.min(streams, 255 - streams));
}

/** Turns a full heap into libopus's code for it. */
export function orAllocFail(action: () => number): number {
  return orIfFull(action, OPUS_ALLOC_FAIL);
}

function start(handle: Handle, plan: Plan): number {
  if (typeof plan === 'number') return plan;
  const { recipe, channels, rate } = plan;
  if (recipe.bytes <= 0) return OPUS_BAD_ARG;
  return orAllocFail(() => {
    const state = new OpusState(recipe);
    const code = state.init();
    (code === OPUS_OK ? (handle.state as OpusState | undefined) : state)?.dispose();
    if (code === OPUS_OK)
      Object.assign(handle, { state, methods: recipe.methods, channels, rate, coupled: plan.coupled ?? 0 });
    return code;
  });
}

export function create<Kind extends string>(
  kind: Kind,
  plan: Plan,
  error: ErrorPointer,
): OpusHandle<Kind> | null {
  const handle = new Handle(kind);
  const code = start(handle, plan);
  report(error, code);
  return code === OPUS_OK ? handle : null;
}

/** An `init` function starts an existing handle anew, with memory of the size that it now needs. */
export function initialize(handle: unknown, kind: string, plan: Plan): number {
  return isHandle(handle, kind) && !handle.borrowed ? start(handle, plan) : OPUS_BAD_ARG;
}

export function destroy(handle: unknown, kind: string): void {
  if (isHandle(handle, kind)) handle.dispose();
}
