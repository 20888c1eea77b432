"""The public interface. Programs rely on all of it, so entries may be added and never changed."""

import dataclasses
import inspect
import json

import pytest
import typer

import solver
import tdesign as package
from viewer import components
from viewer.cli.main import make_app
from viewer.state.link import URL_PARAMETERS, read_link

_RUN = (
    "degree, n_points=None, *, method='auto', start='auto', seed=0, tolerance=None, "
    "max_iterations=None, antipodal=False, threads=None, progress, symmetry=None, size=None, "
    "with_weights=False, keep=None"
)
_SHOWN = "points=None, degree=None, *, {}theme=None, **problem"
SIGNATURES = {
    "get": (
        "degree=None, n_points=None, *, at_most=None, order=None, even=False, with_weights=False, "
        "symmetry=None, antipodal=False, keep=None, seconds=None, seed=0, progress"
    ),
    "construct": _RUN,
    "iterate": _RUN,
    "search": (
        "degree, n_points=None, *, antipodal=False, starts=None, seconds=None, seed=0, start=None, "
        "tolerance=None, jobs=None, scheduler=None, progress, on_best=None, symmetry=None, "
        "fewest=False, even=False, with_weights=False, keep=None"
    ),
    "lookup": (
        "degree=None, n_points=None, *, even=False, with_weights=False, order=None, at_most=None"
    ),
    "prove": "points, degree=None, *, progress, weights=None, with_weights=None",
    "refine": "points, digits, *, degree=None, with_weights=None, progress",
    "verify": (
        "points, degree=None, *, tolerance=None, spectrum=False, progress, weights=None, "
        "with_weights=None, with_opposites=False"
    ),
    "read_points": "path, *, key=None, columns=None, shell=None, progress",
    "write_points": "path, points, *, columns=None, format=None, progress",
    "Algorithm1": "*, rho=0.0001, tau=0.5, gradient_tolerance=1e-16, change_tolerance=1e-16",
    "QuasiNewton": "*, weighted=True",
    "analyse": "points, values, degree, *, weights=None, smoothing=0.0",
    "basis_matrix": "points, degree",
    "synthesise": "coefficients, points",
    "compare": "*sets, with_opposites=False, progress",
    "fit_weights": "points, degree=None, *, voronoi=False, with_opposites=False, progress",
    "orient": "points, *, top=None, front=None",
    "without_opposites": "points",
    "without_images": "points, symmetry",
    "mark_imaginary": "points, below",
}
VIEWS = {
    "show": _SHOWN.format(""),
    "show_curves": _SHOWN.format(""),
    "show_spectrum": _SHOWN.format(""),
    "show_sphere": _SHOWN.format(
        "colour=None, colour_range=None, cells=None, filled=None, axes=None, point_size=None, "
        "values=None, label='Your values', "
    ),
}
_RULE = "is_rule with_weights least_weight"
_RULE_ENTRY = "with_weights least_weight weight_radius"
_RESULT = (
    "degree n_points method start seed antipodal status is_design iterations evaluations "
    "objective residual gradient_norm tolerance seconds symmetry"
)
_SEARCH = "mesh_ratio starts_tried designs_found"
_VERIFY = (
    "n_points strength degree residual tolerance is_design accuracy stationary weighted_degree "
    "residual_by_degree verdict notes weighted_residual weighted_accuracy"
)
_ENTRY = "degree n_points symmetry residual mesh_ratio proof_radius"
_PROOF = "proved degree n_points radius symmetry reason statement bounds"
_BOUNDS = "conditions unknowns residual singular_value lipschitz correction distance_moved"
_GEOMETRY = "separation mesh_norm mesh_ratio antipodal"
_READING = "--key --columns"
_OPENING = f"{_READING} --shell"
_WRITING = "--output-columns --format"
_OUTPUT = f"-o --output --json {_WRITING}"
_PROBLEM = (
    "-n --points --with-weights --symmetry --antipodal --keep --seed --imaginary-below "
    f"{_OPENING} {_OUTPUT}"
)
_ARRANGING = "--top --front --without-opposites --without-images"
FLAGS = {
    "get": f"{_PROBLEM} --at-most --order --even --seconds --digits {_ARRANGING}",
    "build": f"{_PROBLEM} --start --tol --method --max-iterations --threads --size",
    "search": f"{_PROBLEM} --start --tol --starts --seconds --jobs --scheduler --fewest --even",
    "lookup": f"-n --points {_OUTPUT} --with-weights --even --order --at-most {_ARRANGING}",
    "prove": f"-t --degree --digits --with-weights {_OPENING} {_OUTPUT}",
    "verify": f"-t --degree --tol --spectrum --json --with-weights --with-opposites {_OPENING}",
    "convert": f"{_OPENING} {_WRITING} {_ARRANGING}",
    "view": f"--port --no-browser --share --address {_OPENING}",
    "render": f"-o --output --colour --cells {_OPENING}",
    "paper": "--starts -o --output",
    "weigh": f"-t --degree --voronoi --with-opposites {_OPENING} {_OUTPUT}",
    "compare": f"--with-opposites -o --output --json {_OPENING}",
    "export": f"-o --output --example --link --lesson {_OPENING}",
}


