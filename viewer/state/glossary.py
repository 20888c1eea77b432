"""Every symbol and term that the page uses, explained once."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    name: str
    pattern: str
    """How it is written in a text: a regular expression for both Python and JavaScript, with no
    capturing group. It matches only whole words."""
    meaning: str
    """The explanation, as plain text in which an underscore marks a subscript, as in Y_t."""


# Match the cost A, not the article: A in mid-sentence, or followed by one of these words.
_OBJECTIVE = r"(?<=[a-z,] )A|A(?= (?:=|≤|is|and|even|falls|fell|levels|stays)(?![a-z])|$|\.)"

# fmt: off
TERMS = (
    # Designs.
    Term("t-design", r"(?:t|\d+)-designs?|[Dd]esigns?",
         "Points on the sphere whose plain average equals the true average for every polynomial "
         "up to degree t."),
    Term("Degree t", r"[Dd]egree t|[Dd]egree|t",
         "The highest degree of the polynomials that must be averaged exactly. A higher degree "
         "allows finer ripples, and needs more points."),
    Term("N", r"Points N|N", "The number of points."),
    Term("Polynomial", r"[Pp]olynomials?",
         "A sum of products of the coordinates, such as 2xy − z³, which has degree 3."),
    Term("Plain average", r"plain average",
         "Add the function's values at the points and divide by N. No point weighs more than "
         "another."),
    Term("True average", r"[Tt]rue average",
         "The function's integral over the whole sphere, divided by the sphere's area, 4π."),
    Term("Rule", r"[Rr]ules?|[Ww]eights(?! on the)|weighted points",
         "Points with weights that sum to 4π. The rule has degree t if its weighted average is "
         "exact up to degree t. A design is a rule with equal weights, and needs half as many "
         "points again."),
    Term("Strength", r"[Ss]trength", "The highest degree t at which the points are a t-design."),
    Term("Conditions", r"[Cc]onditions",
         "The equations of a design: one for each harmonic of degree 1 to t, so (t+1)² − 1 in all, "
         "or fewer with a symmetry."),
    Term("Unknowns", r"unknowns",
         "Two angles for each point, less three that only turn the whole set; or fewer with a "
         "symmetry."),
    # Averaging.
    Term("f", r"f(?=[ :,]|$)",
         "The function that is painted and averaged, of the point x. a and b are two fixed "
         "directions, and T_n is the Chebyshev polynomial of degree n."),
    Term("Icosahedral lattice", r"(?:folded|triangular|Icosahedral) lattice",
         "A triangular grid on the icosahedron's faces, carried to the sphere with its angles "
         "kept. It is the start that leads to the most even designs."),
    Term("Lattice", r"[Ll]attice|Fibonacci|Spiral",
         "Points along a spiral from pole to pole, as in the Fibonacci lattice. They look very "
         "even, but are no design."),
    Term("Random", r"Random|random points",
         "Points drawn uniformly and independently. The error of their average falls only like "
         "1/√N."),
    Term("Error of the average", r"Error of the average|Error$",
         "Its distance from the true average. Rounding alone leaves about 10⁻¹⁶."),
    # The proof.
    Term("Proved", r"Proved?|proof",
         "Bounds that allow for every rounding error show that an exact design lies within a "
         "tiny radius of these points."),
    Term("Residual r", r"Residual r",
         "A bound on how far the polished points are from meeting the conditions."),
    Term("Singular value s", r"Singular value s",
         "A bound from below on the least singular value of the conditions' derivative."),
    Term("Lipschitz L", r"Lipschitz L",
         "A bound on how fast the derivative of the conditions can change as the points move."),
    # The objective.
    Term("∇*A", r"‖?∇\*A(?:‖₂)?|[Gg]radient(?! stop)",
         "The gradient: for each point, the direction along the sphere in which A rises fastest. "
         "‖∇*A‖₂ is its length over all the points."),
    Term("Residual, √A", r"√A|[Rr]esidual",
         "The worst error of the points' average, among polynomials up to degree t whose mean "
         "square is 1."),
    Term("A", _OBJECTIVE + r"|objective",
         "How far the points are from a design: the squares of their errors in averaging the "
         "harmonics of degree 1 to t, added up, times 4π. It is zero exactly for a t-design."),
    Term("Harmonics", r"harmonics?",
         "The sphere's sines and cosines, written Y. Degree n has 2n + 1 of them, numbered by k, "
         "and every polynomial is a sum of them."),
    Term("Weyl sums", r"Weyl sums?",
         "Each harmonic added up over the points. They are a t-design exactly when these sums "
         "vanish for degrees 1 to t."),
    Term("Error field p", r"[Ee]rror field(?: p)?|\|p\|",
         "The polynomial that the points average worst. It is positive where they crowd and "
         "negative where they are missing, and zero for a design."),
    Term("Magnified", r"[Mm]agnified",
         "The colours are stretched to the error that is left. The bar's ends give its true size, "
         "and the factor compares that with the start."),
    Term("Tolerance", r"[Tt]olerance",
         "The residual √A below which the points count as a design. On A it is the square of "
         "that."),
    Term("Stationary", r"[Ss]tationar(?:y|ity)",
         "The gradient is zero, so no direction leads downhill at first. Every design is "
         "stationary, and so is a trap."),
    # Methods.
    Term("Iteration", r"[Ii]terations?", "One step of the method, which moves all the points."),
    Term("Barzilai-Borwein", r"Barzilai-Borwein|BB",
         "A step down the gradient, with a length taken from how the gradient changed over the "
         "last step. A may rise on the way."),
    Term("Algorithm 1", r"Algorithm 1",
         "The method of Xiao and An: Barzilai-Borwein steps, each tested against a window."),
    Term("Quasi-Newton", r"[Qq]uasi-Newton",
         "A method that learns the curvature from its last few steps, and bends the downhill "
         "direction by it."),
    Term("Newton", r"Newton",
         "A method that solves the linearised conditions at each step. Its steps are few and "
         "costly, which pays when points are scarce."),
    Term("Weighted", r"Weighted(?= BB| quasi)|weights on the degrees",
         "Degree n counts 1/(n(n+1)) times as much as in A. The designs are the same, and the way "
         "down is far shorter."),
    Term("Step length α", r"[Ss]tep length|α",
         "The points move by α times the gradient. α_k is that of step k."),
    Term("s", r"s(?=, y)", "The change in the points' angles x over the last step."),
    Term("y", r"(?<=s, )y", "The change in the gradient g over the last step."),
    Term("g", r"g", "The gradient of A with respect to the points' angles x."),
    Term("x", r"(?<=in )x",
         "The points: x_i is the unit vector of point i. In a step, x lists all their angles."),
    Term("Window", r"(?:Armijo-Goldstein )?window|Window ρ",
         "A trial step is kept if A falls by between ρ and 1 − ρ times what the slope predicts. "
         "This is the test of Armijo and Goldstein."),
    Term("Replaced", r"replaced|Fallback τ",
         "The trial step failed its test. Algorithm 1 then takes τ times the last step's length."),
    Term("ε₁", r"Gradient stop ε₁", "Algorithm 1 stops when the gradient changes by less."),
    Term("ε₂", r"Change stop ε₂", "Algorithm 1 stops when A and the points change by less."),
    Term("Extremal", r"[Ee]xtremal",
         "A very even set of (t+1)² points, placed to make the determinant of their harmonics "
         "large. A design lies close by."),
    Term("Well-conditioned", r"[Ww]ell-conditioned",
         "A start that is placed to keep the least singular value far from zero."),
    Term("Seed", r"[Ss]eed", "The number that fixes a random start, so that a run repeats."),
    Term("Attempt", r"[Aa]ttempts?", "One run from a new start. With few points, many fail."),
    # Xiao and An's theorem.
    Term("The theorem's size", r"[Tt]he theorem's(?: size|$)|\(t\+2\)²",
         "N = (t+2)², the number of harmonics up to degree t + 1, and so the fewest points to "
         "which the theorem can apply."),
    Term("The theorem", r"theorem",
         "Xiao and An: if t ≥ 2, N ≥ (t+2)², the points are stationary and σ_min > 0, then they "
         "are a t-design."),
    Term("Singular values σ", r"[Ss]ingular values?|spectrum|σ",
         "The factors by which the matrix Y stretches: how well the points see each polynomial. "
         "The least, σ_min, is zero exactly when one vanishes at the points but not everywhere."),
    Term("The matrix Y", r"Y$",
         "The harmonics up to the degree in its subscript, one a row, at the points, one a "
         "column."),
    Term("Full row rank", r"full row rank",
         "No row is a combination of the others, which is to say that σ_min > 0."),
    Term("Polish", r"Polish(?:ing)?",
         "Run the solver from these points, to move them to the design that is close by."),
    # Sizes and symmetry.
    Term("Conditioned", r"[Cc]onditioned",
         "About a third more points than (t+2)², which keeps σ_min far from zero."),
    Term("Efficient", r"Efficient",
         "Womersley's size, about (t+1)²/2 points: as many unknowns as conditions."),
    Term("Antipodal", r"[Aa]ntipodal",
         "With each point, its opposite. Every odd polynomial is then averaged exactly."),
    Term("Catalogue", r"catalogued?|Fewest|[Ll]ooked up",
         "The smallest designs that tdesign has found, one a degree. They are stored, not "
         "computed now, and smaller ones may exist."),
    Term("Most even", r"Most even",
         "A design with a few more points than the fewest, and a mesh ratio of at most 1.55."),
    Term("Ambisonic order", r"[Aa]mbisonic order",
         "A t-design serves for loudspeakers or microphones up to order t/2."),
    Term("Symmetry", r"[Ss]ymmetry",
         "The rotations and reflections that map the set to itself, by Schoenflies name: Cn has "
         "one n-fold axis, Dn adds half turns across it, and T, O and I are those of the "
         "tetrahedron, octahedron and icosahedron. h, v, d, i and S bring in reflections."),
    Term("Orbit", r"[Oo]rbits?", "A point together with all its images under the symmetry."),
    Term("Shell", r"[Ss]hells?",
         "The directions of a diffusion MRI protocol that share one b-value."),
    Term("Imaginary loudspeaker", r"Imaginary loudspeakers|imaginary",
         "A direction that a decoder takes into account, but where nobody builds a loudspeaker."),
    # Geometry.
    Term("Separation", r"Separation|Closest pair", "The angle between the two closest points."),
    Term("Mesh norm", r"Mesh norm|Largest hole",
         "The angular radius of the largest cap with no point inside."),
    Term("Mesh ratio", r"Mesh ratio",
         "Twice the mesh norm over the separation. It is at least 1, and the lower the more even."),
    Term("Spacing", r"Spacing", "The angle from each point to its nearest neighbour."),
    Term("Voronoi cell", r"Voronoi(?: cells?| area)?",
         "The part of the sphere that is nearer to one point than to any other."),
    Term("Hull", r"[Hh]ull", "The polyhedron whose corners are the points."),
    Term("Error in H^(3/2)", r"Error in H\^\(3/2\)",
         "The worst error of the average over all functions of a fixed, modest smoothness."),
    Term("Coulomb energy", r"Coulomb energy",
         "The sum of 1/distance over all pairs of points. It ranks only sets of one size."),
    Term("Condition number", r"Condition(?: number|(?=, order))",
         "How much a fit of the harmonics up to this order can magnify errors. The best is 1."),
    Term("Usable order", r"[Uu]sable to order",
         "Up to this order, a fit magnifies errors in the values at most ten times. A gap between "
         "the points lowers it."),
    Term("Equal-area map", r"Equal-area map",
         "The whole sphere in Hammer's projection, which keeps areas and bends shapes."),
)
# fmt: on
"""Where two patterns match at one place, the earlier wins."""

FORMULA_SYMBOLS = {
    "A": "A",
    "N": "N",
    "t": "Degree t",
    "Y": "Harmonics",
    "n": "Harmonics",
    "k": "Harmonics",
    "i": "x",
    "x": "x",
    "α": "Step length α",
    "τ": "Replaced",
    "s": "s",
    "y": "y",
    "g": "g",
}
"""The term for each letter of a typeset formula."""
