/**
 * Plucked notes with overtones, and a burst of noise at each start. It uses exact operations only, so
 * every engine gives the same samples.
 * @param {number} sampleRate
 * @param {number} seconds
 * @param {number} [seed] picks the tune
 */
export function synthesize(sampleRate, seconds, seed = 1) {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  /** Two parabolas that come close to a sine. */
  const wave = (/** @type {number} */ turns) => {
    const x = 2 * (turns - Math.floor(turns)) - 1;
    return 4 * x * (Math.abs(x) - 1);
  };
  const notes = [110, 147, 165, 196, 220, 262, 294, 330, 392];
  const noteLength = Math.round(sampleRate * 0.3);
  const samples = new Float32Array(Math.round(sampleRate * seconds));
  for (let i = 0, pitch = 0; i < samples.length; i++) {
    const time = (i % noteLength) / sampleRate;
    if (time === 0) pitch = notes[Math.floor(random() * notes.length)];
    let tone = 0;
    for (let overtone = 1; overtone <= 8; overtone++) tone += wave(pitch * overtone * time) / overtone;
    const envelope = Math.min(500 * time, 1) / (1 + 12 * time);
    samples[i] = 0.3 * envelope * tone + (random() - 0.5) * (0.002 + 0.2 / (1 + 2000 * time));
  }
  return samples;
}
