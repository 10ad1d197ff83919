"""Where the ptsopt command starts, as does `python -m ptsopt.studies`."""

import os

from .cli.ending import errors_as_statuses


def main() -> None:
    # The matrices are small, and threads that wait for the next one would take a core from the simulation.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with errors_as_statuses():  # a broken installation fails as early as this import
        from .cli import app
    app.main()


if __name__ == "__main__":
    main()
