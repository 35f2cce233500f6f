// An output only describes where audio goes. A station opens it, which makes a receiver.

import { checkBoolean } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import type { Tags } from '../../metadata/tags.js';
import { checkSource } from '../checks.js';
import type { Context, Source } from '../context.js';
import type { Encoding } from './encoding.js';

export interface Output {
  readonly source: Source;
  /** @internal For the log. */
  readonly name: string;
  /** @internal */
  readonly acceptsFailure: boolean;
  /** @internal */
  readonly encoding: Encoding;
  /** @internal */
  open(context: Context): Promise<Receiver>;
}

export interface OutputOptions {
  /** Accepts a source that can fail. The output then gets nothing while that has nothing. */
  readonly fallible?: boolean;
}

/** @internal Its calls come one at a time. A call that fails ends this receiver alone. */
export interface Receiver {
  /** The bytes are shared with other receivers. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** Gets packets in place of the bytes that hold them, where the encoder is Timbrel's own. */
  writePackets?(packets: readonly Packet[], config: CodecConfig): void | Promise<void>;
  rewriteHeader?(header: Uint8Array): void | Promise<void>;
  onTrack?(tags: Tags): void;
  commit(): Promise<void>;
  discard(): Promise<void>;
}

/** @internal */
export function describeOutput(
  source: Source,
  name: string,
  { fallible = false }: OutputOptions,
  encoding: Encoding,
): Omit<Output, 'open'> {
  return { source: checkSource(source), name, acceptsFailure: checkBoolean('fallible', fallible), encoding };
}

/** @internal */
export function checkOutputs(outputs: Output | readonly Output[]): Output[] {
  const all = [outputs].flat();
  if (all.length > 0 && all.every((output) => typeof output?.open === 'function' && output.encoding))
    return all;
  throw wrongArgument(
    'outputs',
    "an array of one output or more, such as [toFile(source, 'out.opus')]",
    outputs,
  );
}

/** @internal "Artist - Title" */
export function titleOf({ ARTIST, TITLE }: Tags): string {
  return [ARTIST, TITLE].flatMap((values) => [values ?? []].flat().join(', ') || []).join(' - ');
}
