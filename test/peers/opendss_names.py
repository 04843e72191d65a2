"""Writes test/opendss/names.json: the classes, properties, commands and options that OpenDSS itself lists.

It needs opendssdirect.py for DSS C-API, and py-dss-interface for EPRI's OpenDSS.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

# Some objects cannot be made without the one that they act on.
TARGETS = dict.fromkeys(["fuse", "recloser", "relay"], "monitoredobj=Line.l") | {"swtcontrol": "switchedobj=Line.l"}
START = ["Clear", "New Circuit.c", "New Line.l"]


def joined(names):
    return " ".join(name.lower() for name in names if name != "//" and " " not in name)


def of_c_api():
    import opendssdirect as dss

    classes = {}
    dss.Text.Commands(START)
    for kind in map(str.lower, dss.Basic.Classes()):
        try:
            dss.Text.Command(f"New {kind}.x {TARGETS.get(kind, '')}")
        except dss.DSSException:
            pass
        dss.Basic.SetActiveClass(kind)
        dss.ActiveClass.First()
        classes[kind] = joined(dss.Element.AllPropertyNames())
    commands = joined(dss.Executive.Command(i + 1) for i in range(dss.Executive.NumCommands()))
    options = joined(dss.Executive.Option(i + 1) for i in range(dss.Executive.NumOptions()))
    return {"commands": commands, "options": options, "classes": classes}


def ask_epri(kind):
    """Prints one list. EPRI's library ends the process on some classes, so each has its own."""
    import py_dss_interface

    dss = py_dss_interface.DSS()
    for command in START:
        dss.text(command)
    if kind == "classes":
        names = dss.dssinterface.classes
    elif kind in ("commands", "options"):
        name = getattr(dss.dssexecutive, kind[:-1])
        names = [name(str(i + 1)) for i in range(getattr(dss.dssexecutive, f"num_{kind}"))]
    else:
        dss.text(f"New {kind}.x {TARGETS.get(kind, '')}")
        names = dss.dsselement.property_names
    print(f"\nnames: {joined(names)}", flush=True)
    os._exit(0)


def of_epri():
    def ask(kind):
        run = subprocess.run([sys.executable, "-B", __file__, kind], capture_output=True, text=True, stdin=subprocess.DEVNULL)
        return run.stdout.partition("\nnames: ")[2].strip()

    classes = {kind: ask(kind) for kind in ask("classes").split() if kind != "solution"}
    return {"commands": ask("commands"), "options": ask("options"), "classes": classes}


if len(sys.argv) > 1:
    ask_epri(sys.argv[1])
names = {"DSS C-API 0.14.5": of_c_api(), "EPRI OpenDSS 10.1": of_epri()}
(Path(__file__).resolve().parents[1] / "opendss/names.json").write_text(json.dumps(names, indent=2) + "\n")
