"""A recovery copy: one line with the plan, its unsaved lots and where it came from, then one for each later event."""

import contextlib
import json
import os
from dataclasses import dataclass, replace
from pathlib import Path

from engine.records import json_tree, run_tree, storage
from engine.records.atomic import cause, with_retries, write_atomically
from engine.records.events import Event
from engine.records.plan_file import PlanFile
from engine.records.sharing import Origin
from engine.support.errors import InputError


@dataclass(frozen=True)
class Journal:
    path: Path

    def start(self, plan_file: PlanFile, origin: Origin | None) -> list[str]:
        """Returns the ids of the lots that it holds. Those that are saved are left out, however long the history."""
        head = {"path": str(origin.path), "digest": origin.digest} if origin else {}
        if origin and (base := origin.base):
            saved = base.runs_by_id
            plan_file = replace(plan_file, runs=tuple(run for run in plan_file.runs if saved.get(run.id) is not run))
            head |= {"digest": "", "base": storage.encode(replace(base, runs=())).decode()}
        head["plan"] = storage.encode(plan_file).decode()
        write_atomically(self.path, json.dumps(head).encode() + b"\n")
        return [run.id for run in plan_file.runs]

    def append(self, run: int, event: Event) -> None:
        """Returns once the event is on disk. After a failure the journal must be started afresh."""
        try:
            with with_retries(lambda: self.path.open("r+b", buffering=0)) as stream:
                end = stream.seek(0, os.SEEK_END)
                line = memoryview(json.dumps({"run": run, "event": run_tree.write_event(event)}).encode() + b"\n")
                try:
                    while line:
                        line = line[stream.write(line) :]
                    os.fsync(stream.fileno())
                except OSError:
                    stream.truncate(end)
                    raise
        except OSError as error:
            raise InputError(f"Cannot write “{self.path}”: {cause(error)}.") from error

    def read(self) -> tuple[PlanFile, Origin | None]:
        try:
            # What follows the last line break was cut short by the crash, and was never shown.
            lines = with_retries(self.path.read_bytes).split(b"\n")[:-1]
        except OSError as error:
            raise InputError(f"Cannot open “{self.path}”: {cause(error)}.") from error
        head = json_tree.parse(b"".join(lines[:1]))
        plan_file = storage.decode(head["plan"].text().encode())
        runs = list(plan_file.runs)
        for line in map(json_tree.parse, lines[1:]):
            if not 0 <= (index := line["run"].whole()) < len(runs):
                raise InputError(f"The recovery copy has no run {index + 1}.")
            runs[index] = run_tree.replayed(runs[index], line["event"])
        path, base = head.get("path"), head.get("base")
        earlier = storage.decode(base.text().encode()) if base else None
        origin = Origin(Path(path.value), head["digest"].text(), earlier) if path else None
        return replace(plan_file, runs=tuple(runs)), origin

    def remove(self) -> None:
        with contextlib.suppress(OSError):
            with_retries(self.path.unlink)
