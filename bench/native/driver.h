/* What all drivers share. A driver loads its input once; then, for each line on standard input, it
 * does its work and prints the milliseconds that it took. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static uint8_t *input;
static size_t input_size;

static void require(int condition, const char *what) {
  if (condition) return;
  fprintf(stderr, "driver: %s failed\n", what);
  exit(1);
}

static void load_input(const char *path) {
  FILE *file = fopen(path, "rb");
  require(file && fseek(file, 0, SEEK_END) == 0, "opening the input");
  input_size = (size_t)ftell(file);
  rewind(file);
  input = malloc(input_size);
  require(input && fread(input, 1, input_size, file) == input_size, "reading the input");
  fclose(file);
}

/* Packets come each after its 16-bit length. */
static int packet_size(size_t at) { return input[at] | input[at + 1] << 8; }

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static int serve(void (*work)(void)) {
  while (getchar() == '\n') {
    double start = milliseconds();
    work();
    printf("%f\n", milliseconds() - start);
    fflush(stdout);
  }
  return 0;
}
