"""What the commands return."""
import html
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._files import Columns, read_mat
from ._process import call, scratch

STEP_COLUMNS = ("step", "step_time_s", "nodes", "step_us", "proven", "lookahead")


def frame(page: str) -> str:
    """A frame keeps the page's styles and scripts apart from the notebook's."""
    return f'<iframe srcdoc="{html.escape(page)}" style="width: 100%; height: 800px; border: 0"></iframe>'


class Result:
    """One run: `summary` as in summary.json, and `trace` and `steps` as arrays by column name."""

    def __init__(self, name: str, summary: dict[str, Any], folder: Path) -> None:
        self.summary = summary
        self.trace: Columns = read_mat(folder / "trace.mat")
        self.steps: Columns = {
            column.replace("step_time", "time"): self.trace.pop(column)
            for column in STEP_COLUMNS if column in self.trace}
        self._name = name
        self._scenario = (folder / "scenario.toml").read_bytes()
        self._report: str | None = None

    def report(self) -> str:
        """The report as an HTML page. The first call repeats the run to make it."""
        if self._report is None:
            with scratch() as folder:
                scenario = folder / f"{self._name}.toml"
                scenario.write_bytes(self._scenario)
                call("run", str(scenario), outputs="report", out=folder / "out", quiet=True)
                self._report = (folder / "out" / "report.html").read_text(encoding="utf-8")
        return self._report

    def _repr_html_(self) -> str:
        return frame(self.report())

    def __repr__(self) -> str:
        return f"<Result of {self._name}: {len(self.trace)} columns of {len(self.trace['time_s'])} rows>"


class Table(dict[str, NDArray[Any]]):
    """A sweep or a comparison: a dict of columns, as pandas.DataFrame takes it."""

    def __init__(self, columns: Columns, folder: Path) -> None:
        super().__init__(columns)
        self._report = (folder / "report.html").read_text(encoding="utf-8")

    def report(self) -> str:
        """The report as an HTML page."""
        return self._report

    def _repr_html_(self) -> str:
        return frame(self._report)


@dataclass(frozen=True, eq=False)
class Solutions:
    """The rows of `u`, cheapest first, and their `cost`. They are not `optimal` if the search reached its budget."""

    u: NDArray[np.float64]
    cost: NDArray[np.float64]
    nodes: int
    optimal: bool
