"""Boids. Reynolds' three rules, written plainly as one loop over the neighbours."""

from biotope import *

world = World(6325, 6325, wrap=True)
radius = slider(50.0, 0.0, 300.0, "How far a boid looks.")
separation_radius = slider(25.0, 0.0, 150.0, "How near is too close.")


class Boid(Agent, count=100_000):
    def setup(self) -> None:
        self.velocity = Vec(uniform(-1, 1), uniform(-1, 1))

    def steer(self, way: Vec) -> Vec:
        if way.length() == 0:
            return Vec(0, 0)
        return (way.unit() * 3 - self.velocity).limit(0.05)

    def step(self) -> None:
        away, heading, centre = Vec(0, 0), Vec(0, 0), Vec(0, 0)
        for other in self.near(Boid, radius):
            offset = self.offset_to(other)
            distance = offset.length()
            if 0 < distance < separation_radius:
                away -= offset / (distance * distance)
            heading += other.velocity
            centre += offset
        force = 1.5 * self.steer(away) + self.steer(heading) + self.steer(centre)
        self.velocity = (self.velocity + force).limit(3)
