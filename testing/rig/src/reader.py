"""Prints what a screen reader sees of all apps, as one indented line for each element."""

import json

import gi

gi.require_version("Atspi", "2.0")
from gi.repository import Atspi, GLib

STATES = {"modal": Atspi.StateType.MODAL, "focused": Atspi.StateType.FOCUSED}
# Toolkits and versions of AT-SPI have their own words for these.
ROLES = {"push button": "button", "notification": "alert"}


def show(element: Atspi.Accessible, depth: int) -> None:
    role, name = element.get_role_name(), element.get_name()
    # A field goes by its text once it has any.
    if (not name or role == "entry") and "Text" in element.get_interfaces():
        name = Atspi.Text.get_text(element, 0, -1).replace("\ufffc", "") or name
    states = [word for word, state in STATES.items() if element.get_state_set().contains(state)]
    print(" " * depth + " ".join([ROLES.get(role, role), json.dumps(name, ensure_ascii=False), *states]))
    for index in range(element.get_child_count()):
        child = element.get_child_at_index(index)
        if child is not None:
            show(child, depth + 1)


try:
    show(Atspi.get_desktop(0), 0)
except GLib.Error as error:
    # An element has gone meanwhile. The caller asks again.
    raise SystemExit(str(error)) from error
