"""Users' own models: a Python function, or an outside program. Running a study that has one runs its code."""

import ast
import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from marine.errors import InputError, as_written, suggestion
from marine.files.text import MEGABYTE, decode
from studies.file.source import Source
from studies.models.answers import IN_FORCE, Answers, DesignFailed
from studies.models.model import Columns, Evaluation, Figure, Model

_PYTHON = "{python}"  # in a command: the interpreter that runs the worker
_MOST_ANSWER_BYTES = MEGABYTE
_loading = threading.Lock()
_FOLDER_PREFIX = "hullfront-model-"


def load(source: Source, base: Model | None) -> Model:
    """Nothing of the user's is run until a design is evaluated. With `base`, the model is given its outputs too."""
    runner = _Program(source) if source.content.program else _Function(source)
    needed = {*source.content.objectives, *source.content.constraints}

    def evaluate(designs: Columns) -> Evaluation:
        count = len(next(iter(designs.values())))
        first = base.evaluate(designs) if base else Evaluation({}, np.full(count, "", dtype=object))
        answers = Answers(designs | first.outputs, needed, first.failure.copy())
        _ask_all(runner, answers)
        added = answers.columns()
        for name in (*first.outputs, *needed):
            if name + IN_FORCE in added:
                raise InputError(
                    f"{source.name}: model: it changes {name}, which it was given, and which the study or its rules "
                    "depend on. Return the new value under a new name."
                )
        return replace(first, outputs=added | first.outputs, failure=answers.failure)

    def figures(designs: Columns) -> list[list[Figure]]:
        count = len(next(iter(designs.values())))
        drawn = base.figures(designs) if base and base.figures else [[] for _ in range(count)]
        own = runner.figures(designs) if isinstance(runner, _Function) and source.content.figures else [[]] * count
        return [[*first, *second] for first, second in zip(drawn, own, strict=True)]

    finer = base.refined if base else None
    return replace(
        base or Model("", evaluate),
        name=runner.name,
        evaluate=evaluate,
        figures=figures,
        base=base,
        open_ended=True,
        prices=frozenset(),
        refined=(lambda factor: load(source, finer(factor))) if finer else None,
        narrowed=None,  # it may read any output of its base
    )


def _ask_all(runner: "_Function | _Program", answers: Answers) -> None:
    """Of the designs that have not yet failed. A batch that fails is halved until the culprits stand alone."""
    rows = np.flatnonzero(answers.failure == "")
    pending = [rows] if runner.takes_batches and rows.size else list(rows[::-1, None])
    while pending:
        rows = pending.pop()
        try:
            answers.add(rows, runner.run({name: values[rows] for name, values in answers.designs.items()}))
        except DesignFailed as error:
            if rows.size == 1:
                answers.fail(rows[0], str(error))
            else:
                pending += np.array_split(rows, 2)


def _write_files(files: Mapping[str, bytes], folder: Path) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


