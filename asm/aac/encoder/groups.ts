// Groups the short windows that can share scale factors, and puts the lines into the order of the bitstream.

import { log2Lanes } from '../../dsp/math';
import { add, firstLanes, mul, splat, sumLanes, zeros } from '../../dsp/simd';
import { copyVectors } from '../../dsp/vector';
import { Floats, Ints } from '../../memory/views';
import { MAX_BANDS } from '../../psychoacoustics/layout';
import { Channel } from './channel';
import { Element } from './element';
import { GROUP_BITS } from './tuning';

/** About the bits of the windows from `first` to `end` as one group, apart from a sum that no grouping changes. */
function groupBits(element: Element, first: i32, end: i32): f32 {
  const starts = element.mode.layout.starts;
  const length = f32(end - first);
  let sum = zeros();
  for (let c = 0; c < element.channels; c++) {
    const weights = element.channel(c).weights;
    for (let band = 0; band < element.bandCount; band += 4) {
      let total = zeros();
      for (let window = first; window < end; window++)
        total = add(total, weights.vec(window * MAX_BANDS + band));
      const widths = f32x4.convert_i32x4_s(i32x4.sub(starts.vec(band + 1), starts.vec(band)));
      const bits = mul(widths, log2Lanes(mul(total, splat(1 / length))));
      sum = add(sum, v128.and(bits, firstLanes(element.bandCount - band)));
    }
  }
  return 0.5 * length * sumLanes(sum) + GROUP_BITS * f32(element.channels);
}

/** For each number of windows, the least bits that they take, and where their last group then starts. */
const leastBits = changetype<Floats>(memory.data(9 * 4, 16));
const lastStarts = changetype<Ints>(memory.data(9 * 4, 16));

function chooseGroups(element: Element): void {
  const windows = element.windows;
  for (let end = 1; end <= windows; end++) {
    leastBits[end] = Infinity;
    lastStarts[end] = 0;
    for (let first = 0; first < end && windows > 1; first++) {
      const bits = leastBits[first] + groupBits(element, first, end);
      if (bits >= leastBits[end]) continue;
      leastBits[end] = bits;
      lastStarts[end] = first;
    }
  }
  let count = 0;
  for (let end = windows; end > 0; end = lastStarts[end]) count++;
  element.groupCount = count;
  for (let end = windows; end > 0; end = lastStarts[end])
    element.groupLengths[--count] = end - lastStarts[end];
}

function interleave(element: Element, channel: Channel): void {
  const layout = element.mode.layout;
  let at = 0;
  for (let group = 0, first = 0, index = 0; group < element.groupCount; group++) {
    const length = element.groupLengths[group];
    for (let band = 0; band < element.bandCount; band++, index++) {
      const width = layout.width(band);
      let weight: f32 = 0;
      for (let window = first; window < first + length; window++, at += width) {
        const lines = channel.spectrum.from(window * layout.lines + layout.starts[band]);
        copyVectors(lines, width, channel.lines.from(at));
        weight += channel.weights[window * MAX_BANDS + band];
      }
      channel.bands.at(index).weight = weight / f32(length);
      element.starts[index + 1] = at;
    }
    first += length;
  }
}

/** Sets the groups and the `starts` of the element, and the `lines` of its channels with their bands' weights. */
export function groupWindows(element: Element): void {
  chooseGroups(element);
  for (let c = 0; c < element.channels; c++) interleave(element, element.channel(c));
}
