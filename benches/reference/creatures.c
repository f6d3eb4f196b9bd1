// Balls of muscles that evolve to run: the physics of `creature-evolution` with one creature in each
// lane, and a textbook genetic algorithm. Prints creature-beats a second, and then the best distance.
#include "bench.h"

#define USAGE "creatures ball NODES GENERATIONS SEED NOISE"

enum { POPULATION = 96, BEATS = 1500, TOURNAMENT = 5, MAX_NODES = 16, MAX_MUSCLES = MAX_NODES * (MAX_NODES - 1) / 2 };
static const float GRAVITY = 0.3f, DRAG = 0.9f, GROUND = 90, FRICTION = 0.3f, MUTATION = 0.02f;

// A muscle has its first length until the earlier of its two times, and its second until the later.
enum { FIRST_LENGTH, SECOND_LENGTH, STIFFNESS, ONE_TIME, OTHER_TIME, GENES };

typedef struct { float genes[MAX_MUSCLES][GENES], distance; } Creature;

// Every node has a muscle to every other.
typedef struct { int nodes, muscles, noise; float x[MAX_NODES], y[MAX_NODES]; } Ball;

typedef struct { floats x, y, vx, vy, force_x, force_y, grip; } Node;
typedef struct { floats first_length, second_length, stiffness, switch_time, period, clock; } Muscle;

static float random_gene(uint64_t *state, int kind) {
  if (kind == STIFFNESS) return 0.001f + random_below(state, 0.05f);
  return kind < STIFFNESS ? 11 + (int)random_below(state, 80) : 21 + (int)random_below(state, 200);
}

static inline void pull(Muscle *muscle, Node *from, Node *to) {
  muscle->clock = where(muscle->clock + 1 < muscle->period, muscle->clock + 1);
  floats wanted = choose(muscle->clock < muscle->switch_time, muscle->first_length, muscle->second_length);
  floats dx = to->x - from->x, dy = to->y - from->y, square = dx * dx + dy * dy;
  floats tension = muscle->stiffness * (1 - wanted * inverse_sqrt(choose(square > 1, square, (floats){0} + 1)));
  from->force_x += tension * dx, from->force_y += tension * dy;
  to->force_x -= tension * dx, to->force_y -= tension * dy;
}

// Sets the distances of LANES creatures. All get the same nudges.
static void race(const Ball *ball, Creature *creatures) {
  const floats zero = {0};
  Node nodes[MAX_NODES];
  Muscle muscles[MAX_MUSCLES];
  for (int node = 0; node < ball->nodes; node++)
    nodes[node] = (Node){.x = zero + ball->x[node], .y = zero + ball->y[node], .grip = zero + 1};
  for (int number = 0; number < ball->muscles; number++)
    for (int lane = 0; lane < LANES; lane++) {
      const float *genes = creatures[lane].genes[number];
      Muscle *muscle = muscles + number;
      muscle->first_length[lane] = genes[FIRST_LENGTH];
      muscle->second_length[lane] = genes[SECOND_LENGTH];
      muscle->stiffness[lane] = genes[STIFFNESS];
      muscle->switch_time[lane] = fminf(genes[ONE_TIME], genes[OTHER_TIME]);
      muscle->period[lane] = fmaxf(genes[ONE_TIME], genes[OTHER_TIME]);
      muscle->clock[lane] = 0;
    }

  uint64_t nudges = 0;
  for (int beat = 0; beat < BEATS; beat++) {
    for (Node *node = nodes; node < nodes + ball->nodes; node++) {
      node->vx = (node->vx + node->force_x) * DRAG * node->grip;
      node->vy = (node->vy + node->force_y + GRAVITY) * DRAG;
      node->x += node->vx, node->y += node->vy;
      node->force_x = node->force_y = zero;
    }
    Muscle *muscle = muscles;
    for (int from = 0; from < ball->nodes; from++) {
      Node own = nodes[from];
      for (int to = from + 1; to < ball->nodes; to++) pull(muscle++, &own, nodes + to);
      nodes[from].force_x = own.force_x, nodes[from].force_y = own.force_y;
    }
    for (Node *node = nodes; node < nodes + ball->nodes; node++) {
      truths is_down = node->y > GROUND;
      node->y = choose(is_down, zero + GROUND, node->y);
      node->vy = where(~is_down, node->vy);
      node->grip = choose(is_down, zero + FRICTION, zero + 1);
    }
    Node *nudged = nodes + (int)random_below(&nudges, ball->nodes);
    nudged->x += (floorf(random_below(&nudges, 3)) - 1) * ball->noise;
    nudged->y += (floorf(random_below(&nudges, 3)) - 1) * ball->noise;
  }

  floats total = zero;
  for (int node = 0; node < ball->nodes; node++) total += nodes[node].x - ball->x[node];
  for (int lane = 0; lane < LANES; lane++) creatures[lane].distance = total[lane] / ball->nodes;
}

