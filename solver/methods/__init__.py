"""The methods, by name."""

from solver.methods.algorithm1 import Algorithm1
from solver.methods.barzilai_borwein import BarzilaiBorwein
from solver.methods.newton import Newton
from solver.methods.protocol import Method
from solver.methods.quasi_newton import QuasiNewton

METHODS: dict[str, Method] = {
    method.name: method for method in (BarzilaiBorwein(), Algorithm1(), QuasiNewton(), Newton())
}
METHOD_NAMES = ("auto", *METHODS)
