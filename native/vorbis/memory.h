/* A ring of the blocks that one encoder has, and its own entry, which starts as a ring of one. */
typedef struct Owned {
  struct Owned *before, *after;
  size_t bytes;
} __attribute__((aligned(16))) Owned;

/* Whose call is in progress. */
extern Owned *owner;

void free_all(Owned *ring);
