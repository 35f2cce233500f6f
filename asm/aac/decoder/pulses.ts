// Pulses: up to four lines of a long window, whose quantized magnitudes are larger than their codes say.

import { exp2, log2 } from '../../dsp/math';
import { Floats, Ints } from '../../memory/views';
import { Bands } from '../bands';
import { Book } from '../codebooks';
import { read } from './bits';
import { Sections } from './sections';

const lines = changetype<Ints>(memory.data(16, 16));
const amplitudes = changetype<Ints>(memory.data(16, 16));

/** Reads pulse_data. Returns the number of pulses, or -1 if one lies outside the spectrum. */
export function readPulses(bands: Bands): i32 {
  const count = read(2) + 1;
  let line = 4 * bands.starts[min(read(6), bands.count)];
  for (let i = 0; i < count; i++) {
    line += read(5);
    lines[i] = line;
    amplitudes[i] = read(4);
  }
  return line < bands.lines ? count : -1;
}

/** Pulses are rare, so the lines have been finished without them, and each one's magnitude is found again here. */
export function addPulses(count: i32, bands: Bands, sections: Sections, spectrum: Floats): void {
  sections.listBooks();
  for (let i = 0, band = 0; i < count; i++) {
    const line = lines[i];
    while (4 * bands.starts[band + 1] <= line) band++;
    const book = i32(sections.books[band]);
    if (book === Book.Zero || book > Book.Escape || amplitudes[i] === 0) continue;
    const gain = sections.gains[band];
    const root = sqrt(abs(spectrum[line] / gain));
    const magnitude = nearest(root * sqrt(root)) + f32(amplitudes[i]);
    const power = f32(exp2((log2(magnitude) * 4) / 3));
    spectrum[line] = (spectrum[line] > 0 ? power : -power) * gain;
  }
}
