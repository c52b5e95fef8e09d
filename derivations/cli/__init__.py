"""The `derive` command. Each command imports its machinery when it runs, so that `--help` is instant."""

import atexit
import gc
import io
import sys
from importlib import import_module

import typer

from derivations.cli.output import fail
from numeric.errors import InputError, PrecisionError

app = typer.Typer(
    help="Checked derivations and certified digits for rates, risks and survival.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"terminal_width": 100},
    pretty_exceptions_enable=False,
)


COMMANDS = "verify list show prove check eval table reference compare estimate audit notes lint"

for _name in COMMANDS.split():
    # A formula may begin with a minus sign.
    _settings = {"ignore_unknown_options": _name in ("check", "eval")}
    app.command(_name, context_settings=_settings)(import_module(f"{__name__}.commands.{_name}").command)


def main() -> None:
    # Loading sympy makes many objects and little garbage. Collect seldom, and not at exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal without Greek must not end the run
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="derive")
    except InputError as error:
        sys.exit(fail(str(error), 2))
    except PrecisionError as error:
        sys.exit(fail(str(error), 3))
