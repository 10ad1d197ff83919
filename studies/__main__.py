"""Where the ptsopt command starts, as does `python -m ptsopt.studies`."""

from .cli.ending import errors_as_statuses


def main() -> None:
    with errors_as_statuses():  # a broken installation fails as early as this import
        from .cli import app
    app.main()


if __name__ == "__main__":
    main()
