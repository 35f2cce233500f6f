import { Bytes, sizeWith, trailing } from '../memory/views';
import { conceal, findPeriod, fitPredictor, TAP_FLOATS } from './concealment';
import { codeCoarseLevels } from './energy';
import { codeHeader, frame, PITCH } from './frame';
import { predict } from './pitch';
import { Stream } from './stream';
import { startReading } from './symbols';

/** After so many lost frames in a row, the rest are silent. */
const MOST_CONCEALED = 5;

/** The taps of each channel follow the fields, and then the stream. */
@unmanaged
export class Decoder {
  private losses: i32;
  private period: i32;

  static ownBytes(): usize {
    return sizeWith<Decoder>(2 * TAP_FLOATS);
  }

  @inline
  get stream(): Stream {
    return changetype<Stream>(changetype<usize>(this) + Decoder.ownBytes());
  }

  decode(packet: Bytes, bytes: i32): void {
    const stream = this.stream;
    this.losses = 0;
    startReading(packet, bytes);
    codeHeader();
    codeCoarseLevels(stream.levels, bytes);
    stream.codeDetail(0, bytes, true);
    for (let channel = 0; frame.has(PITCH) && channel < stream.channels; channel++)
      predict(stream.historyOf(channel), channel);
    stream.synthesize();
  }

  conceal(): void {
    const stream = this.stream;
    const gain: f32 = this.losses === 0 ? 1 : this.losses < MOST_CONCEALED ? 0.8 : 0;
    if (this.losses === 0) this.period = findPeriod(stream);
    for (let channel = 0; channel < stream.channels; channel++) {
      const taps = trailing(this).from(channel * TAP_FLOATS);
      if (this.losses === 0) fitPredictor(stream.historyOf(channel), taps);
      conceal(stream, channel, taps, this.period, gain);
    }
    this.losses = min(this.losses + 1, MOST_CONCEALED);
  }
}
