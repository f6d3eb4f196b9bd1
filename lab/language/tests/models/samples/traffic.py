"""Traffic. Jams come from nothing, and travel backwards round a ring road."""

from biotope import *

world = World(200, 20, wrap=True, pace=10)
top_speed = slider(5, 1, 10, "In cells a step.")
dawdling = slider(0.25, 0.0, 1.0, "The chance that a driver slows for no reason.")


class Car(Agent, count=40):
    speed: int

    def setup(self) -> None:
        self.position = Vec(self.id * world.width // len(Car), world.height / 2)

    def step(self) -> None:
        offsets = [self.offset_to(car).x for car in self.near(Car, top_speed + 2)]
        gap = min((round(x) - 1 for x in offsets if x > 0), default=top_speed)
        self.speed = min(self.speed + 1, top_speed, gap)
        if self.speed and chance(dawdling):
            self.speed -= 1
        self.velocity = Vec(self.speed, 0)

    def draw(self) -> None:
        disc(self.position, 0.5, mix(RED, GREEN, self.speed / top_speed))


@metric
def flow() -> float:
    """The cars that pass a point in a step."""
    return sum(car.speed for car in Car) / world.width
