export { allocate, release } from '../memory/heap';
export { extrapolate } from '../opus/extrapolate';
