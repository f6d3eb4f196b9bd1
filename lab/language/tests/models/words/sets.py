"""Sets, and keys of every kind."""

from biotope import *

seen = {3, 1, 3}
spots: set[tuple[int, int]] = set()


class Fish(Agent, count=20):
    tags: set[int]
    friends: set["Fish"]
    ratings: dict[float, int]

    def setup(self):
        self.tags = {self.id % 3, self.id % 4}

    def step(self):
        self.tags |= {tag + 1 for other in Fish for tag in other.tags if other.id == self.id - 1}
        self.tags -= {2}
        key = round(self.id / 4, 1)
        self.ratings[key] = self.ratings.get(key, 0) + len(self.tags)

    @in_turn
    def step_meet(self):
        self.friends.update(sample(Fish, 5))
        self.friends.discard(self)
        spots.add((self.id % 2, len(self.friends)))
        if self.id % 5 == step_number:
            self.die()


def step():
    global seen
    evens, threes = set(range(0, 20, 2)), {n for n in range(20) if n % 3 == 0}
    print(evens & threes, evens | threes, evens - threes, evens ^ threes, set())
    print(evens <= threes, {6} < threes, threes >= threes, threes > threes, {1, 2} == {2, 1})
    print(evens.isdisjoint([1, 3]), evens.issuperset([2, 4]), {2}.issubset(range(5)))
    print(evens.union([1]), evens.intersection(range(5)), evens.difference([0]), 4 in evens)
    alias = evens
    evens &= threes
    evens ^= {6, 7}
    print(alias, alias.copy(), evens.pop(), sorted(evens), max(evens), bool(evens))
    seen.add(randint(0, 5))
    seen -= {1}
    print(seen, spots, len({0.5, 1.0, 0.5}), 1 in {1.0, 2.5}, Vec(1, 2) in {Vec(1.0, 2.0)})

    # Removals must leave the hash table sound.
    large, table = set(), {}
    for _ in range(600):
        number = randint(0, 70) * 32
        if number in large:
            large.remove(number)
            del table[number]
        else:
            large.add(number)
            table[number] = len(table)
    print(len(large), sum(large), list(large)[:9], list(table.items())[:9])
    print([number for number in range(0, 2300, 32) if (number in large) != (number in table)])

    queue, order = list(range(30)), []
    while queue:
        order.append(queue.pop(0))
        if order[-1] % 2 == 0 and order[-1] < 200:
            queue.append(order[-1] + 50)
    print(len(order), order[25:45], [fish.friends for fish in Fish][:3])
