"""The templates of pages. Users' text stays text in them."""

import jinja2

from .charts.lettering import printable


def templates_of(package: str | None) -> jinja2.Environment:
    """Those in that package's folder `templates`."""
    return jinja2.Environment(
        loader=jinja2.PackageLoader(package or "", "templates"),
        autoescape=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
