"""Prints the tables, columns and options that the installed pandapower defines, as test/import/pandapower-schema.json."""

import ast
import inspect
import json
import re
from importlib import import_module

import pandapower as pp
from pandapower.auxiliary import _init_runpp_options
from pandapower.network_structure import get_structure_dict

CREATORS = {"line": "line_from_parameters", "trafo": "transformer_from_parameters", "trafo3w": "transformer3w_from_parameters"}
NO_COLUMNS = {"net", "index", "kwargs", "geodata", "coords"}


def columns_of(table, own):
    """Those of an empty net, of the function that adds a row, and of the table's schema."""
    creator = getattr(pp, f"create_{CREATORS.get(table, table)}", None)
    names = {*own, *(inspect.signature(creator).parameters if creator else ())}
    try:
        names |= set(getattr(import_module(f"pandapower.network_schema.{table}"), f"{table}_schema").columns)
    except (ModuleNotFoundError, AttributeError):
        pass
    return " ".join(sorted(names - NO_COLUMNS))


def schema():
    tables = {table: columns_of(table, own) for table, own in get_structure_dict().items()
              if isinstance(own, dict) and not table.startswith(("res_", "_"))}
    standard = re.search(r"standard_parameters = (\[.*?\])", inspect.getsource(pp.set_user_pf_options), re.S)[1]
    further = re.findall(r"kwargs.get\([\"'](\w+)", inspect.getsource(_init_runpp_options))
    options = {*inspect.signature(pp.runpp).parameters, *ast.literal_eval(standard), *further} - NO_COLUMNS
    return {"tables": tables, "options": " ".join(sorted(options))}


if __name__ == "__main__":
    print(json.dumps(schema(), indent=2))
