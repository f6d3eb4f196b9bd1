"""SIS. A virus that spreads along random links, and gives no immunity."""

from biotope import *


class Node(Agent, count=100_000):
    ill: bool

    def setup(self) -> None:
        self.ill = self.id < len(Node) // 10

    @in_turn
    def step(self) -> None:
        if self.ill:
            for other in self.linked(Contact):
                if not other.ill and chance(0.05):
                    other.ill = True
            self.ill = not chance(0.1)


class Contact(Link):
    pass


def setup() -> None:
    random_network(Contact, Node, 6)


@metric
def share_ill() -> float:
    return mean(node.ill for node in Node)
