"""Flow field. Desire whatever the arrow underfoot says.

Try: Take the # from a line to try it, or change any other.
Credit: Craig Reynolds (1999), as taught in Daniel Shiffman's The Nature of Code.
"""

from biotope import *

world = World(900, 500, wrap=True)
field = chooser("perlin", ("perlin", "uniform", "inward", "swirl"), "What fills the field.")
turn = slider(0.0, -360.0, 360.0, "Turns every arrow, in degrees.")
swirl_size = slider(520.0, 50.0, 2000.0, "The size of the swirls in the noise.")
evolve = slider(0.5, 0.0, 5.0, "How fast the noise changes.")
foresight = slider(0.0, 0.0, 60.0, "It reads the field where it will be this much later.")
lifetime = slider(300, 0, 2000, "The mean steps until it starts afresh; 0 is never.")
max_speed = slider(2.0, 0.0, 10.0, "The fastest that a vehicle moves.")
max_force = slider(0.2, 0.0, 0.5, "The hardest that it can steer.")


class Vehicle(Agent, count=350):
    def setup(self) -> None:
        self.velocity = direction(uniform(-pi, pi)) * max_speed

    def step(self) -> None:
        if lifetime > 0 and chance(1 / lifetime):
            self.position = Vec(uniform(0, world.width), uniform(0, world.height))
        desired = Flow.at(self.position + self.velocity * foresight).arrow() * max_speed
        limit = max_force
        # A force that the surroundings limit: the left half is ice.
        # limit = max_force / 5 if self.position.x < world.width / 2 else max_force
        force = (desired - self.velocity).limit(limit)
        self.velocity = (self.velocity + force).limit(max_speed)

    def draw(self) -> None:
        line(self.position, self.position - self.velocity * 12, fade(BLUE, 0.35), 2)
        dart(self.position, self.velocity, 11, BLUE)


class Flow(Cell, columns=45, rows=25):
    def arrow(self) -> Vec:
        inward = Vec(world.width, world.height) / 2 - self.position
        if field == "perlin":
            place = self.position / swirl_size
            way = direction(2 * pi * noise(place.x, place.y, evolve * step_number / 1000))
        elif field == "uniform":
            way = Vec(1, 0)
        else:
            way = inward.unit().rotate(-pi / 2 if field == "swirl" else 0)
        return way.rotate(turn * pi / 180)

    def draw(self) -> None:
        line(self.position, self.position + self.arrow() * 12, fade(MUTED, 0.5))


@metric
def speed() -> float:
    """The vehicles' mean speed."""
    return mean(vehicle.velocity.length() for vehicle in Vehicle)
