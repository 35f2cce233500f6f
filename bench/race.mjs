/**
 * @typedef {object} Runner
 * @property {() => Promise<number>} run does the work once, and gives the milliseconds that it took
 * @property {() => void} [close]
 *
 * @typedef {object} Work
 * @property {string} title
 * @property {boolean} [isSlow] each run is a new process, so there is no warm-up, and there are three rounds at most
 * @property {() => Promise<{ seconds: number, runners: Record<string, () => Promise<Runner>> }>} prepare
 *   The first runner is Timbrel. `seconds` is the length of the audio.
 *
 * @typedef {object} Gauge a figure that is no race
 * @property {string} title
 * @property {() => Promise<string | undefined>} read gives nothing in a host where it has no meaning
 *
 * @typedef {object} Context
 * @property {import('./hosts/index.mjs').Host} host
 * @property {boolean} inNode
 * @property {string} folder for temporary files
 * @property {number} seconds
 * @property {number} rounds
 * @property {(text: string) => void} note
 *
 * @typedef {(context: Context) => (Work | Gauge)[]} Suite
 * @typedef {{ title: string, speeds: [string, number][] }} Result
 */

/** A peer that is not installed. */
export class MissingPeer extends Error {}

/** Engines compile hot code again in the background, so the first rounds do not count. */
const WARM_UP_ROUNDS = 2;

/**
 * @param {Work} work
 * @param {number} rounds
 * @param {(text: string) => void} note
 * @returns {Promise<Result>}
 */
export async function race({ title, prepare, isSlow }, rounds, note) {
  const { seconds, runners } = await prepare();
  const entries = [];
  try {
    for (const [name, start] of Object.entries(runners)) {
      try {
        entries.push({ name, runner: await start(), best: Number.POSITIVE_INFINITY });
      } catch (error) {
        if (!(error instanceof MissingPeer) || process.env.CI) throw error;
        note(`Peer missing: ${name}. ${error.message}`);
      }
    }
    for (let round = isSlow ? Math.max(rounds - 3, 0) : -WARM_UP_ROUNDS; round < rounds; round++) {
      for (const entry of entries) {
        const milliseconds = await entry.runner.run();
        if (round >= 0) entry.best = Math.min(entry.best, milliseconds);
      }
    }
  } finally {
    for (const { runner } of entries) runner.close?.();
  }
  return { title, speeds: entries.map(({ name, best }) => [name, (1000 * seconds) / best]) };
}

/** @param {Result[]} results */
export function printTable(results) {
  const rows = [['work', 'Timbrel', 'peer', 'its speed', 'ratio']];
  for (const { title, speeds } of results) {
    const [[, ours], ...peers] = speeds;
    if (peers.length === 0) rows.push([title, ours.toFixed(0), '-', '-', '-']);
    peers.forEach(([name, speed], index) => {
      const start = index === 0 ? [title, ours.toFixed(0)] : ['', ''];
      rows.push([...start, name, speed.toFixed(0), `${(ours / speed).toFixed(2)}x`]);
    });
  }
  printRows(rows, [0, 2]);
  console.log('\nSpeeds are in times real time, on one core.\n');
}

/**
 * @param {string[][]} rows
 * @param {number[]} left the columns that are not numbers
 */
export function printRows(rows, left) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows) {
    const cells = row.map((cell, i) =>
      left.includes(i) ? cell.padEnd(widths[i]) : cell.padStart(widths[i]),
    );
    console.log(cells.join('  ').trimEnd());
  }
}
