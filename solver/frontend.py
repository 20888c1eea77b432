"""All that `viewer` uses beyond the public names. It is no promise to other programs."""

from solver import sizes
from solver.catalogue.looking_up import BeyondCatalogue
from solver.formats import COLUMN_LAYOUTS, OUTPUT_FORMATS, check_writable, encode_points, refusals
from solver.formats.codecs import ply
from solver.formats.codecs.streams import InputFile
from solver.formats.codecs.text import write_rows
from solver.formats.layout import AXES, Layout
from solver.formats.tables import FileContents, RawTable, TableToWrite
from solver.methods import METHOD_LABELS, METHOD_NAMES
from solver.methods.costs import evaluation_seconds
from solver.methods.protocol import Method
from solver.multistart import restarts
from solver.multistart.goal import Goal, settle_goal
from solver.multistart.workers import WorkersLost
from solver.numerics.dense import blas_threads
from solver.numerics.repeats import first_occurrences
from solver.numerics.sphere import (
    Floats,
    Points,
    angle_between,
    as_points,
    from_angles,
    lengths,
    normalised,
)
from solver.objective import Evaluation, evaluate
from solver.problem import DEFAULT_MAX_ITERATIONS, Problem, pose, settle_group, settle_tolerance
from solver.sizes import SIZES
from solver.start_files import read_start
from solver.starts import START_LABELS, START_NAMES, lattices
from solver.starts.example import PAPER_EXAMPLE, equator
from solver.starts.extremal import extremal
from solver.starts.lattices import fibonacci, uniform
from solver.support.atomic import atomic_path, require_writable
from solver.support.checks import check_choice, check_whole
from solver.support.display import a_design
from solver.support.errors import Note, Remedy
from solver.support.lazy import lazy
from solver.support.limits import require_memory
from solver.support.progress import Progress, cancellably, has_abandoned_work, silent
from solver.support.wording import counted, listed, rounded_up
from solver.symmetry.counting import size_at_least
from solver.symmetry.detection import PointGroup, find_point_group
from solver.symmetry.groups import GROUP_LABELS, Group, group_named
from solver.symmetry.matching import Matcher, match_distance
from solver.symmetry.orbits import Orbits
from solver.verification import Geometry, report_fields, report_rows, word_result, word_verdict
from solver.verification.spectrum import Spectrum, compute_spectrum
from solver.verification.theorem import Hypothesis, TheoremCheck, check_theorem, theorem_degree

__all__ = [
    "AXES",
    "COLUMN_LAYOUTS",
    "DEFAULT_MAX_ITERATIONS",
    "GROUP_LABELS",
    "METHOD_LABELS",
    "METHOD_NAMES",
    "OUTPUT_FORMATS",
    "PAPER_EXAMPLE",
    "SIZES",
    "START_LABELS",
    "START_NAMES",
    "BeyondCatalogue",
    "Evaluation",
    "FileContents",
    "Floats",
    "Geometry",
    "Goal",
    "Group",
    "Hypothesis",
    "InputFile",
    "Layout",
    "Matcher",
    "Method",
    "Note",
    "Orbits",
    "PointGroup",
    "Points",
    "Problem",
    "Progress",
    "RawTable",
    "Remedy",
    "Spectrum",
    "TableToWrite",
    "TheoremCheck",
    "WorkersLost",
    "a_design",
    "angle_between",
    "as_points",
    "atomic_path",
    "blas_threads",
    "cancellably",
    "check_choice",
    "check_theorem",
    "check_whole",
    "check_writable",
    "compute_spectrum",
    "counted",
    "encode_points",
    "equator",
    "evaluate",
    "evaluation_seconds",
    "extremal",
    "fibonacci",
    "find_point_group",
    "first_occurrences",
    "from_angles",
    "group_named",
    "has_abandoned_work",
    "lattices",
    "lazy",
    "lengths",
    "listed",
    "match_distance",
    "normalised",
    "ply",
    "pose",
    "read_start",
    "refusals",
    "report_fields",
    "report_rows",
    "require_memory",
    "require_writable",
    "restarts",
    "rounded_up",
    "settle_goal",
    "settle_group",
    "settle_tolerance",
    "silent",
    "size_at_least",
    "sizes",
    "theorem_degree",
    "uniform",
    "word_result",
    "word_verdict",
    "write_rows",
]
