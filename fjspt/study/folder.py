"""A study on disk. `study.json` is the plan and `runs.jsonl` the record of runs; `runs.csv` is made from them."""

import os
from contextlib import AbstractContextManager
from pathlib import Path

import msgspec

from fjspt.errors import InputError
from fjspt.files import write_atomically
from fjspt.formats import read, write
from fjspt.instances.shop import Instance
from fjspt.study.locking import sole_use
from fjspt.study.records import FORMAT, VERSION, InstanceEntry, Key, Plan, Run, Study
from fjspt.study.run_table import RunTable

PLAN, JOURNAL, TABLE = "study.json", "runs.jsonl", "runs.csv"
_OUR_NAMES = (JOURNAL, TABLE, "instances", "schedules", "report.html", "report.md", "report-*")
_DAMAGE = (msgspec.MsgspecError, UnicodeError, RecursionError)


class _Header(msgspec.Struct):
    format: str
    version: int


def load(folder: str | os.PathLike[str]) -> Study:
    """The study in `folder`, finished or not."""
    return Folder(Path(folder)).study()


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._table = RunTable(path / TABLE, lambda: self.study().runs)

    def locked(self) -> AbstractContextManager[None]:
        """Makes the folder if need be, and keeps other studies out of it."""
        try:
            self._check_free()
        except OSError as error:
            raise InputError(f"cannot keep a study here: {error.strerror}", file=self.path) from None
        return sole_use(self.path)

    def _check_free(self) -> None:
        if self.path.exists() and not self.path.is_dir():
            raise InputError("this is a file, and a study needs a folder", file=self.path)
        if not self.has_plan() and (taken := [path for name in _OUR_NAMES for path in self.path.glob(name)]):
            raise InputError(f"this folder holds {taken[0].name} but no {PLAN}; choose another", file=self.path)

    def has_plan(self) -> bool:
        return (self.path / PLAN).exists()

    def plan(self) -> Plan:
        file = self.path / PLAN
        if not file.is_file():
            cause = f"this is not a study's folder: it has no {PLAN}" if self.path.exists() else "no such folder"
            raise InputError(cause, file=self.path)
        data = _bytes(file)
        try:
            header = msgspec.json.decode(data, type=_Header)
            if header.format == FORMAT and header.version <= VERSION:
                return msgspec.json.decode(data, type=Plan)
        except _DAMAGE as error:
            raise InputError(f"this is not the plan of a study, or it is damaged: {error}", file=file) from None
        cause = f"this is {header.format} version {header.version}; this fjspt reads {FORMAT} up to version {VERSION}"
        raise InputError(cause, file=file)

    def runs(self) -> dict[Key, Run]:
        """The latest record of each run. What follows the last line end was cut off in mid-write."""
        file = self.path / JOURNAL
        runs = {}
        for number, line in enumerate(_bytes(file).split(b"\n")[:-1] if file.exists() else [], 1):
            if not line.strip():
                continue
            try:
                run = msgspec.json.decode(line, type=Run)
            except _DAMAGE as error:
                cause = f"this run is damaged ({error}); delete the line, and the study will repeat the run"
                raise InputError(cause, file=file, place=f"line {number}") from None
            runs[run.key] = run
        return runs

    def study(self, *, interrupted: bool = False) -> Study:
        plan, runs = self.plan(), self.runs()
        ordered = tuple(runs[key] for key in plan.keys() if key in runs)  # noqa: SIM118
        return Study(
            folder=self.path, runs=ordered, interrupted=interrupted, _plan=plan, _table_behind=self._table.behind
        )

    def shop(self, entry: InstanceEntry) -> Instance:
        return read(self._shop_file(entry))

    def _shop_file(self, entry: InstanceEntry) -> Path:
        return self.path / "instances" / f"{entry.stem}.json"

    def save_plan(self, plan: Plan, new_shops: dict[InstanceEntry, Instance]) -> None:
        """In an order that leaves a readable study after a kill at any point."""
        if not self.has_plan():
            self._write_plan(Plan(conditions=plan.conditions))
        (self.path / "instances").mkdir(exist_ok=True)
        for entry, shop in new_shops.items():
            write(shop, self._shop_file(entry))
        self._write_plan(plan)

    def _write_plan(self, plan: Plan) -> None:
        write_atomically(self.path / PLAN, msgspec.json.format(msgspec.json.encode(plan), indent=1) + b"\n")

    def save_run(self, run: Run, schedule: bytes | None) -> None:
        if run.schedule and schedule:
            file = self.path / run.schedule
            file.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(file, schedule)
        with open(self.path / JOURNAL, "ab") as journal:
            journal.write(msgspec.json.encode(run) + b"\n")
            journal.flush()
            os.fsync(journal.fileno())
        self._table.add(run)

    def tidy(self) -> None:
        """Drops a record that was cut off, and writes the table afresh and in order."""
        journal = self.path / JOURNAL
        if journal.exists():
            os.truncate(journal, _bytes(journal).rfind(b"\n") + 1)
        self._table.rewrite()


def _bytes(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=file) from None
