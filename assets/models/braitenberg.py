"""Braitenberg vehicles. Two eyes wired to two wheels love the light, or fear it.

Each eye drives one wheel, faster the more light it sees. Crossed wires (orange) turn a
vehicle to the lamp, and it charges. Straight wires (blue) turn it away, into the dark.
Try: Move the pointer over the world to carry the lamp. Turn the eyes more to the sides.
Credit: Valentino Braitenberg (1984).
"""

from biotope import *

world = World(1200, 700, wrap=True)
gain = slider(5.0, 0.0, 12.0, "How strongly light drives a wheel.")
idle = slider(0.6, 0.0, 3.0, "How fast a wheel runs in the dark.")
splay = slider(0.7, 0.0, 1.5, "How far each eye looks to its side, in radians.")

AXLE = 40
LEFT = 1
RIGHT = -1


def light(position: Vec) -> float:
    """The brightness at a position: 1 at the lamp, and less farther off."""
    distance = (pointer.position - position).length()
    return 1 / (1 + (distance / 220) ** 2)


class Vehicle(Agent, count=60):
    crossed: bool
    heading: float

    def setup(self) -> None:
        self.crossed = self.id % 2 == 0
        self.heading = uniform(-pi, pi)

    def drive(self, eye: int) -> float:
        """The speed of the wheel that is wired to the LEFT or the RIGHT eye."""
        gaze = direction(self.heading + eye * splay)
        to_lamp = (pointer.position - self.position).unit()
        seen = light(self.position) * (1 + gaze.dot(to_lamp)) / 2
        return idle + gain * seen

    def step(self) -> None:
        left_wheel = self.drive(RIGHT if self.crossed else LEFT)
        right_wheel = self.drive(LEFT if self.crossed else RIGHT)
        self.heading += (right_wheel - left_wheel) / AXLE
        self.velocity = direction(self.heading) * (left_wheel + right_wheel) / 2
        Floor.at(self.position).track += 1 if self.crossed else -1

    def draw(self) -> None:
        colour = ORANGE if self.crossed else BLUE
        dart(self.position, direction(self.heading), 24, colour)


class Floor(Cell, columns=300, rows=175, smooth=True):
    track: float  # Above 0 where crossed vehicles have been, and below 0 for straight ones.

    def step(self) -> None:
        self.track *= 0.985

    def draw(self) -> None:
        glow = light(self.position)
        lit = mix(BACKGROUND, YELLOW, 0.25 * glow**3 + glow**200)
        colour = ORANGE if self.track > 0 else BLUE
        fill(mix(lit, colour, 0.5 * tanh(abs(self.track))))


def mean_distance(crossed: bool) -> float:
    vehicles = [vehicle for vehicle in Vehicle if vehicle.crossed == crossed]
    return mean(vehicle.distance_to(pointer.position) for vehicle in vehicles)


@metric(plot="distance")
def straight_distance() -> float:
    """How far from the lamp the vehicles with straight wires are, on average."""
    return mean_distance(False)


@metric(plot="distance")
def crossed_distance() -> float:
    """How far from the lamp the vehicles with crossed wires are, on average."""
    return mean_distance(True)
