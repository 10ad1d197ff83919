"""What `init` prints for people."""

import tomllib
from pathlib import Path

from ...reading.study.loading import example_names, example_text
from ...showing.text import table


def started_summary(path: Path, example: str) -> str:
    job = "sweep" if "\n[sweep]" in example_text(example) else "optimize"
    typed = f'"{path}"' if " " in str(path) else path
    others = [(name, tomllib.loads(example_text(name))["name"]) for name in example_names() if name != example]
    return (
        f"{table(['Other examples', 'Study'], others, left=[0, 1])}\n\n"
        f"Wrote {path} from the {example} example. Edit it, then run: ptsopt {job} {typed}"
    )
