"""The `tdesign` command, which `python -m tdesign` also runs."""

import sys
from importlib import import_module


def main() -> None:
    try:
        import_module("tdesign.viewer.cli.main").main()
    except ModuleNotFoundError as error:
        print(
            f"Error: {import_module('tdesign.solver.support.dependencies').explained(error)}",
            file=sys.stderr,
        )
        sys.exit(2)


if __name__ == "__main__":
    main()
