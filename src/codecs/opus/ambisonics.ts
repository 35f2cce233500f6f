import { besideSphere } from '../../../bindings/opus/layout.js';
import type { MixMatrix } from '../../pcm/channel-mixer.js';

/**
 * After RFC 8486, section 4. Mono is the channel of all directions, W. Stereo is two cardioids, of W and the
 * channel from right to left, Y. A stereo track gets half of either.
 */
export function fromAmbisonics(from: number, to: number): MixMatrix {
  const hasTrack = besideSphere(from) > 0;
  const share = hasTrack ? 0.5 : 1;
  return Array.from({ length: to }, (_, side) => {
    const row = new Array<number>(from).fill(0);
    if (side > 1) return row;
    row[0] = share;
    if (to > 1 && from > 3) [row[0], row[1]] = [share / 2, (side === 0 ? share : -share) / 2];
    if (hasTrack && to > 1) row[from - 2 + side] = 0.5;
    else if (hasTrack) row.fill(0.25, -2);
    return row;
  });
}
