"""SIS with lists. The model in virus.py, with a list of neighbours in place of links."""

from biotope import *


class Node(Agent, count=100_000):
    ill: bool
    neighbours: list["Node"]

    def setup(self) -> None:
        self.ill = self.id < len(Node) // 10

    @in_turn
    def step(self) -> None:
        if self.ill:
            for other in self.neighbours:
                if not other.ill and chance(0.05):
                    other.ill = True
            self.ill = not chance(0.1)


def setup() -> None:
    for _ in range(3 * len(Node)):
        first, second = pick(Node), pick(Node)
        first.neighbours.append(second)
        second.neighbours.append(first)


@metric
def share_ill() -> float:
    return mean(node.ill for node in Node)
