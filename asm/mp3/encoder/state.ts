// What an encoder keeps from frame to frame.

import { arena } from '../../memory/arena';
import { Floats } from '../../memory/views';
import { AttackDetector } from '../../psychoacoustics/attacks';
import {
  addBand,
  Layout,
  layoutBytes,
  MAX_BANDS,
  prepareLayout,
  startLayout,
} from '../../psychoacoustics/layout';
import { Settings } from '../../psychoacoustics/settings';
import { LINES, LONG_BANDS, longWidths, SHORT_BANDS, shortWidths } from '../bands';
import { BlockType } from '../block-types';
import { header } from '../header';
import { PAST_SAMPLES } from './analysis';
import { FrameQueue, QUEUE_BYTES } from './frame-queue';
import { SHORT_LINES } from './mdct';
import { RATE_CONTROL_BYTES, RateControl } from './rate-control';
import { tuneModel } from './tuning';

/**
 * The samples by which the search for attacks is ahead of the filter bank. With these, an attack comes after the end of
 * the start window, even as the filter bank spreads it.
 */
export const LOOKAHEAD = 204;
/** The samples that a channel keeps for the next frame. */
export const KEPT_SAMPLES = PAST_SAMPLES + LOOKAHEAD;

@unmanaged
export class Channel {
  /** `KEPT_SAMPLES`, and then those of the frame. */
  samples: Floats;
  /** The slots of the granule before, and of the current one. */
  slots: Floats;
  /** The thresholds of the window before. */
  thresholds: Floats;
  detector: AttackDetector;
}

@unmanaged
export class State {
  /** The header of a frame without bitrate and padding, with its first byte lowest. */
  header: u32;
  left: Channel;
  right: Channel;
  longLayout: Layout;
  shortLayout: Layout;
  control: RateControl;
  queue: FrameQueue;
  /** The lines of a long block that lie below the low-pass. */
  lines: i32;
  /** The type of the granule before, and whether the next one has an attack. */
  lastType: BlockType;
  attackIsDue: bool;

  @inline
  channel(index: i32): Channel {
    return index === 0 ? this.left : this.right;
  }

  @inline
  layoutOf(type: BlockType): Layout {
    return type === BlockType.Short ? this.shortLayout : this.longLayout;
  }

  /** The lines of one window that lie below the low-pass. */
  keptLines(type: BlockType): i32 {
    return type === BlockType.Short ? (this.lines + 2) / 3 : this.lines;
  }
}

const SAMPLE_BYTES = 4 * (KEPT_SAMPLES + 2 * LINES);
const SLOT_BYTES = 4 * 2 * LINES;
/** This is room for the fields of all the objects. */
const FIELD_BYTES = 512;

export function stateBytes(): i32 {
  const channelBytes = SAMPLE_BYTES + SLOT_BYTES + 4 * MAX_BANDS;
  const modelBytes = layoutBytes(LINES) + layoutBytes(SHORT_LINES);
  return FIELD_BYTES + 2 * channelBytes + modelBytes + RATE_CONTROL_BYTES + QUEUE_BYTES;
}

function create<T>(): T {
  return arena.take<T>(i32(offsetof<T>()));
}

function createChannel(): Channel {
  const channel = create<Channel>();
  channel.samples = arena.take<Floats>(SAMPLE_BYTES);
  channel.slots = arena.take<Floats>(SLOT_BYTES);
  channel.thresholds = arena.take<Floats>(4 * MAX_BANDS);
  channel.detector = create<AttackDetector>();
  return channel;
}

function createLayout(isShort: bool, sampleRate: i32): Layout {
  const lines = isShort ? SHORT_LINES : LINES;
  const widths = isShort ? shortWidths(header.rate) : longWidths(header.rate);
  const settings = create<Settings>();
  const layout = arena.take<Layout>(layoutBytes(lines));
  tuneModel(settings, isShort);
  startLayout(layout, settings, lines);
  const bands = isShort ? SHORT_BANDS : LONG_BANDS;
  for (let band = 0; band < bands; band++) addBand(layout, widths[band]);
  prepareLayout(layout, sampleRate, 1);
  return layout;
}

/** Sets up `stateBytes` of memory for a stream like that of `header`. */
export function createState(address: usize, sampleRate: i32): State {
  memory.fill(address, 0, stateBytes());
  arena.start(address, stateBytes());
  const state = create<State>();
  state.left = createChannel();
  state.right = createChannel();
  state.longLayout = createLayout(false, sampleRate);
  state.shortLayout = createLayout(true, sampleRate);
  state.control = arena.take<RateControl>(RATE_CONTROL_BYTES);
  state.queue = arena.take<FrameQueue>(QUEUE_BYTES);
  return state;
}
