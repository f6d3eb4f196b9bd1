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

def light(position: Vec) -> float:
    return 1 / (1 + ((pointer.position - position).length() / 220) ** 2)

class Vehicle(Agent, count=60):
    crossed: bool
    heading: float

    def setup(self) -> None:
        self.crossed, self.heading = self.id % 2 == 0, uniform(-pi, pi)

    def sees(self, side: int) -> float:  # 1 is the left eye, and -1 the right.
        eye, lamp = direction(self.heading + side * splay), pointer.position - self.position
        return light(self.position) * (1 + eye.dot(lamp.unit())) / 2

    def step(self) -> None:
        wiring = -1 if self.crossed else 1
        left, right = idle + gain * self.sees(wiring), idle + gain * self.sees(-wiring)
        self.heading += (right - left) / AXLE
        self.velocity = direction(self.heading) * (left + right) / 2
        Floor.at(self.position).track -= wiring

    def draw(self) -> None:
        dart(self.position, direction(self.heading), 24, ORANGE if self.crossed else BLUE)

class Floor(Cell, columns=300, rows=175, smooth=True):
    track: float

    def step(self) -> None:
        self.track *= 0.985

    def draw(self) -> None:
        glow = light(self.position)
        lit = mix(BACKGROUND, YELLOW, 0.25 * glow**3 + glow**200)
        fill(mix(lit, ORANGE if self.track > 0 else BLUE, 0.5 * tanh(abs(self.track))))

@metric(plot="distance")
def straight_distance() -> float:
    """How far from the lamp those with straight wires are, on average."""
    return mean(v.distance_to(pointer.position) for v in Vehicle if not v.crossed)

@metric(plot="distance")
def crossed_distance() -> float:
    """The same for those with crossed wires."""
    return mean(v.distance_to(pointer.position) for v in Vehicle if v.crossed)
