"""Wander. Seek a point that drifts round a circle ahead.

Try: Take the # from a line to try it, or change any other.
Credit: Craig Reynolds (1999), as taught in Daniel Shiffman's The Nature of Code.
"""

from biotope import *

world = World(900, 500, wrap=True)
circle_distance = slider(80.0, 0.0, 200.0, "How far ahead the circle is.")
circle_radius = slider(25.0, 0.0, 100.0, "The circle's radius.")
change = slider(17.0, 0.0, 180.0, "The most that the dot moves in a step, in degrees.")
max_speed = slider(2.0, 0.0, 10.0, "The fastest that a vehicle moves.")
max_force = slider(0.05, 0.0, 0.5, "The hardest that it can steer.")


class Vehicle(Agent, count=4):
    angle: float  # Where the dot is on the circle, from straight ahead.

    def setup(self) -> None:
        self.velocity = direction(uniform(-pi, pi)) * max_speed

    def to_dot(self) -> Vec:
        ahead = direction(self.velocity.angle())
        return ahead * circle_distance + ahead.rotate(self.angle) * circle_radius

    def step(self) -> None:
        desired = self.to_dot().unit() * max_speed
        self.angle += uniform(-change, change) * pi / 180
        limit = max_force
        # A force that the surroundings limit: the left half is ice.
        # limit = max_force / 5 if self.position.x < world.width / 2 else max_force
        force = (desired - self.velocity).limit(limit)
        self.velocity = (self.velocity + force).limit(max_speed)

    def draw(self) -> None:
        centre = self.position + direction(self.velocity.angle()) * circle_distance
        ring(centre, circle_radius, fade(YELLOW, 0.5))
        line(self.position, self.position + self.to_dot(), fade(YELLOW, 0.3))
        disc(self.position + self.to_dot(), 3.5, YELLOW)
        dart(self.position, self.velocity, 22, BLUE)


@metric
def speed() -> float:
    """The vehicles' mean speed."""
    return mean(vehicle.velocity.length() for vehicle in Vehicle)
