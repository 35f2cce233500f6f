import { loadAudio } from '../audio.mjs';
import { gaugeInHost } from '../runners.mjs';

/** @type {import('../race.mjs').Suite} */
export function rtp(context) {
  return [
    {
      title: 'Opus speech through a jitter buffer and the mixer',
      async read() {
        const pcm = loadAudio(context, { kind: 'speech', sampleRate: 48000, channels: 1 });
        const [streams] = await gaugeInHost(
          context,
          'conference',
          'streamsInRealTime',
          { rounds: context.rounds },
          pcm,
        );
        return `${streams.toFixed(0)} streams on one core, at 48 kHz and 24 kbit/s, with 5 % loss`;
      },
    },
  ];
}
