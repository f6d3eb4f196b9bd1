"""Prisoner's dilemma. Each player copies its most successful neighbour."""

from biotope import *

world = World(21, 21, wrap=False, pace=5)
temptation = slider(1.875, 1.0, 2.5, "What a defector takes from a cooperator.")


class Player(Cell, columns=21, rows=21):
    cooperates: bool = True
    score: float

    def setup(self) -> None:
        self.cooperates = (self.column, self.row) != (Player.columns // 2, Player.rows // 2)

    def step_play(self) -> None:
        partners = self.cooperates + sum(1 for other in self.around() if other.cooperates)
        self.score = partners * (1 if self.cooperates else temptation)

    def step_copy(self) -> None:
        best = max(self.around(), key=lambda other: other.score)
        if best is not None and best.score > self.score:
            self.cooperates = best.cooperates

    def draw(self) -> None:
        fill(BLUE if self.cooperates else RED)


@metric
def cooperation() -> float:
    return mean(player.cooperates for player in Player)
