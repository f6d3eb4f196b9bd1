"""Tables and grids from files."""

from biotope import *

TOWNS = read_table("towns.csv")
HEIGHTS = read_grid("heights.asc")
ports = [town for town in TOWNS if town.is_port]
visits = {}


class Town(Agent, count=len(TOWNS)):
    name: str
    people: int | None

    def setup(self):
        row = TOWNS[self.id]
        self.name, self.people = row.name, row["Population"]
        self.position = Vec(row.x, row.y)


def step():
    town = pick(TOWNS)
    visits[town] = visits.get(town, 0) + 1
    ports.append(town)
    HEIGHTS[0][0] = step_number
    print(visits, [port.name for port in ports], town is TOWNS[0], HEIGHTS)
