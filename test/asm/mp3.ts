// The stages of the MP3 encoder, and the psychoacoustic model.

import { allocate } from '../../asm/memory/heap';
import { Floats, Ints } from '../../asm/memory/views';
import { prepareAliasReduction } from '../../asm/mp3/aliases';
import { LINES } from '../../asm/mp3/bands';
import { BlockType } from '../../asm/mp3/block-types';
import { prepareAnalysis } from '../../asm/mp3/encoder/analysis';
import { measureGains, prepareBands, prepareScales } from '../../asm/mp3/encoder/band-costs';
import { Block, blockAt } from '../../asm/mp3/encoder/block';
import { prepareCodeTables } from '../../asm/mp3/encoder/code-tables';
import { chooseGains } from '../../asm/mp3/encoder/gain-search';
import { prepareMdct } from '../../asm/mp3/encoder/mdct';
import { quantize } from '../../asm/mp3/encoder/quantizer';
import { chooseRegions } from '../../asm/mp3/encoder/regions';
import { addBand, Layout, layoutBytes, prepareLayout, startLayout } from '../../asm/psychoacoustics/layout';
import { findMasking } from '../../asm/psychoacoustics/masking';
import { Settings } from '../../asm/psychoacoustics/settings';

export { analyze as mp3Analyze } from '../../asm/mp3/encoder/analysis';
export { transform as mp3Transform } from '../../asm/mp3/encoder/mdct';
export { findAttacks } from '../../asm/psychoacoustics/attacks';
export { perceptualEntropy } from '../../asm/psychoacoustics/entropy';
export { findMasking, followMasking } from '../../asm/psychoacoustics/masking';
export { maskMidSide } from '../../asm/psychoacoustics/stereo';

export function prepareMp3Encoder(): void {
  prepareAnalysis();
  prepareMdct();
  prepareAliasReduction(-1);
  prepareScales();
  prepareCodeTables();
}

export function defaultSettings(): Settings {
  const settings = changetype<Settings>(allocate(offsetof<Settings>()));
  memory.fill(changetype<usize>(settings), 0, offsetof<Settings>());
  settings.setDefaults();
  return settings;
}

export function maskingLayout(widths: Ints, bands: i32, lines: i32, sampleRate: i32): Layout {
  const layout = changetype<Layout>(allocate(layoutBytes(lines)));
  startLayout(layout, defaultSettings(), lines);
  for (let band = 0; band < bands; band++) addBand(layout, widths[band]);
  prepareLayout(layout, sampleRate, 1);
  return layout;
}

/** Makes a long block of MPEG 1 from its lines. */
export function mp3Block(layout: Layout, spectrum: Floats): Block {
  const block = blockAt(0);
  block.type = BlockType.Normal;
  block.spectrum.copy(spectrum, LINES);
  findMasking(layout, spectrum, block.masking(0));
  prepareBands(block, layout, LINES, null);
  return block;
}

/** Returns the noises of four gains from `gain` on. */
export function mp3Noises(block: Block, band: i32, gain: i32): Floats {
  block.band(band).measuredTo = block.band(band).measuredFrom;
  measureGains(block, block.band(band), gain, gain + 4);
  return block.band(band).noises.from(gain);
}

/** Sets the gain of each band and the quantized magnitudes, and returns the bits of the lines. */
export function mp3Code(block: Block, layout: Layout, level: f32, gains: Ints, values: Ints): i32 {
  chooseGains(block, level);
  quantize(block);
  for (let band = 0; band < block.bands; band++) gains[band] = block.band(band).gain;
  values.copy(block.values, LINES);
  return chooseRegions(block, layout);
}
