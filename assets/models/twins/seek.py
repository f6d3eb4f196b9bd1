"""Seek. Head for a target at full speed, overshoot, and turn back.

Try: The target is the pointer, or else the middle. Take the # from a line to try it.
Credit: Craig Reynolds (1999), as taught in Daniel Shiffman's The Nature of Code.
"""

from biotope import *

world = World(900, 500, edges="open")
flee = toggle(False, "Desire full speed away from the target instead.")
max_speed = slider(4.0, 0.0, 10.0, "The fastest that a vehicle moves.")
max_force = slider(0.1, 0.0, 0.5, "The hardest that it can steer.")


class Vehicle(Agent, count=1):
    def setup(self) -> None:
        self.velocity = direction(uniform(-pi, pi)) * max_speed

    def step(self) -> None:
        desired = (pointer.position - self.position).unit() * max_speed
        if flee:
            desired = -desired
        limit = max_force
        # A force that the surroundings limit: the left half is ice.
        # limit = max_force / 5 if self.position.x < world.width / 2 else max_force
        force = (desired - self.velocity).limit(limit)
        self.velocity = (self.velocity + force).limit(max_speed)

    def draw(self) -> None:
        ring(pointer.position, 10, ORANGE)
        dart(self.position, self.velocity, 22, BLUE)


@metric
def speed() -> float:
    """The vehicles' mean speed."""
    return mean(vehicle.velocity.length() for vehicle in Vehicle)
