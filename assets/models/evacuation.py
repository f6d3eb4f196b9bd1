"""Evacuation. A crowd leaves a building, and jams where the way is narrow.

Everyone steps towards the nearest exit, if there is room. Those who have to wait turn red.
The floor plan is a picture: black is wall, white is floor, and any gap at its edge is an exit.
Grey pixels are doors, of which the lightest open first.
Try: Widen the doors. Draw a wall across the corridor. Or drop a plan of your own on the window.
Credit: Ansgar Kirchner and Andreas Schadschneider (2002).
"""

from biotope import *

world = World(1200, 700, edges="stop", pace=20)
door_width = slider(3, 1, 8, "How many people fit through a door at once.")
haste = slider(5.0, 0.5, 12.0, "How strongly people prefer a step towards the exit.")
preset("bottleneck", "The doors let only one through.", door_width=1)
preset("wide open", "The doors are no longer what holds people up.", door_width=8)

PLAN = read_grid("floor-plan.png")
UNREACHABLE = 1e9

surveyed_width = 0
escaped = 0


class Person(Agent, count=1400):
    tile: "Tile | None"
    impatience: float

    def stand_on(self, tile: "Tile") -> None:
        self.tile = tile
        tile.occupant = self
        self.position = tile.position + Vec(uniform(-0.12, 0.12), uniform(-0.12, 0.12)) * side()

    @in_turn
    def step(self) -> None:
        global escaped
        here = self.tile
        if here.distance == 0:
            escaped += 1
            self.die()
        here.occupant = None
        options = [tile for tile in here.ways() if tile.occupant is None] + [here]
        least = min(tile.distance for tile in options)
        weights = [exp(haste * (least - tile.distance)) for tile in options]
        there = pick(options, weights=weights)
        is_held_up = there.distance > here.distance - 0.5
        self.impatience += 0.08 * (is_held_up - self.impatience)
        there.wear += 1
        self.stand_on(there)

    def draw(self) -> None:
        colour = mix(BLUE, mix(YELLOW, RED, 2 * self.impatience - 0.7), 3 * self.impatience)
        disc(self.position, 0.4 * side(), colour)


class Tile(Cell, columns=120, rows=70):
    brightness: float
    distance: float
    wear: int
    occupant: "Person | None"

    def setup(self) -> None:
        # The outermost tiles take the outermost pixels, whatever the picture's size.
        pixels = PLAN[round(self.row * (len(PLAN) - 1) / max(Tile.rows - 1, 1))]
        self.brightness = pixels[round(self.column * (len(pixels) - 1) / max(Tile.columns - 1, 1))]

    def is_open(self) -> bool:
        return self.brightness > 0.95 - door_width / 10

    def ways(self) -> list["Tile"]:
        """The open tiles that are one step away, without cutting a corner."""
        return [
            tile
            for tile in self.around()
            if tile.is_open()
            and self.neighbour(tile.column - self.column, 0).is_open()
            and self.neighbour(0, tile.row - self.row).is_open()
        ]

    def draw(self) -> None:
        if not self.is_open():
            fill(MUTED if self.brightness < 0.1 else fade(GREEN, 0.35))
        elif self.distance == 0:
            fill(GREEN)
        else:
            fill(fade(BLUE, 0.3 * self.wear / (self.wear + 40)))


def side() -> float:
    return world.width / Tile.columns


def survey() -> None:
    """Finds each tile's walking distance to the nearest exit, by flooding in from the exits."""
    global surveyed_width
    surveyed_width = door_width
    queue = []
    for tile in Tile:
        tile.distance = UNREACHABLE
        if tile.is_open() and len(tile.beside()) < 4:
            tile.distance = 0
            queue.append(tile)
    while queue:
        tile = queue.pop(0)
        for other in tile.ways():
            is_straight = other.row == tile.row or other.column == tile.column
            distance = tile.distance + (1 if is_straight else 1.5)
            if distance < other.distance:
                other.distance = distance
                queue.append(other)


def setup() -> None:
    survey()
    floor = shuffled(tile for tile in Tile if 0 < tile.distance < UNREACHABLE)
    for person in Person:
        if floor:
            person.stand_on(floor.pop())
        else:
            person.die()


def step() -> None:
    if door_width != surveyed_width:
        survey()
    if len(Person) == 0:
        stop()


@tool
def wall(position: Vec) -> None:
    """Builds a wall where nobody stands."""
    centre = Tile.at(position)
    for tile in [centre] + centre.beside():
        if tile.occupant is None:
            tile.brightness = 0
    survey()


@tool
def opening(position: Vec) -> None:
    """Breaks through a wall. A gap in the outer wall is a new exit."""
    centre = Tile.at(position)
    for tile in [centre] + centre.around():
        tile.brightness = 1
    survey()


@metric
def outside() -> int:
    """How many have left the building."""
    return escaped


@metric
def held_up() -> float:
    """The share of the time that people have lately spent waiting."""
    return mean(person.impatience for person in Person)
