"""Construct and verify spherical t-designs. What is not exported here is internal."""

from solver.errors import Cancelled, InputError
from solver.methods.algorithm1 import Algorithm1
from solver.methods.protocol import Step, StepOutcome
from solver.methods.quasi_newton import QuasiNewton
from solver.results import Iterate, Result, Status
from solver.run import Run, construct, iterate
