// Reads an individual_channel_stream, which is all that a frame says of one channel, to a spectrum.

import { reader } from '../../entropy/msb-reader';
import { Book } from '../codebooks';
import { read, readFlag } from './bits';
import { Channel } from './channel';
import { readLines } from './lines';
import { Mode } from './mode';
import { addNoise } from './noise';
import { addPulses, readPulses } from './pulses';
import { Sections } from './sections';
import { readTns } from './tns';

/** With `hasWindows`, the channel has been given its windows already. Returns false if the stream is damaged. */
export function readChannel(channel: Channel, sections: Sections, mode: Mode, hasWindows: bool): bool {
  const globalGain = read(8);
  if (!hasWindows && !channel.readWindows(mode)) return false;
  const order = channel.orderIn(mode);
  const isShort = channel.isShort;
  if (!sections.read(order, channel.bandCount, isShort) || !sections.readGains(globalGain)) return false;

  let pulses = 0;
  if (readFlag()) pulses = isShort ? -1 : readPulses(order.bands);
  channel.tnsCount = readFlag() ? readTns(channel.tnsFilters, order.bands, channel.bandCount, isShort) : 0;
  const hasGainControl = readFlag();
  if (pulses < 0 || channel.tnsCount < 0 || hasGainControl || reader.overran) return false;

  if (!readLines(sections, order, channel.spectrum)) return false;
  if (pulses > 0) addPulses(pulses, order.bands, sections, channel.spectrum);
  // The position tells apart two channels whose gains are the same.
  if ((sections.bookMask & (1 << Book.Noise)) !== 0)
    addNoise(sections, order, sections.hash + 40503 * reader.position, channel.spectrum);
  return true;
}