def test_exported_names():
    types = (
        "Result SearchResult Run Iterate Step StepOutcome Status Verification PointSet "
        "Proof ProofBounds "
        "InputError AmbiguousFile Cancelled __version__ CatalogueEntry CatalogueResult "
        "Comparison FittedWeights Refined"
    )
    assert set(solver.__all__) == {*SIGNATURES, *types.split()}
    assert set(dir(package)) == {*solver.__all__, *VIEWS, "View"}
    assert " ".join(components.__all__) == (
        "Curves Dashboard Degrees Map Spacing Spectrum Sphere Transport Verdict"
    )
    assert issubclass(solver.AmbiguousFile, solver.InputError)
    assert issubclass(solver.InputError, ValueError)


@pytest.mark.parametrize("name", SIGNATURES | VIEWS)
def test_signatures(name):
    bare = [
        each.replace(
            annotation=each.empty, default=each.empty if callable(each.default) else each.default
        )
        for each in inspect.signature(getattr(package, name)).parameters.values()
    ]
    assert str(inspect.Signature(bare)) == f"({(SIGNATURES | VIEWS)[name]})"


def test_attributes(tmp_path):
    run = solver.iterate(2)
    *_, last = run
    solver.write_points(tmp_path / "a.npz", run.result())
    stored = solver.read_points(tmp_path / "a.npz")
    found = solver.verify(stored, spectrum=True)
    looked_up = solver.lookup(2)
    proof = solver.prove(looked_up)
    for value, names in (
        (run, "degree n_points method start tolerance antipodal is_finished result"),
        (last, "index points objective residual gradient gradient_norm step evaluations seconds"),
        (last.step, "length outcome proposed_length trial_value window"),
        (run.result(), f"{_RESULT} points largest_move"),
        (stored, "points weights name reading notes key columns available_keys record"),
        (stored.record, "degree method start seed residual status antipodal version finished"),
        (found, f"{_VERIFY} geometry theorem symmetry symmetry_complete undecided"),
        (stored.record, "symmetry"),
        (looked_up, f"{_RESULT} points mesh_ratio proof_radius entry"),
        (looked_up.entry, f"{_ENTRY} fixed_orbits gradient_norm seed start_index tolerance"),
        (looked_up.entry, "iterations evaluations version"),
        (proof, f"{_PROOF} repairable points"),
        (proof.bounds, _BOUNDS),
        (package.View, "points play pause close"),
        (run.result(), f"{_RULE} weights n_kept notes source start_is_shipped"),
        (stored, "with_weights extras shells completed_by is_whole_file"),
        (run.result(), "extras"),
        (last, "weights"),
        (found, _RULE),
        (looked_up.entry, f"{_RULE_ENTRY} series on_lattice"),
        (proof, "with_weights weights weight_radius"),
        (stored.record, "with_weights n_kept"),
        (solver.fit_weights(looked_up), "points weights degree residual is_rule statement notes"),
        (solver.fit_weights(looked_up), "accuracy"),
        (found, "shells"),
        (solver.compare(looked_up), "sets notes"),
        (package.View, "save"),
        (found.geometry, f"{_GEOMETRY} closest_pair largest_hole"),
        (found.theorem, "applies objective_bound hypotheses summary spectrum gradient_norm"),
        (found.theorem.hypotheses[0], "statement holds detail"),
        (found.theorem.spectrum, "values exact rank sigma_min sigma_max description"),
    ):
        assert [name for name in names.split() if not hasattr(value, name)] == []
    assert set(_SEARCH.split()) <= {each.name for each in dataclasses.fields(solver.SearchResult)}
    assert solver.SearchResult.passed_over == ()
    assert " ".join(solver.StepOutcome) == "kept reset replaced"
    assert " ".join(solver.Status) == (
        "converged stationary precision_exhausted out_of_iterations cancelled "
        "steps_vanished method_stopped stalled out_of_time"
    )


