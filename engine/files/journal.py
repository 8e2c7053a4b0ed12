"""A recovery copy: the unsaved plan, and where it came from."""

import contextlib
import json
from dataclasses import dataclass
from pathlib import Path

from engine.errors import InputError
from engine.files import json_tree, plan_file
from engine.files.atomic import cause, write_atomically
from engine.spec import Spec


@dataclass(frozen=True)
class Recovered:
    spec: Spec
    path: Path | None


@dataclass(frozen=True)
class Journal:
    path: Path

    def start(self, spec: Spec, origin: Path | None) -> None:
        head = {"path": origin and str(origin), "plan": plan_file.encode(spec).decode()}
        write_atomically(self.path, json.dumps(head).encode() + b"\n")

    def read(self) -> Recovered:
        try:
            head = json_tree.parse(self.path.read_bytes())
        except OSError as error:
            raise InputError(f"Cannot open “{self.path}”: {cause(error)}.") from error
        origin = head.get("path")
        return Recovered(plan_file.decode(head["plan"].text().encode()), Path(origin.value) if origin else None)

    def remove(self) -> None:
        with contextlib.suppress(OSError):
            self.path.unlink()
