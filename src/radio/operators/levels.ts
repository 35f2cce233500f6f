// Operators that sum sources or change their level.

import { checkNumber } from '../../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { Mixer, MixerInput, type MixerOptions } from '../../pcm/mixer.js';
import { type Block, joinSamples } from '../blocks.js';
import { checkSource, checkSources } from '../checks.js';
import type { Context, Source } from '../context.js';
import { gather, type Player } from '../player.js';

export interface NormalizeOptions {
  /** The RMS level that it aims at: -16 dBFS by default. */
  readonly targetDb?: number;
  /** The most that it adds or takes away: 12 dB by default. */
  readonly maxGainDb?: number;
}

/** Below this level the gain is held, so that a pause does not raise it. */
const QUIET_DB = -45;
const [RISE_SECONDS, FALL_SECONDS] = [5, 1];

function mixerOf({ setting, run }: Context, options: Partial<MixerOptions>): Mixer {
  const mixer = new Mixer({ sampleRate: setting.sampleRate, channels: setting.channels, ...options });
  run.onClose.push(() => mixer.dispose());
  return mixer;
}

function sumOf(mixer: Mixer, block: Block): Block {
  const samples = new Float32Array(block.samples.length);
  mixer.readInto(samples);
  return { ...block, samples };
}

/** `gainFor` is asked before each block, which lasts `seconds`. */
function withGain(
  kind: string,
  source: Source,
  options: Partial<MixerOptions>,
  gainFor: (input: MixerInput, seconds: number) => number,
): Source {
  return {
    kind,
    inputs: [checkSource(source)],
    fallible: source.fallible,
    needsSamples: true,
    async open(context) {
      const player = await context.open(source);
      const [mixer, input] = [mixerOf(context, options), new MixerInput()];
      return {
        ready: () => player.ready(),
        async read(count) {
          const block = await player.read(count);
          if (!block) return null;
          input.gainDb = gainFor(input, block.samples.length / context.lengthOf(1));
          mixer.add(block.samples, input);
          return sumOf(mixer, block);
        },
        skip: () => player.skip(),
        isOver: () => player.isOver(),
      };
    },
  };
}

/** A function is asked for the gain all the time, and its changes are smoothed. */
export function amplify(source: Source, gainDb: number | (() => number)): Source {
  if (typeof gainDb !== 'function') checkNumber('gainDb', gainDb, -Infinity, 60);
  return withGain(
    'amplify',
    source,
    { limiter: false },
    typeof gainDb === 'function' ? () => gainDb() : () => gainDb,
  );
}

/** Brings the level slowly to a target, and keeps the peaks under -1 dBFS. */
export function normalize(source: Source, options: NormalizeOptions = {}): Source {
  options = watchOptions(options, ['targetDb', 'maxGainDb']);
  const targetDb = checkNumber('targetDb', options.targetDb ?? -16, -40, 0);
  const most = checkNumber('maxGainDb', options.maxGainDb ?? 12, 0, 60);
  warnOfUnread(options);
  return withGain('normalize', source, {}, ({ level: { rmsDb }, gainDb }, seconds) => {
    if (rmsDb - gainDb < QUIET_DB) return gainDb;
    const step = ((targetDb - rmsDb) * seconds) / (rmsDb > targetDb ? FALL_SECONDS : RISE_SECONDS);
    return Math.min(Math.max(gainDb + step, -most), most);
  });
}

/** Plays all at once, through a limiter at full scale. Tracks and tags are those of the first that has something. */
export function mix(sources: readonly Source[]): Source {
  const inputs = checkSources(sources);
  return {
    kind: 'mix',
    inputs,
    fallible: inputs.every(({ fallible }) => fallible),
    needsSamples: true,
    async open(context) {
      const players = await context.openAll(inputs);
      const mixer = mixerOf(context, { ceilingDb: 0 });
      let leader: Player | undefined;
      async function ready(): Promise<boolean> {
        for (leader of players) if (await leader.ready()) return true;
        return false;
      }
      return {
        ready,
        async read(count) {
          const block = (await ready()) ? await leader?.read(count) : null;
          if (!block) return null;
          mixer.add(block.samples);
          for (const other of players)
            if (other !== leader) mixer.add(joinSamples(await gather(other, block.samples.length)));
          return sumOf(mixer, block);
        },
        skip: () => leader?.skip(),
        isOver: () => players.every((player) => player.isOver()),
      };
    },
  };
}
