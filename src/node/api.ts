// The functions of the package's root, in Node, Deno and Bun, where a source or a target may be a path.

import type * as root from '../pipeline/public-types.js';
import { decodeFrom, openFrom } from '../pipeline/reading.js';
import { createWriter } from '../pipeline/writing.js';
import { fileOutput } from './output.js';
import { openPath } from './path-source.js';

/** Decodes a whole file, whose format is recognised by its content. */
export function decodeAudio(
  source: root.AudioSource,
  options: root.DecodeOptions & root.LongCallOptions = {},
): Promise<root.DecodedAudio> {
  return decodeFrom(source, options, openPath);
}

/** Opens a file, to read its samples in pieces and to seek in it. */
export function openAudio(
  source: root.AudioSource,
  options: root.DecodeOptions & root.Abortable = {},
): Promise<root.AudioReader> {
  return openFrom(source, options, openPath);
}

/** Starts a file, to encode it in pieces. */
export function createAudioWriter(
  input: root.WriterInput,
  options: root.WriterOptions,
): Promise<root.AudioWriter> {
  return createWriter(input, options, fileOutput);
}

/** Opens a file, to read its packets without decoding them. */
export async function openPackets(
  source: root.AudioSource,
  options: root.PacketReaderOptions = {},
): Promise<root.PacketReader> {
  return (await import('../pipeline/packets/packet-reader.js')).openPacketsFrom(source, options, openPath);
}

/** Starts a file, to put packets into it that are encoded already. */
export async function createPacketWriter(
  config: root.CodecConfig,
  options: root.PacketWriterOptions,
): Promise<root.PacketWriter> {
  return (await import('../pipeline/packets/packet-writer.js')).createPacketWriterWith(
    config,
    options,
    fileOutput,
  );
}

/** Copies the audio of a file, or a part of it, into another format or under other tags, without encoding it again. */
export async function remuxAudio(
  source: root.AudioSource,
  options: root.RemuxOptions = {},
): Promise<root.RemuxedAudio> {
  return (await import('../pipeline/packets/remux.js')).remuxFrom(source, options, openPath, fileOutput);
}
