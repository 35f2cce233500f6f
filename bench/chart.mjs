// Draws each work's ratio to its fastest peer, as SVG.

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [900, 370, 230, 44, 22];

/** @param {string} text */
const escaped = (text) => text.replaceAll(/[&<>]/g, (letter) => `&#${letter.charCodeAt(0)};`);

/**
 * @param {import('./race.mjs').Result[]} results
 * @param {string} caption
 */
export function drawChart(results, caption) {
  const bars = results.flatMap(({ title, speeds: [[, ours], ...peers] }) => {
    const [fastest] = peers.filter(([name]) => !name.startsWith('Timbrel')).sort((a, b) => b[1] - a[1]);
    return fastest ? [{ title, peer: fastest[0], ratio: ours / fastest[1] }] : [];
  });
  const most = Math.ceil(Math.max(2, ...bars.map(({ ratio }) => ratio)));
  const x = (/** @type {number} */ ratio) => LEFT + Math.round(((WIDTH - LEFT - RIGHT) * ratio) / most);
  const bottom = TOP + ROW * bars.length;
  const text = (/** @type {number} */ left, /** @type {number} */ y, anchor = 'start', words = '') =>
    `<text x="${left}" y="${y}" text-anchor="${anchor}">${escaped(words)}</text>`;
  const rows = bars.flatMap(({ title, peer, ratio }, i) => [
    text(LEFT - 8, TOP + ROW * i + 15, 'end', title),
    `<rect x="${LEFT}" y="${TOP + ROW * i + 3}" width="${x(ratio) - LEFT}" height="${ROW - 6}" fill="${ratio < 1 ? '#c2410c' : '#2563a8'}"/>`,
    text(x(Math.max(ratio, 1)) + 6, TOP + ROW * i + 15, 'start', `${ratio.toFixed(2)}× ${peer}`),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" font-family="sans-serif" font-size="12" role="img">`,
    `<title>${escaped(caption)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(WIDTH / 2, 24, 'middle', caption),
    ...rows,
    `<path d="M${x(1)} ${TOP}V${bottom + 4}" stroke="#000" stroke-dasharray="3"/>`,
    text(x(1), bottom + 18, 'middle', 'as fast as the peer'),
    '</svg>\n',
  ].join('\n');
}
