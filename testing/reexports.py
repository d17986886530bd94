"""Prepares two folders of rustdoc JSON, the release's and the checkout's, for cargo-semver-checks.

That tool does not follow a re-export into another crate, and many types of `apphooks` are defined in
`apphooks-core`, whose other items are internal. So this cuts the core's API down to those types.
"""

import json
import sys
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def root_of(crate: Json) -> Json:
    return crate["index"][str(crate["root"])]["inner"]["module"]


def reexports(crate: Json) -> list[Json]:
    """The `pub use` items at the root that the reference shows."""
    items = (crate["index"][str(number)] for number in root_of(crate)["items"])
    shown = (item for item in items if item["visibility"] == "public" and "doc(hidden)" not in str(item["attrs"]))
    return [item for item in shown if "use" in item["inner"]]


def cut_core(folder: Path) -> set[str]:
    """Rewrites the core's JSON in `folder`, and returns the names that `apphooks` re-exports."""
    facade, core = (json.loads((folder / f"{name}.json").read_text()) for name in ("apphooks", "apphooks_core"))
    defined = {tuple(item["path"]): int(number) for number, item in core["paths"].items() if item["crate_id"] == 0}
    number = max(map(int, [*core["index"], *core["paths"]]))
    root_of(core)["items"] = []
    for item in reexports(facade):
        use = item["inner"]["use"]
        if use["source"].startswith("apphooks_core::"):
            number += 1
            target = defined[tuple(facade["paths"][str(use["id"])]["path"])]
            core["index"][str(number)] = {**item, "id": number, "inner": {"use": {**use, "id": target}}}
            root_of(core)["items"].append(number)
    (folder / "apphooks_core.json").write_text(json.dumps(core))
    return {item["inner"]["use"]["name"] for item in reexports(facade)}


if __name__ == "__main__":
    old, new = (cut_core(Path(folder)) for folder in sys.argv[1:])
    if missing := old - new:
        sys.exit(f"apphooks no longer exports {', '.join(sorted(missing))}")
