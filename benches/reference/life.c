// Conway's Life on a torus, from a half-alive soup, with 64 cells in each word.
// Prints cells a second, and then the share that is alive at the end.
#include "bench.h"

#define USAGE "life SIDE STEPS, with SIDE a multiple of 64"

// A sum of up to three cells, for 64 places at once.
typedef struct { uint64_t ones, twos; } Count;

static inline Count add(uint64_t first, uint64_t second, uint64_t third) {
  uint64_t either = first ^ second;
  return (Count){either ^ third, (first & second) | (either & third)};
}

// A row's cells are dealt out over its words in turn: cell n is in word n % words, at bit n / words.
// So a cell's neighbours are the same bit of the words beside its own, and nothing needs shifting
// but at the ends, where each row has one more word.
static inline void wrap_ends(uint64_t *row, int words) {
  row[-1] = row[words - 1] << 1 | row[words - 1] >> 63;
  row[words] = row[0] >> 1 | row[0] << 63;
}

static inline void advance_row(const uint64_t *above, const uint64_t *own, const uint64_t *below,
                               uint64_t *restrict next, int words) {
#pragma omp simd
  for (int word = 0; word < words; word++) {
    Count top = add(above[word - 1], above[word], above[word + 1]);
    Count sides = add(own[word - 1], 0, own[word + 1]);
    Count bottom = add(below[word - 1], below[word], below[word + 1]);
    Count ones = add(top.ones, sides.ones, bottom.ones), twos = add(top.twos, sides.twos, bottom.twos);
    uint64_t has_two_or_three = (ones.twos ^ twos.ones) & ~twos.twos;
    next[word] = has_two_or_three & (ones.ones | own[word]);
  }
  wrap_ends(next, words);
}

int main(int argc, char **argv) {
  int side = argument(argc, argv, 1, 64, 65536, USAGE), steps = argument(argc, argv, 2, 1, 1000000000, USAGE);
  if (side % 64) return fputs("usage: " USAGE "\n", stderr), 2;
  int words = side / 64, stride = words + 2;
  uint64_t *cells = zeroed(side * stride, sizeof *cells), *next = zeroed(side * stride, sizeof *next), state = 1;
  cells++, next++;
  for (int row = 0; row < side; row++) {
    for (int word = 0; word < words; word++) cells[row * stride + word] = random_bits(&state);
    wrap_ends(cells + row * stride, words);
  }

  double began = omp_get_wtime();
  for (int step = 0; step < steps; step++) {
#pragma omp parallel for schedule(static)
    for (int row = 0; row < side; row++) {
      int above = row == 0 ? side - 1 : row - 1, below = row == side - 1 ? 0 : row + 1;
      advance_row(cells + above * stride, cells + row * stride, cells + below * stride, next + row * stride, words);
    }
    uint64_t *spare = cells;
    cells = next, next = spare;
  }
  double seconds = omp_get_wtime() - began, alive = 0, area = (double)side * side;
  for (int row = 0; row < side; row++)
    for (int word = 0; word < words; word++) alive += __builtin_popcountll(cells[row * stride + word]);
  printf("%.0f %.4f\n", area * steps / seconds, alive / area);
}
