"""Capacity overshoot."""
from biotope import *

class A(Agent, count=3):
    def step(self):
        if len(A) < 100:
            spawn(A)
