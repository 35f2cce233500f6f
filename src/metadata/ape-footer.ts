// The header and the footer of an APE tag, which have one layout and are enough to step over the tag.

import { hasText, readUint } from '../core/bytes.js';

export const APE_FOOTER_BYTES = 32;

export interface ApeFooter {
  /** The size of the items and the footer. */
  readonly bytes: number;
  readonly items: number;
  readonly hasHeader: boolean;
  /** Whether these bytes are the header, which stands before the items. */
  readonly isHeader: boolean;
}

export function readApeFooter(bytes: Uint8Array): ApeFooter | undefined {
  if (bytes.length < APE_FOOTER_BYTES || !hasText(bytes, 0, 'APETAGEX')) return undefined;
  const [version, size, items] = [8, 12, 16].map((at) => readUint(bytes, at, 4, true));
  // Version 1 has no header and no flags.
  const flags = version >= 2000 ? bytes[23] : 0;
  if (size < APE_FOOTER_BYTES) return undefined;
  return { bytes: size, items, hasHeader: (flags & 0x80) !== 0, isHeader: (flags & 0x20) !== 0 };
}
