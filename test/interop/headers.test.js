// Each subpath with C names, against the header of the library that it stands in for.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.js';
import { headerNames, missing, shared } from '../support/peers.js';

const libopus = (name) => join(ROOT, `native/vendor/opus/include/${name}.h`);
/** See docs/differences.md. */
const ABSENT = ['ov_halfrate', 'ov_halfrate_p'];
/** The states of a structure that is private here. */
const PRIVATE = /^(NOTOPEN|PARTOPEN|OPENED|STREAMSET|INITSET)$/;

for (const [subpath, prefix, path, least] of [
  ['lc3', 'lc3', '/usr/include/lc3.h', 10],
  ['lc3', 'lc3', shared('reference/liblc3-api.txt'), 10],
  ['opus', 'opus', libopus('opus'), 40],
  ['opus', 'opus', libopus('opus_defines'), 60],
  ['opus', 'opus', libopus('opus_multistream'), 15],
  ['opus', 'opus', libopus('opus_projection'), 15],
  ['opus', 'opus', libopus('opus_custom'), 15],
  ['opusfile', 'op|opus', '/usr/include/opus/opusfile.h', 60],
  ['opusenc', 'ope', '/usr/include/opus/opusenc.h', 23],
  ['vorbisfile', 'ov', '/usr/include/vorbis/vorbisfile.h', 30],
  ['vorbisfile', 'ov', '/usr/include/vorbis/codec.h', 14],
  ['celt', 'celt', shared('reference/celt-api.txt'), 12],
]) {
  test.skipIf(missing(path))(`timbrel/${subpath} has all of ${path.split('/').at(-1)}`, async () => {
    const module = { ...(await import(`timbrel/${subpath}`)) };
    const { functions, numbers } = headerNames(path, prefix);
    const constants = Object.entries(numbers).filter(([name]) => !PRIVATE.test(name));
    expect(functions.length + constants.length).toBeGreaterThanOrEqual(least);
    expect(functions.filter((name) => typeof module[name] !== 'function' && !ABSENT.includes(name))).toEqual(
      [],
    );
    expect(module).toMatchObject(Object.fromEntries(constants));
  });
}
