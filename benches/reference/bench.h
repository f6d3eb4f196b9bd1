// What the reference kernels share: vectors, random numbers and arguments.
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __AVX512F__
enum { LANES = 16 };
#else
enum { LANES = 8 };
#endif

typedef float floats __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t truths __attribute__((vector_size(LANES * sizeof(int32_t))));

static inline floats load(const float *from) {
  floats value;
  memcpy(&value, from, sizeof value);
  return value;
}

// `value` in the lanes where `is_kept` holds, and zero in the others.
static inline floats where(truths is_kept, floats value) {
  return (floats)(is_kept & (truths)value);
}

static inline floats choose(truths is_first, floats first, floats second) {
  return (floats)((is_first & (truths)first) | (~is_first & (truths)second));
}

// With fast-math the compiler makes this the processor's estimate and one Newton step.
static inline floats inverse_sqrt(floats squares) {
  floats roots;
#pragma omp simd
  for (int lane = 0; lane < LANES; lane++) roots[lane] = 1 / sqrtf(squares[lane]);
  return roots;
}

// SplitMix64 (Steele, Lea and Flood, 2014).
static inline uint64_t random_bits(uint64_t *state) {
  uint64_t bits = *state += 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

// From 0 up to but not including `limit`.
static inline float random_below(uint64_t *state, float limit) {
  return (random_bits(state) >> 41) * 0x1p-23f * limit;
}

static inline void *zeroed(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (!memory) {
    fputs("out of memory\n", stderr);
    exit(1);
  }
  return memory;
}

// The whole number at `place` among the arguments. If it is missing or out of range, the program
// ends with `usage`.
static inline long argument(int argc, char **argv, int place, long least, long most, const char *usage) {
  char *rest = NULL;
  long number = place < argc ? strtol(argv[place], &rest, 10) : 0;
  if (!rest || rest == argv[place] || *rest || number < least || number > most) {
    fprintf(stderr, "usage: %s\nargument %d must be from %ld to %ld\n", usage, place, least, most);
    exit(2);
  }
  return number;
}
