import { type CommonExports, Heap } from './heap.js';
import { instantiate, type PackedModule } from './module.js';

/** A function that gives the one instance of a module, which its first call makes. */
export function lazyHeap<Exports extends CommonExports>(packed: PackedModule): () => Heap<Exports> {
  let heap: Heap<Exports> | undefined;
  return () => {
    heap ??= new Heap(instantiate(packed) as Exports);
    return heap;
  };
}
