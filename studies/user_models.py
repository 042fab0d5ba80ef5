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

from studies.errors import InputError, suggestion
from studies.model import Columns, Evaluation, Figure, Model, as_written
from studies.source import Source
from studies.text import MEGABYTE, decode

_PYTHON = "{python}"  # in a command: the interpreter that runs the worker
_MOST_ANSWER_BYTES = MEGABYTE
_LONGEST_REASON = 400
_loading = threading.Lock()
_own_modules: set[str] = set()  # imported from the files of the last study loaded


class _DesignFailed(Exception):
    """The reason is fit to show."""


def load(source: Source, base: Model | None) -> Model:
    """Nothing of the user's is run until a design is evaluated. With `base`, the model is given its outputs too."""
    runner = _Program(source) if source.content.program else _Function(source)

    def evaluate(designs: Columns) -> Evaluation:
        count = len(next(iter(designs.values())))
        first = base.evaluate(designs) if base else Evaluation({}, np.full(count, "", dtype=object))
        added, failure = _collect(runner, designs | first.outputs, first.failure.copy())
        for name in added.keys() & first.outputs.keys():
            if not np.array_equal(added[name][failure == ""], first.outputs[name][failure == ""]):
                raise InputError(
                    f"{source.name}: model: it changes {name}, which the criteria of the model that it extends were "
                    "worked out from. Return it under a new name."
                )
        return Evaluation(added | first.outputs, failure, first.criteria, first.validity, first.cases)

    def figures(designs: Columns) -> list[list[Figure]]:
        count = len(next(iter(designs.values())))
        drawn = base.figures(designs) if base and base.figures else [[] for _ in range(count)]
        own = runner.figures(designs) if isinstance(runner, _Function) and source.content.figures else [[]] * count
        return [[*first, *second] for first, second in zip(drawn, own, strict=True)]

    return replace(
        base or Model("", evaluate), name=runner.name, evaluate=evaluate, figures=figures, base=base, open_ended=True
    )


def _collect(runner: "_Function | _Program", designs: Columns, failure: np.ndarray) -> tuple[Columns, np.ndarray]:
    """Evaluate the designs that have not yet failed. A batch that fails is halved until the culprits stand alone."""
    outputs: Columns = {}
    rows = np.flatnonzero(failure == "")
    pending = [rows] if runner.takes_batches else list(rows[::-1, None])
    while pending:
        rows = pending.pop()
        try:
            answer = runner.run({name: values[rows] for name, values in designs.items()}) if rows.size else {}
        except _DesignFailed as error:
            if rows.size == 1:
                failure[rows] = " ".join(str(error).split())[:_LONGEST_REASON]
            else:
                pending += np.array_split(rows, 2)
            continue
        for name, values in answer.items():
            if name not in outputs:
                outputs[name] = np.full(failure.size, "" if values.dtype == object else np.nan, dtype=values.dtype)
            if outputs[name].dtype == values.dtype:
                outputs[name][rows] = values
            else:
                failure[rows] = f"output {name} is a number for some designs and text for others"
    return outputs, failure


def _as_outputs(answer: Any, count: int) -> Columns:
    """Floats, or text, `count` of each."""
    if not hasattr(answer, "items") or not hasattr(answer, "keys"):
        raise _DesignFailed(f"the model gave {type(answer).__name__}, not a table or dict of outputs by name")
    outputs = {}
    for name, given in answer.items():
        try:
            values = np.asarray(given)
            is_text = values.dtype.kind in "OU" and any(isinstance(value, str) for value in values.flat)
            if values.dtype.kind == "c":
                values = np.where(values.imag == 0, values.real, np.nan)
            if is_text:
                values = np.array(
                    [value if isinstance(value, str) else "" for value in values.flat], dtype=object
                ).reshape(values.shape)
            if values.ndim and values.shape[0] != count:
                raise ValueError(f"{values.shape[0]} values")
            outputs[str(name)] = np.broadcast_to(values if is_text else values.astype(float), count)
        except (TypeError, ValueError, OverflowError):
            raise _DesignFailed(f"output {name} is not one number or one text for each design") from None
    return outputs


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

    def run(self, designs: Columns) -> Columns:
        import pandas as pd

        table, function = pd.DataFrame(designs), self._function(self.function_name)
        index = table.index
        try:
            with np.errstate(all="ignore"):  # a NaN is reported for the design that it belongs to
                answer = function(table)
        except (Exception, SystemExit) as error:
            raise _DesignFailed(self._describe(error)) from None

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
        outputs = _as_outputs(answer, len(index))
        content = self.source.content
        for kind, names in (("objectives", content.objectives), ("constraints", content.constraints)):
            for name in names:
                if name not in outputs and name not in designs:
                    raise InputError(
                        f"{self.source.name}: [{kind}] {name}: {self.name} gave no such output. "
                        f"{suggestion(name, outputs)}"
                    )
        return outputs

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
        folder = tempfile.TemporaryDirectory(prefix="hullfront-model-", ignore_cleanup_errors=True)
        _write_files(self.source.files, Path(folder.name))
        return folder

    @cached_property
    def _module(self) -> ModuleType:
        """Always from a private copy, so that a file left out of the study is missed here as on a cluster."""
        with _loading:
            path = Path(self._folder.name, self.file)
            for name in _own_modules:
                sys.modules.pop(name, None)
            _own_modules.clear()
            sys.path[:] = [*(entry for entry in sys.path if "hullfront-model-" not in entry), str(path.parent)]
            module = importlib.util.module_from_spec(
                importlib.machinery.ModuleSpec(f"hullfront_model_{self.source.digest[:12]}", None)
            )
            module.__file__ = str(path)
            sys.modules[module.__name__] = module
            before = set(sys.modules)
            try:
                exec(compile(self._code, path, "exec"), module.__dict__)
            except (Exception, SystemExit) as error:
                raise InputError(
                    f"{self.source.name}: model: it cannot be loaded: {self._describe(error)}. "
                    "Name any file of your own "
                    "that it needs in files = [...], and install any package that it imports on every worker."
                ) from None
            finally:
                _own_modules.update(
                    name for name in set(sys.modules) - before if self._folder.name in repr(sys.modules[name])
                )
        return module

    def _function(self, name: str) -> Callable[[Any], Any]:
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

    def run(self, designs: Columns) -> Columns:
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
                return _as_outputs(json.loads(candidate), 1)
        raise _DesignFailed(f"the program did not print a JSON object, but {as_written(text.strip())}")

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
                raise _DesignFailed(f"the program could not be started: {error.strerror}") from None
            try:
                status = process.wait(self.program.timeout)
            except subprocess.TimeoutExpired:
                raise _DesignFailed(f"the program timed out after {self.program.timeout:g} s") from None
            finally:
                _end(process)
            if status != 0:
                raise _DesignFailed(f"the program ended with status {status}: {_tail(stderr, 300)}")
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
