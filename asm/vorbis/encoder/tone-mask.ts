// What the tones of a spectrum mask. Each peak lays a curve on a scale of 64 places to the octave, with a point
// at every eighth place. The scale is kept as eight rows, one for each remainder, so that a curve lies in one.

import { add, choose, firstLanes, larger, largestLane, smaller, splat } from '../../dsp/simd';
import { Floats, Ints, Row, rowBytes, View } from '../../memory/views';

const PHASES = 8;
const CURVE_POINTS = 56;
/** The point of a curve that lies at its tone. */
const CURVE_CENTRE = 16;
const LOUDNESSES = 8;
const HALF_OCTAVES = 17;
const NOTHING: f32 = -9999;

/** 13 octaves, and room for curves that run off either end. */
const COLUMNS = 192;
const MARGIN = 24;
const laid = changetype<Floats>(memory.data(PHASES * COLUMNS * 4, 16)).from(MARGIN);
const spread = changetype<Floats>(memory.data(PHASES * COLUMNS * 4, 16)).from(MARGIN);
const stretches = changetype<Floats>(memory.data((2048 + 16) * 4, 16));

function indexOf(place: i32): i32 {
  return (place & (PHASES - 1)) * COLUMNS + (place >> 3);
}

/** Lines that share a place. */
@unmanaged
class Group {
  /** The line after its last. */
  end: i32;
  /** Where the first point of its curves goes. */
  index: i32;
  /** For each loudness, the address of: the first point that counts, the one after the last, and the points. */
  curves: View<usize>;
  /** The last place whose mask its lines have. The first is the last of the group before. */
  lastPlace: i32;
}

@unmanaged
class Scale {
  places: i32;
  firstPlace: i32;
  groupCount: i32;

  @inline
  get groups(): Row<Group> {
    return changetype<Row<Group>>(changetype<usize>(this) + 16);
  }
}

export function scaleBytes(lines: i32): i32 {
  return 16 + rowBytes<Group>(lines);
}

/** `pitches` are in 64ths of an octave, and `lowest` is that of place 0. Points that do not count are blanked. */
export function initScale(
  scale: Scale,
  pitches: Ints,
  lines: i32,
  lowest: i32,
  places: i32,
  curves: View<usize>,
): void {
  scale.places = places;
  scale.firstPlace = pitches[0] - lowest - PHASES / 2;
  scale.groupCount = 0;
  for (let i = 0; i < lines; i++) {
    if (i + 1 < lines && pitches[i + 1] === pitches[i]) continue;
    const group = scale.groups.at(scale.groupCount++);
    const alone = i === 0 || pitches[i - 1] !== pitches[i];
    group.end = i + 1;
    group.index = indexOf(pitches[i] - lowest - PHASES / 2 - PHASES * CURVE_CENTRE);
    group.curves = changetype<View<usize>>(curves[min(max(pitches[i] >> 5, 0), HALF_OCTAVES - 1)]);
    group.lastPlace = (alone && i + 1 < lines ? (pitches[i] + pitches[i + 1]) >> 1 : pitches[i]) - lowest;
  }
  for (let i = 0; i < HALF_OCTAVES * LOUDNESSES; i++) {
    const curve = changetype<Floats>(changetype<View<usize>>(curves[i / LOUDNESSES])[i % LOUDNESSES]);
    const first = i32(curve[0]);
    const end = i32(curve[1]);
    for (let j = 0; j < CURVE_POINTS; j++) if (j < first || j >= end) curve[2 + j] = -Infinity;
    changetype<Ints>(curve)[0] = first & ~3;
    changetype<Ints>(curve)[1] = end;
  }
}

function layCurves(scale: Scale, levels: Floats, hearing: Floats, lift: f32, loudness: f32): void {
  for (let i = -MARGIN; i < PHASES * COLUMNS - MARGIN; i += 4) laid.setVec(i, splat(NOTHING));
  for (let g = 0, start = 0; g < scale.groupCount; g++) {
    const group = scale.groups.at(g);
    const end = group.end;
    let peak = splat(NOTHING);
    for (; start < end; start += 4)
      peak = choose(firstLanes(end - start), larger(peak, levels.vec(start)), peak);
    start = end;
    peak = largestLane(peak);
    const level = f32x4.extract_lane(peak, 0);
    if (level + 6 <= hearing[end - 1] + lift) continue;
    const choice = min(max(i32((level + loudness - 30) * 0.1), 0), LOUDNESSES - 1);
    const curve = changetype<Ints>(group.curves[choice]);
    const points = changetype<Floats>(curve).from(2);
    const row = laid.from(group.index);
    for (let j = curve[0], stop = curve[1]; j < stop; j += 4)
      row.setVec(j, larger(row.vec(j), add(peak, points.vec(j))));
  }
}

/** A point holds for the eight places after it too, but gives way at once to a higher one within seven. */
function spreadPoints(places: i32): void {
  for (let place = -PHASES; place <= 0; place++) laid[indexOf(place)] = NOTHING;
  for (let column = 0; column <= places >> 3; column += 4) {
    for (let phase = 0; phase < PHASES; phase++) {
      const here = laid.from(phase * COLUMNS + column);
      let between = splat(NOTHING);
      for (let back = 1; back < PHASES; back++)
        between = larger(between, laid.vec(indexOf(phase - back) + column));
      const level = choose(f32x4.gt(here.vec(-1), between), here.vec(-1), larger(between, here.vec(0)));
      // A place that no curve reaches must not be the least of its group.
      spread.setVec(
        phase * COLUMNS + column,
        choose(f32x4.gt(level, splat(NOTHING)), level, splat(Infinity)),
      );
    }
  }
}

/**
 * `hearing` plus `lift` is the least mask, `levels` plus `loudness` choose the curves, and the first place of each
 * group counts for no more than `ceiling`.
 */
export function toneMask(
  scale: Scale,
  levels: Floats,
  hearing: Floats,
  lift: f32,
  loudness: f32,
  ceiling: f32,
  mask: Floats,
): void {
  layCurves(scale, levels, hearing, lift, loudness);
  spreadPoints(scale.places);
  let line = 0;
  for (let g = 0, place = scale.firstPlace; g < scale.groupCount; g++) {
    const group = scale.groups.at(g);
    let least = spread.splat(indexOf(place));
    least = choose(f32x4.eq(least, splat(Infinity)), least, smaller(least, splat(ceiling)));
    while (place < group.lastPlace) least = smaller(least, spread.splat(indexOf(++place)));
    for (; line < group.end; line += 4) stretches.setVec(line, least);
    line = group.end;
  }
  for (let i = 0; i < line; i += 4) {
    const least = add(hearing.vec(i), splat(lift));
    mask.setVec(
      i,
      choose(f32x4.eq(stretches.vec(i), splat(Infinity)), least, larger(least, stretches.vec(i))),
    );
  }
}