def test_commands_and_flags():
    found = {
        name: {flag for each in command.params for flag in each.opts if flag.startswith("-")}
        for name, command in typer.main.get_command(make_app()).commands.items()
    }
    assert found == {name: set(flags.split()) for name, flags in FLAGS.items()}


def test_json_keys(tdesign):
    def fields(command):
        return json.loads(tdesign(*command.split(), "--json").out)

    def keys(command):
        return set(fields(command))

    assert keys("build 2 -o a.txt") == set(f"{_RESULT} output largest_move {_RULE} n_kept".split())
    assert keys("search 2 --starts 1") == set(f"{_RESULT} output {_SEARCH} {_RULE} n_kept".split())
    assert keys("lookup 2") == {*_ENTRY.split(), "output", *_RULE_ENTRY.split()}
    got = (
        "degree n_points source symmetry is_design n_kept residual mesh_ratio proof_radius seconds"
    )
    assert keys("get 2") == {*got.split(), *_RULE.split(), "notes", "output"}
    assert keys("lookup") == {"entries"}
    assert set(fields("lookup")["entries"][0]) == {*_ENTRY.split(), *_RULE_ENTRY.split()}
    plain = set(f"{_VERIFY} {_GEOMETRY} reading key columns repair undecided symmetry".split())
    plain |= {"symmetry_complete", *_RULE.split()}
    assert keys("verify a.txt") == plain
    assert keys("prove a.txt") == {
        *_PROOF.split(),
        "output",
        "repair",
        "with_weights",
        "weight_radius",
    }
    assert set(fields("prove a.txt")["bounds"]) == set(_BOUNDS.split())
    assert keys("verify a.txt --spectrum") - plain == {
        *("sigma_min", "sigma_max", "rank", "theorem_applies", "objective_bound", "hypotheses"),
        "theorem_degree",
    }
    weighed = "n_points degree residual is_rule statement notes output accuracy"
    assert keys("weigh a.txt") == set(weighed.split())
    assert keys("compare a.txt") == {"sets", "notes", "output"}
    measures = "n_points degree mesh_ratio worst_case_error coulomb_energy condition_numbers"
    measures += " accuracy usable_order"
    assert set(fields("compare a.txt")["sets"][0]) == {"name", "with_weights", *measures.split()}


def test_url_parameters():
    released = (
        "example t n antipodal method compare start seed tol max_iterations rho tau eps1 eps2 theme"
    )
    added = "size symmetry lesson function projector"
    assert set(URL_PARAMETERS) == {*released.split(), *added.split(), "with_weights"}


URL_VALUES = {
    "example": (
        "tetrahedron icosahedron trap too-few l10 l50 l127 t300 averages equator spread twelve "
        "lattice weights"
    ),
    "lesson": "tetrahedron averages objective barzilai-borwein trap singular-values too-few t127",
    "function": "degree-t next-degree bump none",
    "theme": "light dark",
    "size": "theorem conditioned efficient antipodal fewest custom auto even",
    "symmetry": "auto C1 Ci C2 C3 C5 D2 D3 D5 S6 S10 T O I",
    "method": "auto bb algorithm1 qn newton qn-unweighted",
    "compare": "none auto bb algorithm1 qn newton qn-unweighted",
    "start": (
        "auto extremal perturbed lightly-perturbed fibonacci spiral random paper equator "
        "icosahedral"
    ),
    "with_weights": "true false",
}


@pytest.mark.parametrize("name", URL_VALUES)
def test_url_values(name):
    values = URL_VALUES[name].split()
    assert [each for each in values if read_link({name: each}).complaints] == []
    assert read_link({name: "other"}).complaints
