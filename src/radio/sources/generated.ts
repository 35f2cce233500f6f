import { checkNumber } from '../../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { type Tags, toTagList, toTags } from '../../metadata/tags.js';
import { toGain } from '../../pcm/mixer.js';
import { tone } from '../../pcm/ramps.js';
import type { Context, Source } from '../context.js';

export interface SilenceOptions {
  /** Of each track. By default there is one, which never ends. */
  readonly durationSeconds?: number;
  readonly tags?: Readonly<Tags>;
}

export interface SineOptions extends SilenceOptions {
  /** 440 by default. */
  readonly frequencyHz?: number;
  /** Of its peaks: -12 dBFS by default. */
  readonly levelDb?: number;
}

function generated(
  kind: string,
  options: SilenceOptions,
  start: (context: Context) => (count: number) => Float32Array,
): Source {
  const seconds = checkNumber('durationSeconds', options.durationSeconds ?? Infinity, 0.001, Infinity);
  const list = toTagList(options.tags ?? {});
  warnOfUnread(options);
  return {
    kind,
    fallible: false,
    needsSamples: true,
    open(context) {
      const make = start(context);
      let [left, tags] = [context.lengthOf(seconds), toTags(list)];
      return {
        ready: () => true,
        read(count) {
          if (left === 0) {
            [left, tags] = [context.lengthOf(seconds), toTags(list)];
            return null;
          }
          const samples = make(Math.min(count, left));
          left -= samples.length;
          return { samples, tags, isEndless: seconds === Infinity };
        },
        skip() {
          left = 0;
        },
        isOver: () => false,
      };
    },
  };
}

export function silence(options: SilenceOptions = {}): Source {
  options = watchOptions(options, ['durationSeconds', 'tags']);
  return generated('silence', options, () => (count) => new Float32Array(count));
}

export function sine(options: SineOptions = {}): Source {
  options = watchOptions(options, ['frequencyHz', 'levelDb', 'durationSeconds', 'tags']);
  const { frequencyHz = 440 } = options;
  const amplitude = toGain(checkNumber('levelDb', options.levelDb ?? -12, -200, 0));
  return generated('sine', options, ({ setting: { sampleRate, channels } }) => {
    const step = checkNumber('frequencyHz', frequencyHz, 0, sampleRate / 2) / sampleRate;
    let phase = 0;
    return (count) => {
      const samples = tone(count / channels, channels, amplitude, phase, step);
      phase = (phase + (step * count) / channels) % 1;
      return samples;
    };
  });
}
