"""The `tdesign` command, which `python -m tdesign` also runs."""

import gc
import sys
from importlib import import_module


def main() -> None:
    try:
        # What NumPy and Typer create on import lives until exit, so no collection need visit it.
        gc.disable()
        command_line = import_module("tdesign.viewer.cli.main")
        gc.freeze()
        gc.enable()
        command_line.main()
    except ModuleNotFoundError as error:
        print(
            f"Error: {import_module('tdesign.solver.support.dependencies').explained(error)}",
            file=sys.stderr,
        )
        sys.exit(2)


if __name__ == "__main__":
    main()
