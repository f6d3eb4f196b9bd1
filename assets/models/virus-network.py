"""A virus on a network. Who knows whom decides how far it gets.

Someone who is ill (red) has one chance to infect each contact, and is then immune (green).
The lit links are those that the virus has crossed. On a random network, where each case
leads to two more at first, a large outbreak reaches 80% of all.
Try: Lower the transmissibility until outbreaks die out. Then try hubs, where they still spread.
Credit: Mark Newman (2002), after Peter Grassberger (1983).
"""

from enum import Enum, auto

from biotope import *

world = World(1200, 700, edges="stop", pace=30)
network = chooser("random", ("random", "small world", "hubs"), "Who knows whom.", restart=True)
half_degree = slider(2, 1, 8, "Half of a person's contacts, on average.", restart=True)
transmissibility = slider(0.5, 0.0, 1.0, "The chance of infecting each contact.")
first_cases = slider(3, 1, 20, "How many are ill when an outbreak starts.")
duration = slider(12, 1, 60, "The steps from infection until it is passed on.")
layout = toggle(True, "Whether links pull like springs.")
preset("hubs", "A few know very many.", network="hubs", transmissibility=0.3)
preset("villages", "Most contacts are neighbours.", network="small world", transmissibility=0.75)


class Health(Enum):
    SUSCEPTIBLE = auto()
    ILL = auto()
    IMMUNE = auto()


class Person(Agent, count=400):
    health: Health
    infected_at: int
    infected_by: "Person | None"

    def catch(self, source: "Person | None") -> None:
        self.health = Health.ILL
        self.infected_at = step_number
        self.infected_by = source

    @in_turn
    def step(self) -> None:
        if self.health == Health.ILL and step_number >= self.infected_at + duration:
            for other in self.linked(Contact):
                if other.health == Health.SUSCEPTIBLE and chance(transmissibility):
                    other.catch(self)
            self.health = Health.IMMUNE

    def draw(self) -> None:
        radius = 2.5 + 1.3 * sqrt(len(self.linked(Contact)))
        if self.health == Health.ILL:
            disc(self.position, 2.6 * radius, fade(RED, 0.2))
            disc(self.position, 1.2 * radius, RED)
        else:
            disc(self.position, radius, GREEN if self.health == Health.IMMUNE else BLUE)


class Contact(Link):
    def draw(self) -> None:
        first, second = self.source, self.target
        if first.infected_by is second or second.infected_by is first:
            line(first.position, second.position, fade(ORANGE, 0.75), 1.5)
        else:
            line(first.position, second.position, fade(MUTED, 0.25))


def setup() -> None:
    outbreak()
    half = min(half_degree, (len(Person) - 1) // 2)
    if half < 1:
        return
    if network == "random":
        random_network(Contact, Person, 2 * half)
    elif network == "small world":
        small_world(Contact, Person, 2 * half, 0.05)
    else:
        preferential_attachment(Contact, Person, half)


def step() -> None:
    if layout:
        spring_layout(Contact)


@button
def outbreak() -> None:
    """Makes everyone susceptible again, and infects a few."""
    for person in Person:
        person.health = Health.SUSCEPTIBLE
        person.infected_by = None
    for person in sample(Person, min(first_cases, len(Person))):
        person.catch(None)


@metric(plot="people")
def infectious() -> float:
    """The share who are ill."""
    return mean(person.health == Health.ILL for person in Person)


@metric(plot="people")
def reached() -> float:
    """The share who have caught it so far."""
    return mean(person.health != Health.SUSCEPTIBLE for person in Person)


@histogram
def contacts() -> list[int]:
    """How many people have each number of contacts."""
    return [len(person.linked(Contact)) for person in Person]
