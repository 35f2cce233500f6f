// The functions of the package's root, on hosts without a file system.

import type * as root from './public-types.js';
import { decodeFrom, openFrom } from './reading.js';
import { createWriter } from './writing.js';

/** Decodes a whole file, whose format is recognised by its content. */
export function decodeAudio(
  source: root.AudioSource,
  options: root.DecodeOptions & root.LongCallOptions = {},
): Promise<root.DecodedAudio> {
  return decodeFrom(source, options);
}

/** Opens a file, to read its samples in pieces and to seek in it. */
export function openAudio(
  source: root.AudioSource,
  options: root.DecodeOptions & root.Abortable = {},
): Promise<root.AudioReader> {
  return openFrom(source, options);
}

/** Starts a file, to encode it in pieces. */
export function createAudioWriter(
  input: root.WriterInput,
  options: root.WriterOptions,
): Promise<root.AudioWriter> {
  return createWriter(input, options);
}

/** Opens a file, to read its packets without decoding them. */
export async function openPackets(
  source: root.AudioSource,
  options: root.PacketReaderOptions = {},
): Promise<root.PacketReader> {
  return (await import('./packets/packet-reader.js')).openPacketsFrom(source, options);
}

/** Starts a file, to put packets into it that are encoded already. */
export async function createPacketWriter(
  config: root.CodecConfig,
  options: root.PacketWriterOptions,
): Promise<root.PacketWriter> {
  return (await import('./packets/packet-writer.js')).createPacketWriterWith(config, options);
}

/** Copies the audio of a file, or a part of it, into another format or under other tags, without encoding it again. */
export async function remuxAudio(
  source: root.AudioSource,
  options: root.RemuxOptions = {},
): Promise<root.RemuxedAudio> {
  return (await import('./packets/remux.js')).remuxFrom(source, options);
}
