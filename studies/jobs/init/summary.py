"""What `init` prints for people."""

from pathlib import Path

from ...reading.study.loading import example_text


def started_summary(path: Path, example: str) -> str:
    job = "sweep" if "\n[sweep]" in example_text(example) else "optimize"
    typed = f'"{path}"' if " " in str(path) else path
    return f"Wrote {path} from the {example} example. Edit it, then run: ptsopt {job} {typed}"
