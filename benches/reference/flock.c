// The scene `flocking` at its defaults, as bare arrays in the order of a grid.
// Prints boid-steps a second, and then the mean speed at the end.
#include "bench.h"

#define USAGE "flock COUNT SIDE STEPS"

static const float SIGHT = 50, TOO_CLOSE = 25, MAX_SPEED = 3, MAX_FORCE = 0.05f;
static const float SEPARATION = 1.5f, ALIGNMENT = 1, COHESION = 1;

// Rows are as high as a boid sees, and cells are this many times narrower.
enum { NARROW = 4 };

typedef struct { float *x, *y, *vx, *vy; } Flock;
typedef struct { floats x, y; } Vectors;
typedef struct { Vectors away, heading, centre; } Sums;

typedef struct {
  int rows, columns;
  float side;
  int *first_in_cell, *cell_of_boid;
} Grid;

static Flock new_flock(int count) {
  // The last batch reads a whole vector.
  size_t room = count + LANES;
  return (Flock){zeroed(room, sizeof(float)), zeroed(room, sizeof(float)), zeroed(room, sizeof(float)),
                 zeroed(room, sizeof(float))};
}

static inline int part_of(float coordinate, float side, int parts) {
  int part = coordinate * (parts / side);
  return part < parts ? part : parts - 1;
}

// A counting sort. The boids were in order a step ago, so it stays within the cache.
static void sort_by_cell(Grid grid, Flock from, Flock to, int count) {
  int cells = grid.rows * grid.columns, *ends = grid.first_in_cell;
  for (int boid = 0; boid < count; boid++)
    grid.cell_of_boid[boid] = part_of(from.y[boid], grid.side, grid.rows) * grid.columns +
                              part_of(from.x[boid], grid.side, grid.columns);
  memset(ends, 0, (cells + 1) * sizeof *ends);
  for (int boid = 0; boid < count; boid++) ends[grid.cell_of_boid[boid]]++;
  for (int cell = 0, total = 0; cell <= cells; cell++) ends[cell] = total += ends[cell];
  // Filling each cell from its end leaves its first slot behind.
  for (int boid = count - 1; boid >= 0; boid--) {
    int slot = --ends[grid.cell_of_boid[boid]];
    to.x[slot] = from.x[boid];
    to.y[slot] = from.y[boid];
    to.vx[slot] = from.vx[boid];
    to.vy[slot] = from.vy[boid];
  }
}

static inline void add_neighbours(Sums *sums, Vectors own, Flock flock, int first, int end) {
  for (int other = first; other < end; other++) {
    floats dx = flock.x[other] - own.x, dy = flock.y[other] - own.y, square = dx * dx + dy * dy;
    floats push = where(square < TOO_CLOSE * TOO_CLOSE, 1 / (square + 1e-12f));
    floats is_seen = where(square < SIGHT * SIGHT, (floats){0} + 1);
    sums->away.x -= push * dx;
    sums->away.y -= push * dy;
    sums->centre.x += is_seen * dx;
    sums->centre.y += is_seen * dy;
    sums->heading.x += is_seen * flock.vx[other];
    sums->heading.y += is_seen * flock.vy[other];
  }
}

// Sums over the three rows round a batch, between two columns that may lie over the edges.
static inline Sums look_around(Grid grid, Flock flock, Vectors own, int row, int left, int right) {
  Sums sums = {0};
  for (int near = row - 1; near <= row + 1; near++) {
    int laps = near < 0 ? -1 : near >= grid.rows;
    const int *starts = grid.first_in_cell + (near - laps * grid.rows) * grid.columns;
    floats y = own.y - laps * grid.side;
    add_neighbours(&sums, (Vectors){own.x, y}, flock, starts[left < 0 ? 0 : left],
                   starts[right > grid.columns ? grid.columns : right]);
    if (left < 0)
      add_neighbours(&sums, (Vectors){own.x + grid.side, y}, flock, starts[left + grid.columns], starts[grid.columns]);
    if (right > grid.columns)
      add_neighbours(&sums, (Vectors){own.x - grid.side, y}, flock, starts[0], starts[right - grid.columns]);
  }
  return sums;
}

