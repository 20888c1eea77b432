"""What is written for C, Fortran and FSL is read by them as it was meant."""

import io
import os
import shutil
import subprocess
from decimal import Decimal

import numpy as np
import pytest

from solver import lookup, refine, write_points
from solver.point_set import as_point_set

C = """#include <stdio.h>
#include "{file}"
#include "{file}"
int main(void) {{
    for (int i = 0; i < {name}_count; i++) {{
        const double *x = {name}_points[i];
        printf("%.17g %.17g %.17g %.17g\\n", x[0], x[1], x[2], {name}_weights[i]);
    }}
    return 0;
}}
"""
FORTRAN = """program main
  use {name}_module
  implicit none
  integer :: i
  do i = 1, {name}_count
    print '(4es26.17)', {name}_points(:, i), &
      {name}_weights(i)
  end do
end program main
"""


@pytest.mark.parametrize(
    ("stem", "name"), [("rule", "rule"), ("41 Rule-é", "design_41_rule"), ("x" * 90, "x" * 40)]
)
@pytest.mark.parametrize(
    ("compiler", "suffix", "main", "source"),
    [("gcc -std=c99", ".h", "main.c", C), ("gfortran -std=f2008", ".f90", "main.f90", FORTRAN)],
    ids=["c", "fortran"],
)
def test_a_compiled_program_gets_every_bit(tmp_path, compiler, suffix, main, source, stem, name):
    if not (shutil.which(compiler.split()[0]) or os.environ.get("CI")):
        pytest.skip(f"{compiler.split()[0]} is not installed")
    rule, file = as_point_set(lookup(41, with_weights=True)), stem + suffix
    write_points(tmp_path / file, rule)
    (tmp_path / main).write_text(source.format(name=name, file=file), "utf-8")
    files = [main] if suffix == ".h" else [file, main]
    strict = ["-pedantic", "-Wall", "-Werror"]
    subprocess.run([*compiler.split(), *strict, *files, "-o", "main"], cwd=tmp_path, check=True)
    printed = subprocess.check_output([tmp_path / "main"], text=True)
    expected = np.column_stack([rule.points, rule.weights])
    np.testing.assert_array_equal(np.loadtxt(io.StringIO(printed)), expected)


def test_b_vectors_are_three_rows(tmp_path):
    write_points(tmp_path / "a.bvec", lookup(7))
    np.testing.assert_array_equal(np.loadtxt(tmp_path / "a.bvec"), lookup(7).points.T)


QUADRUPLE_C = """#include <quadmath.h>
#include <stdio.h>
#include "rule.h"
int main(void) {
    char text[64];
    for (int i = 0; i < 4 * rule_count; i++) {
        __float128 x = i % 4 < 3 ? rule_points[i / 4][i % 4] : rule_weights[i / 4];
        quadmath_snprintf(text, 64, "%.40Qe", x);
        puts(text);
    }
    return 0;
}
"""


@pytest.mark.parametrize("language", ["c", "fortran"])
def test_a_compiled_program_gets_34_digits(tmp_path, language):
    compiler = {"c": "gcc", "fortran": "gfortran"}[language]
    if not (shutil.which(compiler) or os.environ.get("CI")):
        pytest.skip(f"{compiler} is not installed")
    exact = refine(lookup(13, with_weights=True), 34)
    write_points(tmp_path / "rule.h", exact)
    write_points(tmp_path / "rule.f90", exact)
    (tmp_path / "main.c").write_text(QUADRUPLE_C)
    (tmp_path / "main.f90").write_text(FORTRAN.format(name="rule").replace("26.17", "50.40"))
    files = ["main.c", "-lquadmath"] if language == "c" else ["-std=f2008", "rule.f90", "main.f90"]
    subprocess.run([compiler, "-Wall", "-Werror", *files, "-o", "main"], cwd=tmp_path, check=True)
    printed = subprocess.check_output([tmp_path / "main"], text=True).split()
    table = np.array([Decimal(each) for each in printed]).reshape(-1, 4)
    assert abs(table[:, :3] - exact.points).max() < 1e-34
    assert abs((table[:, 3] - exact.weights) / exact.weights).max() < 1e-34
