"""The command that runs the benchmarks."""

import os
import platform
import warnings
from pathlib import Path

import click

import chynet
from benchmarks import accuracy, scale, speed

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
PARTS = ("accuracy", "speed", "scale")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option(
    "--data",
    type=click.Path(path_type=Path),
    default=CORPUS,
    help="A folder of data sets. The speed benchmark looks there for threads-ask-ubuntu.",
)
@click.option(
    "--max-inclusions",
    default=1_000_000,
    show_default=True,
    help="The accuracy benchmark skips larger sets.",
)
@click.option(
    "--millions",
    multiple=True,
    default=(1, 10, 50),
    show_default=True,
    help="The sizes for the scale benchmark, in millions of inclusions.",
)
def main(parts: tuple[str, ...], data: Path, max_inclusions: int, millions: tuple[int]) -> None:
    """Run some benchmarks, or all three."""
    warnings.simplefilter("ignore", chynet.ChynetWarning)
    print(
        f"chynet {chynet.__version__}, Python {platform.python_version()}, "
        f"{os.cpu_count()} cores ({platform.machine()})"
    )
    for part in parts or PARTS:
        print(f"\n== {part} ==")
        if part == "accuracy":
            accuracy.run(data, max_inclusions)
        elif part == "speed":
            speed.run(data / "threads-ask-ubuntu")
        else:
            scale.run(millions)


if __name__ == "__main__":
    main()
