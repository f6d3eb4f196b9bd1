"""The El Farol bar. It is only fun if few others go, and everyone knows that.

Each patron has a few rules for predicting the crowd from past weeks, trusts the one that has
done best lately, and goes if it predicts room. Any rule that most believe proves wrong.
No one agrees on anything, and yet attendance hovers round the comfortable limit.
Try: Move the limit, and see the crowd follow it. Leave each patron a single rule.
Credit: W. Brian Arthur (1994), with David Fogel and others' linear predictors (1999).
"""

from biotope import *

world = World(1200, 700, edges="stop", pace=8)
limit = slider(60, 10, 90, "The percentage of patrons above which the bar is too crowded.")
rules = slider(10, 1, 30, "How many rules each patron has.", restart=True)
memory = slider(5, 1, 12, "How many weeks a rule looks back.", restart=True)

BAR_RADIUS = 0.17  # As a share of the world's height.

history: list[float] = []  # The percentage who came in each of the last weeks, latest first.


class Patron(Agent, count=100):
    strategies: list[list[float]]  # Each is a constant, and then a weight for each week.
    best: int
    goes: bool

    def setup(self) -> None:
        for _ in range(rules):
            weights = [uniform(-1, 1) for _ in range(memory)]
            self.strategies.append([uniform(0, 100)] + weights)
        self.position = self.seat()

    def seat(self) -> Vec:
        """Its place at the bar or at home, on a sunflower's spiral."""
        share = (self.id + 0.5) / len(Patron)
        way = direction(self.id * pi * (3 - sqrt(5)))
        if self.goes:
            return centre() + way * sqrt(share) * 0.9 * BAR_RADIUS * world.height
        return centre() + way * Vec(world.width, world.height) * (0.28 + 0.18 * share)

    def step(self) -> None:
        self.best = min(range(rules), key=lambda index: error(self.strategies[index]))
        self.goes = predict(self.strategies[self.best], 0) <= limit
        self.position = self.seat()

    def draw(self) -> None:
        is_crowded = history[0] > limit
        if self.goes:
            disc(self.position, 7, RED if is_crowded else YELLOW)
        else:
            square(self.position, 14, GREEN if is_crowded else fade(BLUE, 0.6))


def centre() -> Vec:
    return Vec(world.width, world.height) / 2


def predict(strategy: list[float], weeks_ago: int) -> float:
    """What a rule would have predicted, so many weeks ago."""
    prediction = strategy[0]
    for week in range(memory):
        prediction += strategy[1 + week] * (history[weeks_ago + week] - 50)
    return prediction


def error(strategy: list[float]) -> float:
    """How wrong a rule has been lately."""
    return sum(abs(predict(strategy, week + 1) - history[week]) for week in range(memory))


def setup() -> None:
    for _ in range(2 * memory):
        history.append(uniform(0, 100))


def step() -> None:
    history.insert(0, 100 * sum(patron.goes for patron in Patron) / max(len(Patron), 1))
    history.pop()


def draw() -> None:
    colour = RED if history[0] > limit else YELLOW
    radius = BAR_RADIUS * world.height
    ring(centre(), radius, colour)
    label(centre() - Vec(0, radius + 22), f"{history[0]:.0f}% came", colour)


@metric(plot="crowd")
def attendance() -> float:
    """The percentage of patrons who came this week."""
    return history[0]


@metric(plot="crowd")
def comfortable() -> int:
    """The limit."""
    return limit
