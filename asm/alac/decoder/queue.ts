// The channels whose residuals have been read. They wait here, so that those of several packets can share a vector.

import { View } from '../../memory/views';
import { MAX_CHANNELS } from '../config';
import { ELEMENT_BYTES, Element } from './element';
import { fitsLane, restoreFour } from './lanes';
import { PREDICTOR_BYTES, Predictor } from './predictor';

const CAPACITY = 3 * MAX_CHANNELS;

const predictors = memory.data(CAPACITY * PREDICTOR_BYTES, 16);
const elements = memory.data(CAPACITY * ELEMENT_BYTES, 16);
/** The predictors that get a lane, by rising order, since four of them take as long as the highest order does. */
const sorted = changetype<View<Predictor>>(memory.data(4 * (CAPACITY + 4), 16));

/** Adds a predictor to the `count` that are sorted. */
function insert(predictor: Predictor, count: i32): void {
  for (; count > 0 && sorted[count - 1].order > predictor.order; count--) sorted[count] = sorted[count - 1];
  sorted[count] = predictor;
}

@unmanaged
class Queue {
  predictorCount: i32;
  elementCount: i32;
  /** The samples of each channel that waits. */
  size: i32;

  /** A packet that does not fill its last vector has to be finished before the next one is written behind it. */
  makeRoom(size: i32, channels: i32): void {
    const isFull = max(this.predictorCount, this.elementCount) + channels > CAPACITY;
    if (isFull || size !== this.size || size % 4 !== 0) this.finish();
    this.size = size;
  }

  addPredictor(): Predictor {
    return changetype<Predictor>(predictors + PREDICTOR_BYTES * this.predictorCount++);
  }

  addElement(): Element {
    return changetype<Element>(elements + ELEMENT_BYTES * this.elementCount++);
  }

  finish(): void {
    const size = this.size;
    let count = 0;
    for (let i = 0; i < this.predictorCount; i++) {
      const predictor = changetype<Predictor>(predictors + PREDICTOR_BYTES * i);
      predictor.warmUp(size);
      if (predictor.order === 0 || predictor.order + 1 >= size) continue;
      if (fitsLane(predictor, size)) insert(predictor, count++);
      else predictor.restore(size);
    }
    for (; count % 4 !== 0; count++) sorted[count] = sorted[count - 1];
    for (let i = 0; i < count; i += 4) restoreFour(sorted.from(i), size);
    for (let i = 0; i < this.elementCount; i++)
      changetype<Element>(elements + ELEMENT_BYTES * i).finish(size);
    this.predictorCount = 0;
    this.elementCount = 0;
  }
}

export const queue = changetype<Queue>(memory.data(16, 16));
