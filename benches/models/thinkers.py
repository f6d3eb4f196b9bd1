"""Each step, every agent runs its brain."""

from biotope import *


class Thinker(Agent, count=1000):
    brain: Brain = Brain(inputs=5, hidden=8, outputs=2)
    answer: float

    def step(self) -> None:
        x, y = self.position.x / 1200, self.position.y / 700
        left, right = self.brain.think([x, y, self.answer, 0.5, -0.5])
        self.answer = left * right
