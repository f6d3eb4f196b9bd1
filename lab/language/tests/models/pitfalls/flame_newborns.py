"""Flame. Particles are born at a Poisson rate, blown inward, and burn out."""
from biotope import *

world = World(35, 35, wrap=False)
rate = slider(50.0, 0.0, 100.0, "Particles per unit time.")
wind = slider(10.0, 0.0, 20.0, "Wind.")
DT = 0.02

class Particle(Agent, count=0):
    size: float
    glow: float = 7.5

    def setup(self):
        self.size = uniform(0.3, 1.8)
        self.position = Vec(17.5 + uniform(-2, 2), 1.5)
        self.velocity = Vec(uniform(-1.6, 1.6), 6) * DT

    def step(self):
        self.velocity += Vec((-wind if self.position.x > 17.5 else wind) * DT * DT, 0)
        self.glow -= DT
        self.size -= DT / 3
        if self.glow < 0 or self.size <= 0 or self.position.y > world.height:
            self.die()

    def draw(self):
        disc(self.position, self.size / 2, mix(BLACK, RED, self.glow / 7.5))

def poisson(lam):
    n, p = 0, uniform(0, 1)
    while p > exp(-lam):
        n += 1
        p *= uniform(0, 1)
    return n

class Source(Agent, count=1):
    def step(self):
        for _ in range(min(poisson(rate * DT), 500 - len(Particle))):
            spawn(Particle)
