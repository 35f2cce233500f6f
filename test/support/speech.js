import { seeded } from './signals.js';

/** At 8 kHz, in turns of a second: a vowel with a gliding pitch, a hiss, and faint noise. */
export function speechLike(seconds) {
  const random = seeded(2);
  let [phase, y1, y2, last] = [0, 0, 0, 0];
  return Float32Array.from({ length: 8000 * seconds }, (_, i) => {
    const [time, noise] = [(i / 8000) % 1, random() - 0.5];
    phase += (120 + 40 * time) / 8000;
    const pulse = time < 0.5 && phase % 1 < (120 + 40 * time) / 8000 ? 0.15 : 0;
    [y1, y2] = [pulse + 1.7 * y1 - 0.92 * y2, y1];
    const hiss = time > 0.55 && time < 0.75 ? 0.1 * (noise - 0.6 * last) : 0;
    last = noise;
    return y1 + hiss + 0.0005 * noise;
  });
}
