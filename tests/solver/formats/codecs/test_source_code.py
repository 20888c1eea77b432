"""What is written for C, Fortran and FSL is read by them as it was meant."""

import io
import os
import shutil
import subprocess

import numpy as np
import pytest

from solver import lookup, write_points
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
