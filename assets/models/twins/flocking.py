"""Flocking. Separation, alignment and cohesion make a flock.

Try: Take the # from a line to try it, or change any other.
Credit: Craig Reynolds (1987), as taught in Daniel Shiffman's The Nature of Code.
"""

from biotope import *

world = World(1600, 900, wrap=True)
separation = slider(1.5, 0.0, 4.0, "How strongly a boid steers away from those too close.")
alignment = slider(1.0, 0.0, 4.0, "How strongly it steers the way its neighbours go.")
cohesion = slider(1.0, 0.0, 4.0, "How strongly it steers toward their middle.")
radius = slider(50.0, 0.0, 300.0, "How far a boid looks.")
separation_radius = slider(25.0, 0.0, 150.0, "How near is too close.")
max_speed = slider(3.0, 0.0, 10.0, "The fastest that it moves.")
max_force = slider(0.05, 0.0, 0.5, "The hardest that one rule can steer.")


class Boid(Agent, count=1000):
    size: float = 1.0

    def setup(self) -> None:
        self.velocity = Vec(uniform(-1, 1), uniform(-1, 1))
        # self.size = uniform(0.5, 2)

    def steer(self, way: Vec) -> Vec:
        """Reynolds' rule: what is desired, less the velocity."""
        if way.length() == 0:
            return Vec(0, 0)
        return (way.unit() * max_speed - self.velocity).limit(max_force)

    def step(self) -> None:
        away = Vec(0, 0)
        heading = Vec(0, 0)
        centre = Vec(0, 0)
        for other in self.near(Boid, max(radius, separation_radius)):
            offset = self.offset_to(other)
            distance = offset.length()
            room = separation_radius
            # Separation by body size, with the line in setup:
            # room = separation_radius * (self.size + other.size) / 2
            if 0 < distance < room:
                away -= offset / distance**2
            if distance < radius:
                heading += other.velocity
                # Cohesion only with those who are far:
                # offset = offset if distance > 0.7 * radius else Vec(0, 0)
                centre += offset
        force = separation * self.steer(away)
        force += alignment * self.steer(heading)
        force += cohesion * self.steer(centre)
        self.velocity = (self.velocity + force).limit(max_speed)

    def draw(self) -> None:
        colour = mix(BLUE, PINK, 0.5 + self.velocity.unit().x / 2)
        dart(self.position, self.velocity, 13 * self.size, colour)


@metric
def polarization() -> float:
    """1 when all go one way, and near 0 in disorder."""
    return mean(boid.velocity.unit() for boid in Boid).length()
