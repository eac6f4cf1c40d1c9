"""The Basic modules: a wrapper for each cell function. Unlike an extension's, these names survive in an .xlsx."""

from importlib.resources import files

from xlsolub.functions import FUNCTIONS
from xlsolub.functions.table import CellFunction
from xlsolub.hosts.names import argument_names


def module_sources() -> dict[str, str]:
    """The source of each module, by name."""
    calling, why = (files(__package__).joinpath(name).read_text("utf-8") for name in ("calling.bas", "why.bas"))
    wrappers = [_wrapper(function) for function in FUNCTIONS.values() if function.name != "SOLUB_WHY"]
    return {"xlsolub": "\n".join([calling, *wrappers]), "xlsolub_why": why}


def _wrapper(function: CellFunction) -> str:
    # Python is to count the arguments: Basic answers too few with a dialog, and drops any too many in silence.
    names = [*argument_names(function), "oneTooMany"]
    lines = [
        f"' {function.signature}: {' '.join(function.summary.split())}",
        f"Function {function.name}({', '.join(f'Optional {name}' for name in names)})",
    ]
    for count in range(len(names) + 1):
        call = f'{function.name} = XlsolubCall("{function.name}", Array({", ".join(names[:count])}))'
        line = f"If IsMissing({names[count]}) Then {call} : Exit Function" if names[count:] else call
        lines.append(f"    {line}")
    return "\n".join([*lines, "End Function", ""])
