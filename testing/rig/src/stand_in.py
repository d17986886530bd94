"""Stand-ins for desktop services that cannot run here. Each call is printed as a JSON line."""

import json
import sys
import time
from typing import Any

import dbus
import dbus.service
from dbus.mainloop.glib import DBusGMainLoop
from gi.repository import GLib

DBusGMainLoop(set_as_default=True)
BUS = dbus.SessionBus()
NOTIFICATIONS = "org.freedesktop.Notifications"
SYSTEMD = "org.freedesktop.systemd1.Manager"


def say(event: str, **details: Any) -> None:
    print(json.dumps({"event": event, **details}), flush=True)


class Portal(dbus.service.Object):
    """A front end that knows the app's id, before the real GTK back end."""

    name, path = "org.freedesktop.portal.Desktop", "/org/freedesktop/portal/desktop"
    app = ""

    def back_end(self) -> dbus.Interface:
        real = BUS.get_object("org.freedesktop.impl.portal.desktop.gtk", self.path)
        return dbus.Interface(real, "org.freedesktop.impl.portal.Notification")

    @dbus.service.method("org.freedesktop.host.portal.Registry", "sa{sv}")
    def Register(self, app: str, _options: Any) -> None:
        if "--old" in sys.argv:
            raise dbus.DBusException(name="org.freedesktop.DBus.Error.UnknownMethod")
        self.app = app

    @dbus.service.method("org.freedesktop.portal.Notification", "sa{sv}")
    def AddNotification(self, id: str, content: Any) -> None:
        self.back_end().AddNotification(self.app, id, content)

    @dbus.service.method("org.freedesktop.portal.Notification", "s")
    def RemoveNotification(self, id: str) -> None:
        self.back_end().RemoveNotification(self.app, id)


class Front(dbus.service.Object):
    """A front end alone. It takes an app's id once, with `--slow` late. `--click` clicks each notification."""

    name, path = Portal.name, Portal.path
    interface = "org.freedesktop.portal.Notification"
    calls = 0

    @dbus.service.method("org.freedesktop.host.portal.Registry", "sa{sv}")
    def Register(self, app: str, _options: Any) -> None:
        say("register", app=app)
        self.calls += 1
        if self.calls > 1:
            raise dbus.DBusException("Connection already associated with an application ID")
        if "--slow" in sys.argv:
            time.sleep(3)

    @dbus.service.method(interface, "sa{sv}")
    def AddNotification(self, id: str, content: Any) -> None:
        say("add", id=id, content=content)
        if "--click" in sys.argv:
            self.ActionInvoked(id, content["default-action"], [content["default-action-target"]])

    @dbus.service.method(interface, "s")
    def RemoveNotification(self, id: str) -> None:
        say("remove", id=id)

    @dbus.service.signal(interface, "ssav")
    def ActionInvoked(self, id: str, action: str, values: list[str]) -> None:
        pass


class Owner(dbus.service.Object):
    """Only owns the name that it is given."""

    name, path = sys.argv[-1], "/"


class Refusing(dbus.service.Object):
    """A distributor that is offline."""

    name, path = "org.unifiedpush.Distributor.refusing", "/org/unifiedpush/Distributor"

    @dbus.service.method("org.unifiedpush.Distributor2", "a{sv}", "a{sv}")
    def Register(self, _arguments: Any) -> dict[str, str]:
        return {"success": "REGISTRATION_FAILED", "reason": "NETWORK"}


class Shell(dbus.service.Object):
    """With `--refuse COUNT`, it does not know the app for that many calls."""

    name, path = "org.gtk.Notifications", "/org/gtk/Notifications"
    refusals = int(sys.argv[-1]) if "--refuse" in sys.argv else 0

    @dbus.service.method(name, "ssa{sv}")
    def AddNotification(self, app: str, id: str, content: Any) -> None:
        self.refusals -= 1
        if self.refusals >= 0:
            raise dbus.DBusException(name="org.gtk.Notifications.InvalidApp")
        say("add", app=app, id=id, content=content)


class Plasma(dbus.service.Object):
    """Broadcasts a reply to each notification, after one to somebody else's."""

    name, path = NOTIFICATIONS, "/org/freedesktop/Notifications"

    @dbus.service.method(NOTIFICATIONS, "", "as")
    def GetCapabilities(self) -> list[str]:
        return ["actions", "inline-reply"]

    @dbus.service.method(NOTIFICATIONS, "susssasa{sv}i", "u")
    def Notify(self, _app: str, _old: int, _icon: str, _title: str, body: str, actions: list[str], _hints: Any, _time: int) -> int:
        say("notify", body=body, actions=actions)
        self.NotificationReplied(99, "Not yours")
        self.NotificationReplied(1, "On my way")
        return 1

    @dbus.service.signal(NOTIFICATIONS, "us")
    def NotificationReplied(self, number: int, text: str) -> None:
        pass


class Slow(dbus.service.Object):
    """A notification server that takes a fifth of a second for each."""

    name, path = NOTIFICATIONS, "/org/freedesktop/Notifications"
    count = 0

    @dbus.service.method(NOTIFICATIONS, "", "as")
    def GetCapabilities(self) -> list[str]:
        return []

    @dbus.service.method(NOTIFICATIONS, "susssasa{sv}i", "u")
    def Notify(self, _app: str, _old: int, _icon: str, title: str, _body: str, _actions: list[str], _hints: Any, _time: int) -> int:
        say("notify", title=title)
        time.sleep(0.2)
        self.count += 1
        return self.count


class Systemd(dbus.service.Object):
    name, path = "org.freedesktop.systemd1", "/org/freedesktop/systemd1"

    @dbus.service.method(dbus.PROPERTIES_IFACE, "ss", "v")
    def Get(self, interface: str, name: str) -> dbus.Array:
        assert (interface, name) == (SYSTEMD, "Environment")
        return dbus.Array(["LANG=C", *(sys.argv[2:] or ["WAYLAND_DISPLAY=wayland-0"])], signature="s")

    @dbus.service.method(SYSTEMD)
    def Reload(self) -> None:
        say("reload")

    @dbus.service.method(SYSTEMD, "ss")
    def RestartUnit(self, unit: str, _mode: str) -> None:
        say("restart", unit=unit)

    @dbus.service.method(SYSTEMD, "ss")
    def StopUnit(self, unit: str, _mode: str) -> None:
        say("stop", unit=unit)


class Files(dbus.service.Object):
    name, path = "org.freedesktop.FileManager1", "/org/freedesktop/FileManager1"

    @dbus.service.method(name, "ass")
    def ShowItems(self, uris: list[str], token: str) -> None:
        say("show", uris=uris, token=token)


class Dock(dbus.service.Object):
    name, path = "com.canonical.Unity", "/"

    def __init__(self, bus: dbus.Bus, path: str) -> None:
        super().__init__(bus, path)
        bus.add_signal_receiver(
            lambda app, values: say("badge", app=app, count=values["count"]),
            "Update",
            "com.canonical.Unity.LauncherEntry",
        )


KIND = {kind.__name__.lower(): kind for kind in (Portal, Front, Owner, Refusing, Shell, Plasma, Slow, Systemd, Files, Dock)}[sys.argv[1]]
SERVICE = KIND(BUS, KIND.path)
NAME = dbus.service.BusName(KIND.name, BUS)
say("ready")
GLib.MainLoop().run()
