"""The error of each model against measurement, on a folder of data sets."""

from pathlib import Path

import numpy as np
import pandas as pd

import chynet

PROCESSES = ("hyperedge", "node-or", "node-and", "bond")
GRID = np.arange(1, 21) / 20
LARGE = 1000  # nodes


def run(folder: Path, max_inclusions: int) -> None:
    if not folder.is_dir():
        print(f"Skipped: there is no folder {folder}. Name one with --data.")
        return
    sets = _read(folder, max_inclusions)
    if not sets:
        print(f"Skipped: {folder} holds no data set.")
        return
    table = pd.concat([_compare(name, data) for name, data in sets.items()], ignore_index=True)
    for process, rows in table.groupby("process", sort=False):
        for column, title, style in (
            ("mean_abs_error", "mean absolute error over p = 0.05, 0.10 … 1", "{:.4f}"),
            ("threshold", "threshold", "{:.3g}"),
        ):
            wide = rows.pivot_table(column, ["set", "nodes"], "model", sort=False, dropna=True)
            print(f"\n{process}: {title}\n{wide.to_string(float_format=style.format, na_rep='–')}")
    print(f"\nMean absolute error over {len(sets)} sets")
    print(overview(table).to_string(float_format="{:.4f}".format, na_rep="–"))


def overview(table: pd.DataFrame) -> pd.DataFrame:
    """Return the mean error, the worst on a large set and the worst, by model and process."""
    table = table[table["model"] != "measured"]
    table = table.assign(large=table["mean_abs_error"].where(table["nodes"] >= LARGE))
    return table.groupby(["process", "model"], sort=False).agg(
        **{
            "mean": ("mean_abs_error", "mean"),
            f"worst of {LARGE:,}+ nodes": ("large", "max"),
            "worst": ("mean_abs_error", "max"),
        }
    )


def _read(folder: Path, max_inclusions: int) -> dict[str, chynet.Chygraph]:
    sets = {}
    for path in sorted(folder.iterdir()):
        try:
            data = chynet.read(path)
        except chynet.ChynetError as error:
            print(f"Skipped {path.name}: {error}")
            continue
        if data.num_inclusions > max_inclusions:
            print(f"Skipped {path.name}: {data.num_inclusions:,} inclusions; see --max-inclusions.")
        else:
            sets[path.name] = data
    return sets


def _compare(name: str, data: chynet.Chygraph) -> pd.DataFrame:
    # More runs than the default, so that the measurement's own error stays below the models'.
    runs = int(np.clip(2e8 / max(data.num_inclusions, 1), 100, 4000))
    tables = [
        chynet.compare_many(
            {name: data},
            process=process,
            p=GRID,
            runs=runs // (4 if process == "bond" else 1),
            seed=1,
        )
        for process in PROCESSES
    ]
    return pd.concat(tables).rename(columns={"source": "set"}).dropna(subset="model")
