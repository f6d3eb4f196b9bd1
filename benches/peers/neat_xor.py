"""XOR in neat-python, with the paper's rates. Prints its evaluations a second over ten runs."""

import random
import tempfile
import time
from typing import Any

import neat

CASES = (((0, 0), 0), ((0, 1), 1), ((1, 0), 1), ((1, 1), 0))
POPULATION = 150


def number_settings(name: str, mean: float, spread: float) -> str:
    """The settings of one of a gene's numbers, which is fixed if `spread` is 0."""
    values = {
        "init_type": "gaussian",
        "init_mean": mean,
        "init_stdev": spread,
        "mutate_power": spread,
        "mutate_rate": 0.72 if spread else 0,
        "replace_rate": 0.08 if spread else 0,
        "min_value": -8,
        "max_value": 8,
    }
    return "\n".join(f"{name}_{key} = {value}" for key, value in values.items())


SETTINGS = f"""
[NEAT]
pop_size = {POPULATION}
fitness_criterion = max
fitness_threshold = 100
reset_on_extinction = True
no_fitness_termination = False
[DefaultGenome]
num_inputs = 2
num_outputs = 1
num_hidden = 0
feed_forward = True
initial_connection = full_direct
compatibility_disjoint_coefficient = 1
compatibility_weight_coefficient = 0.4
conn_add_prob = 0.05
conn_delete_prob = 0
node_add_prob = 0.03
node_delete_prob = 0
single_structural_mutation = false
structural_mutation_surer = default
activation_default = sigmoid
activation_options = sigmoid
activation_mutate_rate = 0
aggregation_default = sum
aggregation_options = sum
aggregation_mutate_rate = 0
enabled_default = True
enabled_mutate_rate = 0
enabled_rate_to_true_add = 0
enabled_rate_to_false_add = 0
{number_settings("weight", 0, 1.4)}
{number_settings("bias", 0, 1.4)}
{number_settings("response", 1, 0)}
[DefaultSpeciesSet]
compatibility_threshold = 3
[DefaultStagnation]
species_fitness_func = max
max_stagnation = 15
species_elitism = 2
[DefaultReproduction]
elitism = 1
survival_threshold = 0.2
min_species_size = 1
"""


def main() -> None:
    evaluations = 0

    def score(genomes: list[tuple[int, Any]], config: Any) -> None:
        nonlocal evaluations
        evaluations += len(genomes)
        for _, genome in genomes:
            network = neat.nn.FeedForwardNetwork.create(genome, config)
            error = sum(abs(network.activate(inputs)[0] - answer) for inputs, answer in CASES)
            genome.fitness = (4 - error) ** 2

    kinds = neat.DefaultGenome, neat.DefaultReproduction, neat.DefaultSpeciesSet
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(SETTINGS)
        file.flush()
        config = neat.Config(*kinds, neat.DefaultStagnation, file.name)
    random.seed(1)
    began = time.perf_counter()
    for _ in range(10):
        neat.Population(config).run(score, 30)
    print(evaluations / (time.perf_counter() - began))


main()