static inline Vectors limited(Vectors vector, float longest) {
  floats scale = longest * inverse_sqrt(vector.x * vector.x + vector.y * vector.y + 1e-30f);
  scale = choose(scale < 1, scale, (floats){0} + 1);
  return (Vectors){vector.x * scale, vector.y * scale};
}

// Adds the weighted force that desires full speed along `way`, unless that is zero.
static inline void steer(Vectors *sum, Vectors way, Vectors velocity, float weight) {
  floats square = way.x * way.x + way.y * way.y, scale = MAX_SPEED * inverse_sqrt(square + 1e-30f);
  Vectors force = limited((Vectors){way.x * scale - velocity.x, way.y * scale - velocity.y}, MAX_FORCE);
  sum->x += where(square > 0, force.x * weight);
  sum->y += where(square > 0, force.y * weight);
}

static inline floats wrapped(floats coordinate, float side) {
  floats sides = (floats){0} + side;
  return coordinate + where(coordinate < 0, sides) - where(coordinate >= side, sides);
}

static inline void store(float *to, floats value, int count) {
  if (count == LANES) memcpy(to, &value, sizeof value);
  else memcpy(to, &value, count * sizeof(float));
}

static void fly_row(Grid grid, Flock from, Flock to, int row) {
  int end = grid.first_in_cell[(row + 1) * grid.columns];
  for (int first = grid.first_in_cell[row * grid.columns]; first < end; first += LANES) {
    int count = end - first < LANES ? end - first : LANES;
    Vectors at = {load(from.x + first), load(from.y + first)};
    Vectors velocity = {load(from.vx + first), load(from.vy + first)}, next = velocity;
    int left = part_of(from.x[first], grid.side, grid.columns) - NARROW;
    int right = part_of(from.x[first + count - 1], grid.side, grid.columns) + NARROW + 1;
    Sums sums = look_around(grid, from, at, row, left, right);
    steer(&next, sums.away, velocity, SEPARATION);
    // Each boid has seen itself.
    steer(&next, (Vectors){sums.heading.x - velocity.x, sums.heading.y - velocity.y}, velocity, ALIGNMENT);
    steer(&next, sums.centre, velocity, COHESION);
    next = limited(next, MAX_SPEED);
    store(to.x + first, wrapped(at.x + next.x, grid.side), count);
    store(to.y + first, wrapped(at.y + next.y, grid.side), count);
    store(to.vx + first, next.x, count);
    store(to.vy + first, next.y, count);
  }
}

int main(int argc, char **argv) {
  int count = argument(argc, argv, 1, 1, 100000000, USAGE);
  float side = argument(argc, argv, 2, 3 * SIGHT, 500000, USAGE);
  int steps = argument(argc, argv, 3, 1, 1000000000, USAGE), rows = side / SIGHT;
  Grid grid = {rows, rows * NARROW, side, zeroed(rows * rows * NARROW + 1, sizeof(int)), zeroed(count, sizeof(int))};
  Flock flock = new_flock(count), sorted = new_flock(count);
  uint64_t state = 1;
  for (int boid = 0; boid < count; boid++) {
    flock.x[boid] = random_below(&state, side);
    flock.y[boid] = random_below(&state, side);
    flock.vx[boid] = random_below(&state, 2) - 1;
    flock.vy[boid] = random_below(&state, 2) - 1;
  }

  double began = omp_get_wtime();
  for (int step = 0; step < steps; step++) {
    sort_by_cell(grid, flock, sorted, count);
#pragma omp parallel for schedule(dynamic, 2)
    for (int row = 0; row < rows; row++) fly_row(grid, sorted, flock, row);
  }
  double seconds = omp_get_wtime() - began, speeds = 0;
  for (int boid = 0; boid < count; boid++) speeds += hypotf(flock.vx[boid], flock.vy[boid]);
  printf("%.0f %.4f\n", (double)count * steps / seconds, speeds / count);
}
