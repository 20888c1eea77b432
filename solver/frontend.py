"""All that `viewer` uses beyond the public names. It is no promise to other programs."""

from . import sizes
from .catalogue.looking_up import BeyondCatalogue
from .comparison.rivals import RIVALS
from .formats import refusals
from .formats.codecs import OUTPUT_FORMATS, ply
from .formats.codecs.codec import InputFile
from .formats.codecs.text import write_rows
from .formats.layout import AXES, COLUMN_LAYOUTS, Layout
from .formats.tables import FileContents, RawTable, TableToWrite
from .formats.writing import check_writable, encode_points
from .methods import METHOD_LABELS, METHOD_NAMES
from .methods.costs import evaluation_seconds
from .methods.protocol import Method
from .multistart.attempts import start_seconds
from .multistart.goal import EVEN_MESH_RATIO, Goal, settle_goal
from .multistart.policy import Restarts
from .multistart.workers import WorkersLost
from .numerics.dense import blas_threads
from .numerics.sphere import (
    Floats,
    Points,
    angle_between,
    as_points,
    first_occurrences,
    from_angles,
    lengths,
    normalised,
)
from .objective import Evaluation, evaluate
from .point_set import PointSource, as_point_set
from .problem import (
    DEFAULT_MAX_ITERATIONS,
    Problem,
    planned_size,
    pose,
    read_start,
    settle_tolerance,
    without_dropped_rows,
)
from .rearranging import joined_with_opposites
from .sizes import SIZES
from .starts import START_LABELS, START_NAMES, lattices
from .starts.example import PAPER_EXAMPLE, equator
from .starts.extremal import extremal
from .starts.lattices import fibonacci, uniform
from .support.atomic import atomic_path, marked_name, require_writable, reserve_name
from .support.checks import check_choice, check_whole
from .support.display import a_design, a_rule_or_design
from .support.errors import Note, Remedy
from .support.lazy import lazy
from .support.limits import require_memory
from .support.progress import Progress, cancellably, has_abandoned_work, silent
from .support.wording import counted, listed, rounded_up
from .symmetry.detection import PointGroup, find_point_group
from .symmetry.groups import GROUP_LABELS, Group, group_named
from .symmetry.matching import Matcher, match_distance
from .symmetry.orbits import Orbits
from .verification import Geometry, report_fields, report_rows, word_result, word_verdict
from .verification.spectrum import SingularValues, compute_spectrum
from .verification.theorem import Hypothesis, TheoremCheck, check_theorem, theorem_degree

__all__ = [
    "AXES",
    "COLUMN_LAYOUTS",
    "DEFAULT_MAX_ITERATIONS",
    "EVEN_MESH_RATIO",
    "GROUP_LABELS",
    "METHOD_LABELS",
    "METHOD_NAMES",
    "OUTPUT_FORMATS",
    "PAPER_EXAMPLE",
    "RIVALS",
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
    "PointSource",
    "Points",
    "Problem",
    "Progress",
    "RawTable",
    "Remedy",
    "Restarts",
    "SingularValues",
    "TableToWrite",
    "TheoremCheck",
    "WorkersLost",
    "a_design",
    "a_rule_or_design",
    "angle_between",
    "as_point_set",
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
    "joined_with_opposites",
    "lattices",
    "lazy",
    "lengths",
    "listed",
    "marked_name",
    "match_distance",
    "normalised",
    "planned_size",
    "ply",
    "pose",
    "read_start",
    "refusals",
    "report_fields",
    "report_rows",
    "require_memory",
    "require_writable",
    "reserve_name",
    "rounded_up",
    "settle_goal",
    "settle_tolerance",
    "silent",
    "sizes",
    "start_seconds",
    "theorem_degree",
    "uniform",
    "without_dropped_rows",
    "word_result",
    "word_verdict",
    "write_rows",
]
