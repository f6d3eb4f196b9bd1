"""Slime mould. A hundred thousand specks follow one another into a living network.

Each speck smells three spots ahead, turns toward the strongest, and leaves a trail of its
own. Trails spread and fade. Busy paths draw more traffic, and thicken into veins.
Try: Lengthen the reach for a coarser net. Turn by less than the spread, and it tightens.
Credit: Jeff Jones (2010).
"""

from biotope import *

world = World(680, 400, wrap=True)
reach = slider(9.0, 1.0, 40.0, "How far ahead a speck smells.")
spread = slider(0.4, 0.05, 1.6, "The angle between its sensors, in radians.")
turn = slider(0.7, 0.0, 1.6, "How far it turns in a step, in radians.")
fading = slider(0.12, 0.01, 0.5, "The share of a trail that is lost in a step.")
preset("lace", "Short sight makes a fine mesh.", reach=4, spread=0.5, turn=0.9)
preset("rivers", "Long sight makes broad veins.", reach=26, spread=0.3, turn=0.35)


class Speck(Agent, count=100_000):
    def setup(self) -> None:
        self.velocity = direction(uniform(-pi, pi))

    def smell(self, angle: float) -> float:
        sensor = self.position + self.velocity.rotate(angle) * reach
        return Trail.at(sensor).strength

    # All specks smell the trails as they were, before any of them has added to one.
    @together
    def step(self) -> None:
        left = self.smell(spread)
        ahead = self.smell(0)
        right = self.smell(-spread)
        if ahead < max(left, right):
            goes_left = chance(0.5) if ahead < min(left, right) else left > right
            self.velocity = self.velocity.rotate(turn if goes_left else -turn)
        self.velocity = self.velocity.unit()
        # Where specks are few, each leaves more.
        Trail.at(self.position).strength += len(Trail) / len(Speck) / 3

    def draw(self) -> None:
        pass  # Only the trails are seen.


class Trail(Cell, columns=680, rows=400, smooth=True):
    strength: float

    def step(self) -> None:
        nearby = mean((other.strength for other in self.beside()), default=0)
        blurred = (self.strength + nearby) / 2
        # A crowded trail smells no stronger, or all would end up in one.
        self.strength = min(blurred * (1 - fading), 14)

    def draw(self) -> None:
        glow = self.strength / 14
        colour = mix(BLUE, ORANGE, 1.6 * glow)
        colour = mix(colour, YELLOW, glow**4)
        fill(mix(BACKGROUND, colour, 2 * glow))


@metric
def open_ground() -> float:
    """The share of the ground that has hardly any trail. It rises as veins form."""
    return mean(cell.strength < 0.5 for cell in Trail)