class _Function:
    takes_batches = True

    def __init__(self, source: Source) -> None:
        self.source, self.name = source, source.content.model
        self.file, _, self.function_name = self.name.rpartition(":")
        try:
            ast.parse(self._code)
        except (SyntaxError, ValueError) as error:
            raise InputError(
                f"model: {self.file}, line {getattr(error, 'lineno', 1)}: {error.args[0]}. Mend the Python."
            ) from None

    def run(self, designs: Columns) -> Any:
        import pandas as pd

        table, function = pd.DataFrame(designs), self._function(self.function_name)
        index = table.index
        try:
            with np.errstate(all="ignore"):  # a NaN is reported for the design that it belongs to
                answer = function(table)
        except (Exception, SystemExit) as error:
            raise DesignFailed(self._describe(error)) from None

        def in_order(values: Any) -> Any:
            """A model that sorted its table has kept the labels of its rows."""
            shuffled = isinstance(values, pd.Series | pd.DataFrame) and not values.index.equals(index)
            return (
                values.loc[index]
                if shuffled and set(values.index) == set(index) and len(values) == len(index)
                else values
            )

        answer = (
            {name: in_order(values) for name, values in answer.items()}
            if isinstance(answer, Mapping)
            else in_order(answer)
        )
        outputs = list(map(str, answer)) if isinstance(answer, Mapping | pd.DataFrame) else None
        content = self.source.content
        for kind, names in (("objectives", content.objectives), ("constraints", content.constraints)):
            for name in names:
                if outputs is not None and name not in outputs and name not in designs and "failure" not in outputs:
                    raise InputError(
                        f"{self.source.name}: [{kind}] {name}: {self.name} gave no such output. "
                        f"{suggestion(name, outputs)}"
                    )
        return answer

    def figures(self, designs: Columns) -> list[list[Figure]]:
        """A figure that cannot be drawn says why in its place: the run's results stand without it."""
        import pandas as pd
        from plotly.utils import PlotlyJSONEncoder

        def draw(design: Any) -> list[Figure]:
            try:
                drawn = self._function(self.source.content.figures)(design)
                listed = json.loads(json.dumps(drawn if isinstance(drawn, list) else [drawn], cls=PlotlyJSONEncoder))
                return [
                    {"data": list(item["data"]), "layout": item.get("layout", {}) | {"template": {}}} for item in listed
                ]
            except Exception as error:
                return [{"data": [], "layout": {"title": {"text": f"No figure: {self._describe(error)}"}}}]

        return [draw(design) for _, design in pd.DataFrame(designs).iterrows()]

    @cached_property
    def _code(self) -> str:
        return decode(self.source.files[self.file], self.file)[0]

    @cached_property
    def _folder(self) -> tempfile.TemporaryDirectory[str]:
        folder = tempfile.TemporaryDirectory(prefix=_FOLDER_PREFIX, ignore_cleanup_errors=True)
        _write_files(self.source.files, Path(folder.name))
        return folder

    @cached_property
    def _module(self) -> ModuleType:
        """Always from a private copy, so that a file left out of the study is missed here as on a cluster."""
        with _loading:
            path = Path(self._folder.name, self.file)
            module = importlib.util.module_from_spec(
                importlib.machinery.ModuleSpec(f"hullfront_model_{self.source.digest[:12]}", None)
            )
            module.__file__ = str(path)
            sys.modules[module.__name__] = module
            try:
                exec(compile(self._code, path, "exec"), module.__dict__)
            except (Exception, SystemExit) as error:
                raise InputError(
                    f"{self.source.name}: model: it cannot be loaded: {self._describe(error)}. "
                    "Name any file of your own "
                    "that it needs in files = [...], and install any package that it imports on every worker."
                ) from None
        return module

    def _activate(self) -> None:
        """Let imports find this study's own modules, and forget those of any study before it."""
        own = str(Path(self._folder.name, self.file).parent)
        with _loading:
            if own not in sys.path:
                sys.path[:] = [*(entry for entry in sys.path if _FOLDER_PREFIX not in entry), own]
                for name, module in list(sys.modules.items()):
                    where = getattr(module, "__dict__", {})
                    if _FOLDER_PREFIX in str(where.get("__file__") or where.get("__path__")):
                        del sys.modules[name]

    def _function(self, name: str) -> Callable[[Any], Any]:
        self._activate()
        module = self._module
        if not callable(function := getattr(module, name, None)):
            own = [key for key, item in vars(module).items() if getattr(item, "__module__", None) == module.__name__]
            raise InputError(
                f"{self.source.name}: {self.file} has no function {as_written(name)}. {suggestion(name, own)}"
            )
        return function

    def _describe(self, error: BaseException) -> str:
        """With the last line of the user's own that it passed through."""
        own = [
            frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.startswith(self._folder.name)
        ]
        where = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
        return f"{type(error).__name__}: {str(error)[:300].replace(self._folder.name + os.sep, '')}{where}"


class _Program:
    """Started once a design, without a shell, in a fresh folder that holds the study's files."""

    takes_batches = False

    def __init__(self, source: Source) -> None:
        assert source.content.program
        self.source, self.program = source, source.content.program
        self.name = " ".join(self.program.command)[:60]

    def run(self, designs: Columns) -> Any:
        question = json.dumps(
            {name: values.tolist()[0] if values[0] == values[0] else None for name, values in designs.items()}
        )
        with tempfile.TemporaryDirectory(prefix="hullfront-program-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            _write_files(self.source.files, folder)
            text = self._ask(folder, question.encode() + b"\n")
        # Solvers talk: if the whole is not the answer, the last line may be.
        for candidate in (text, text.strip().rpartition("\n")[2]):
            with suppress(ValueError, RecursionError):
                return json.loads(candidate)
        raise DesignFailed(f"the program did not print a JSON object, but {as_written(text.strip())}")

    def _ask(self, folder: Path, question: bytes) -> str:
        command = [sys.executable if word == _PYTHON else word for word in self.program.command]
        if command[0] in self.source.files:
            (folder / command[0]).chmod(0o700)
            command[0] = str(folder / command[0])
        elif not shutil.which(command[0]):
            raise InputError(
                f"{self.source.name}: [program] command: {as_written(command[0])} is not found. "
                "Install it on every worker, or give its full path."
            )
        with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            stdin.write(question)
            stdin.seek(0)
            try:
                process = subprocess.Popen(command, cwd=folder, stdin=stdin, stdout=stdout, stderr=stderr)
            except OSError as error:
                raise DesignFailed(f"the program could not be started: {error.strerror}") from None
            try:
                status = process.wait(self.program.timeout)
            except subprocess.TimeoutExpired:
                raise DesignFailed(f"the program timed out after {self.program.timeout:g} s") from None
            finally:
                _end(process)
            if status != 0:
                raise DesignFailed(f"the program ended with status {status}: {_tail(stderr, 300)}")
            return _tail(stdout, _MOST_ANSWER_BYTES)


def _tail(file: Any, most: int) -> str:
    file.seek(max(file.seek(0, os.SEEK_END) - most, 0))
    return file.read().decode("utf-8-sig", errors="replace")


def _end(process: "subprocess.Popen[bytes]") -> None:
    """Stop a program that is still running, with whatever it started."""
    import psutil

    if process.poll() is None:
        with suppress(psutil.Error):
            for member in [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]:
                with suppress(psutil.Error):
                    member.kill()
        process.wait()