static const Creature *farther(const Creature *one, const Creature *other) {
  return !one || other->distance > one->distance ? other : one;
}

static const Creature *champion(const Creature *all) {
  const Creature *best = NULL;
  for (int number = 0; number < POPULATION; number++) best = farther(best, all + number);
  return best;
}

static const Creature *tournament(uint64_t *state, const Creature *all) {
  const Creature *best = NULL;
  for (int round = 0; round < TOURNAMENT; round++) best = farther(best, all + (int)random_below(state, POPULATION));
  return best;
}

// The champion lives on. Each of the others has two parents, joined at one point.
static void breed(uint64_t *state, int muscles, const Creature *parents, Creature *children) {
  children[0] = *champion(parents);
  for (Creature *child = children + 1; child < children + POPULATION; child++) {
    const Creature *mother = tournament(state, parents), *father = tournament(state, parents);
    int joint = random_below(state, muscles);
    for (int muscle = 0; muscle < muscles; muscle++)
      for (int kind = 0; kind < GENES; kind++) {
        float inherited = (muscle <= joint ? mother : father)->genes[muscle][kind];
        child->genes[muscle][kind] = random_below(state, 1) < MUTATION ? random_gene(state, kind) : inherited;
      }
  }
}

int main(int argc, char **argv) {
  if (argc < 2 || strcmp(argv[1], "ball")) return fputs("usage: " USAGE "\n", stderr), 2;
  Ball ball = {.nodes = argument(argc, argv, 2, 2, MAX_NODES, USAGE), .noise = argument(argc, argv, 5, 0, 10, USAGE)};
  int generations = argument(argc, argv, 3, 1, 1000000, USAGE);
  uint64_t state = argument(argc, argv, 4, 0, INT32_MAX, USAGE);
  ball.muscles = ball.nodes * (ball.nodes - 1) / 2;
  for (int node = 0; node < ball.nodes; node++) {
    ball.x[node] = random_below(&state, 50) - 25;
    ball.y[node] = random_below(&state, 50) - 25;
  }
  Creature *living = zeroed(POPULATION, sizeof *living), *unborn = zeroed(POPULATION, sizeof *unborn);
  for (Creature *founder = living; founder < living + POPULATION; founder++)
    for (int muscle = 0; muscle < ball.muscles; muscle++)
      for (int kind = 0; kind < GENES; kind++) founder->genes[muscle][kind] = random_gene(&state, kind);

  double began = omp_get_wtime();
  for (int generation = 0; generation < generations; generation++) {
    if (generation > 0) {
      Creature *parents = living;
      breed(&state, ball.muscles, parents, unborn);
      living = unborn, unborn = parents;
    }
#pragma omp parallel for
    for (int first = 0; first < POPULATION; first += LANES) race(&ball, living + first);
  }
  double seconds = omp_get_wtime() - began;
  printf("%.0f %.0f\n", (double)POPULATION * BEATS * generations / seconds, champion(living)->distance);
}
