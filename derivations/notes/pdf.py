"""Running the user's TeX, in a scratch folder and without shell escape."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from numeric.errors import InputError

MOST_RUNS, SECONDS = 5, 300
_INSTALL = "texlive-latex-recommended on Debian or Ubuntu, MacTeX on macOS, or MiKTeX on Windows"
_OPTIONS = ("-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error")
# With a fixed date, pdflatex gives the same bytes every time. Long lines keep its log readable.
_SETTINGS = {"SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1", "max_print_line": "1000"}
_UNDATED = r"\pdfinfoomitdate=1 \pdftrailerid{}\input{notes.tex}"


class Compiled(NamedTuple):
    pdf: bytes
    log: str


def find_tex() -> str:
    if program := shutil.which("pdflatex"):
        return program
    raise InputError(f"--pdf needs pdflatex: install {_INSTALL}. Without --pdf you still get notes.html")


def compile_notes(files: Mapping[str, bytes]) -> Compiled:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        previous = None
        for _ in range(MOST_RUNS):
            log = _run(folder)
            references = [path.read_bytes() for path in sorted(folder.glob("notes.[at][uo][xc]"))]
            if references == previous:
                break
            previous = references
        return Compiled((folder / "notes.pdf").read_bytes(), log)


def _run(folder: Path) -> str:
    command = [find_tex(), *_OPTIONS, "-jobname=notes", _UNDATED]
    try:
        run = subprocess.run(
            command,
            cwd=folder,
            env=os.environ | _SETTINGS,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=SECONDS,
        )
    except (subprocess.TimeoutExpired, OSError) as error:
        raise InputError(f"pdflatex did not finish, so nothing was replaced: {error}") from None
    output = run.stdout.decode(errors="replace")
    if missing := re.search(r"File `(.+?)' not found", output):
        raise InputError(f"your TeX lacks {missing[1]}: install {_INSTALL}")
    if run.returncode or not (folder / "notes.pdf").exists():
        fault = re.search(r"^!.*(?:\n.*){0,5}", output, re.M)
        raise InputError(f"pdflatex failed, so nothing was replaced:\n{fault[0] if fault else output[-500:]}")
    return output
