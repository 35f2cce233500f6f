// Finds out, before any decoding, whether a payload has a header and parametric stereo.

import { makeBands } from './bands';
import { payload, readBits, readExtensionEnd, readFlag } from './bits';
import { CHANNEL_BYTES } from './channel';
import { readHeader } from './header';
import { findStereo, readChannels, STEREO_EXTENSION } from './payload';
import { MONO_BYTES, Sbr } from './state';

/** The flags that `probeSbr` returns. */
export const enum SbrProbe {
  /** The payload has an SBR header. */
  Header = 1,
  /** The payload has parametric stereo. Without `Header`, this is only likely. */
  Stereo = 2,
}

/** The fewest bits that the data of a channel take. */
const SHORTEST_CHANNEL = 12;

/** Room for the state that `probePayload` reads into. */
export const probeMemory = memory.data(MONO_BYTES + CHANNEL_BYTES, 16);

/** Whether an extension of parametric stereo could start somewhere, so that only fill bits follow it. */
function endsLikeStereo(): bool {
  for (let start = payload.position + SHORTEST_CHANNEL; start < payload.end; start++) {
    payload.position = start;
    if (!readFlag()) continue;
    const end = readExtensionEnd();
    const fill = payload.end - end;
    if (end === payload.position || u32(fill) >= 8 || readBits(2) !== STEREO_EXTENSION) continue;
    payload.position = end;
    if (readBits(fill) === 0) return true;
  }
  return false;
}

/** `sbr` is a state that has just been started. */
export function probePayload(sbr: Sbr): i32 {
  const isSingle = sbr.channels === 1;
  if (!readFlag()) return isSingle && endsLikeStereo() ? SbrProbe.Stereo : 0;
  sbr.header = readHeader();
  if (!makeBands(sbr.bands, sbr.header, sbr.rate) || !readChannels(sbr)) return 0;
  return SbrProbe.Header | (isSingle && findStereo() ? SbrProbe.Stereo : 0);
}
