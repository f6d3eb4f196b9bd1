"""Class index."""
from biotope import *

class A(Agent, count=2):
    pass
@metric
def x(): return A[1].id
