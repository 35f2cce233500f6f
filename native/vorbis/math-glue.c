/* Setting up an encoder asks for each of these values many times over, before the engine has optimised anything. */

#include <stdint.h>
#include <string.h>

#define SLOT_BITS 11

/* A slot that is all zeros is empty. */
typedef struct {
  uint64_t key;
  double value;
} Slot;

static double remembered(Slot *slots, double (*function)(double), double x) {
  uint64_t key;
  memcpy(&key, &x, sizeof key);
  Slot *slot = slots + (key * 0x9E3779B97F4A7C15u >> (64 - SLOT_BITS));
  if (slot->key != key || key == 0) *slot = (Slot){key, function(x)};
  return slot->value;
}

double ORIGINAL(exp)(double), ORIGINAL(atan)(double);

double REPLACE(exp)(double x) {
  static Slot slots[1 << SLOT_BITS];
  return remembered(slots, ORIGINAL(exp), x);
}

double REPLACE(atan)(double x) {
  static Slot slots[1 << SLOT_BITS];
  return remembered(slots, ORIGINAL(atan), x);
}
