// Joins the compiled files into a few for Node, which takes most of a millisecond over each file that it imports.
// Bundlers for browsers get the single files, which they can drop one by one.

import { readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { cached } from './cache.mjs';
import { root } from './project.mjs';

const OUTPUT = 'dist/node';

/** The parts of a codec that only the file functions use, and which its own subpath need not read. */
const FOR_FILES =
  'downmix|ambisonics|stream|editor|encoding|packet-encoder|coded-format|link-cutter|joiner|repacketizer';

/** A file goes with all that it imports to the first group that matches. The rest are split as their importers need. */
const GROUPS = [
  {
    name: 'core',
    test: /(codecs.(codec|decoder|encoder|fixed-frame-decoder)|pcm.(pcm-layout|frame-buffer|interleaving|dither-seeds)|bindings.(block|checks|options|c-values|loader)|entries.common|core.(bytes|granule|limits)|qcelp.packets)\.js$/,
  },
  // What a codec shares with other subpaths would, inside its group, bring its modules to all of them.
  { name: 'tags', test: /(metadata.(comments|metadata)|vorbis.(options|head))\.js$/ },
  { name: 'lc3-sizes', test: /lc3.(sizes|packet-cutter)\.js$/ },
  { name: 'opus-packets', test: /opus.(layout|mistakes|packet|head|frames)\.js$/ },
  { name: 'lossless', test: /lossless-(encoder|decoder|planes)\.js$/ },
  { name: 'pcm', test: /pcm.(channel-mixer|planes|sample-encoder|splitter|rate-converter)\.js$/ },
  { name: 'pages', test: /(ogg.page|theora.head)\.js$/ },
  ...['lc3', 'lc3plus', 'opus', 'vorbis', 'qcelp', 'celt', 'theora', 'mp3', 'aac', 'alac'].map((codec) => ({
    name: `${codec}-codec`,
    test: new RegExp(`(bindings|codecs).${codec}[\\\\/](?!${FOR_FILES})[\\w-]+\\.js$`),
  })),
];

/**
 * Puts back the escapes that the bundler spells out.
 * @param {string} code
 */
export function toAscii(code) {
  return code.replaceAll(
    /[\x80-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function joinForNode() {
  const inputs = ['dist/src', 'dist/bindings', 'package.json', 'scripts/node-chunks.mjs'];
  return cached({ name: 'joining the files for Node', inputs, outputs: [OUTPUT] }, async () => {
    const { build } = await import('rolldown');
    const { exports, dependencies, peerDependencies } = JSON.parse(
      readFileSync(join(root, 'package.json'), 'utf8'),
    );
    rmSync(join(root, OUTPUT), { recursive: true, force: true });
    await build({
      cwd: root,
      input: Object.values(exports).flatMap(({ node }) =>
        node ? (node.default ?? node).replace(OUTPUT, 'dist/src/entries') : [],
      ),
      platform: 'node',
      plugins: [{ name: 'ascii', renderChunk: toAscii }],
      external: (id) =>
        id in { ...dependencies, ...peerDependencies } || /generated[\\/](?!inflate)/.test(id),
      output: {
        dir: OUTPUT,
        paths: (id) =>
          id.includes('generated') ? relative(join(root, OUTPUT), id).replaceAll('\\', '/') : id,
        chunkFileNames: 'part-[name].js',
        minify: false,
        minifyInternalExports: false,
        comments: { jsdoc: false },
        codeSplitting: { groups: GROUPS },
      },
    });
  });
}
