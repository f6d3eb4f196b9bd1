"""Arrive. Slow down on the way in, and come to rest on the target.

Try: The target is the pointer, or else the middle. Take the # from a line to try it.
Credit: Craig Reynolds (1999), as taught in Daniel Shiffman's The Nature of Code.
"""

from biotope import *

world = World(900, 500, edges="open")
radius = slider(100.0, 0.0, 400.0, "How far from the target it starts to slow.")
max_speed = slider(4.0, 0.0, 10.0, "The fastest that a vehicle moves.")
max_force = slider(0.1, 0.0, 0.5, "The hardest that it can steer.")


class Vehicle(Agent, count=7):
    def setup(self) -> None:
        self.velocity = direction(uniform(-pi, pi)) * max_speed

    def step(self) -> None:
        offset = pointer.position - self.position
        pace = offset.length() / radius if offset.length() < radius else 1
        desired = offset.unit() * max_speed * pace
        limit = max_force
        # A force that the surroundings limit: the left half is ice.
        # limit = max_force / 5 if self.position.x < world.width / 2 else max_force
        force = (desired - self.velocity).limit(limit)
        self.velocity = (self.velocity + force).limit(max_speed)

    def draw(self) -> None:
        if self.id == 0:
            ring(pointer.position, 10, ORANGE)
            ring(pointer.position, radius, fade(ORANGE, 0.35))
        dart(self.position, self.velocity, 22, BLUE)


@metric
def speed() -> float:
    """The vehicles' mean speed."""
    return mean(vehicle.velocity.length() for vehicle in Vehicle)
