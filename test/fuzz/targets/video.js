import { frameToRgba, TheoraDecoder, TheoraEncoder } from 'timbrel/theora';
import { range } from '../../support/signals.js';
import { film } from '../../support/video.js';
import { attempt, withObject } from '../expectations.js';
import { mutate, mutateList } from '../mutate.js';

export const theora = {
  material: (random) =>
    range(40, () => {
      const format = {
        width: random.int(1, 100),
        height: random.int(1, 70),
        pixelFormat: random.pick(['420', '422', '444']),
      };
      const encoder = new TheoraEncoder({ ...format, frameRate: 25, quality: random.int(0, 10), speed: 0 });
      return {
        headers: encoder.headers,
        packets: film(format, 6).map((frame) => encoder.encode(frame).data),
      };
    }),
  run(random, stream, { packets }) {
    const headers = random() < 0.3 ? mutateList(random, stream.headers, mutate) : stream.headers;
    withObject(
      () => new TheoraDecoder({ headers, crop: random() < 0.5 }),
      (decoder) => {
        const isHuge = decoder.info.frameWidth * decoder.info.frameHeight > 2 ** 20;
        for (const packet of mutateList(random, packets).slice(0, isHuge ? 1 : undefined)) {
          const frame = attempt(() => decoder.decode(packet));
          if (frame && !isHuge) frameToRgba(frame);
        }
      },
    );
  },
};
