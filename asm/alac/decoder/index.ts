export { allocate, release } from '../../memory/heap';
