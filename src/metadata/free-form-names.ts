// The names under which ID3 and iTunes hold tags that have no frame or item of their own. names.ts reads them back.

import { commonTagName } from './names.js';

/** These are the spellings of MusicBrainz Picard, which other programs look for. */
const SPELLINGS = [
  'Acoustid Fingerprint',
  'Acoustid Id',
  'MusicBrainz Album Artist Id',
  'MusicBrainz Album Id',
  'MusicBrainz Album Release Country',
  'MusicBrainz Album Status',
  'MusicBrainz Album Type',
  'MusicBrainz Artist Id',
  'MusicBrainz Disc Id',
  'MusicBrainz Release Group Id',
  'MusicBrainz Release Track Id',
  'MusicBrainz Track Id',
  'MusicBrainz Work Id',
  'iTunNORM',
];

export function freeFormName(commonName: string): string {
  return SPELLINGS.find((spelling) => commonTagName(spelling) === commonName) ?? commonName;
}
