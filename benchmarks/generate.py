"""Write this project's two generated schedules: `python benchmarks/generate.py`."""

from pathlib import Path

from stockyard_lib import Yard, synthetic

DATA = Path(__file__).resolve().parent.parent / "data"


def files() -> dict[str, str]:
    """Path under `data/` -> its text."""
    example = synthetic.shipyard(seed=2).to_frame().drop(columns=["row", "col"])
    ship, block = zip(*(name.split("-") for name in example["block"]), strict=True)
    example = example.assign(block=block)
    example.insert(0, "ship", ship)
    spans = {(1, 1): 0.6, (1, 2): 0.15, (2, 1): 0.15, (2, 2): 0.1}
    mixed = synthetic.flow(Yard(10, 16, "NS"), 800, load=0.85, spans=spans, seed=0).to_frame()
    tables = {
        "shipyard.csv": example,
        "benchmarks/mixed-10x16-north-south.csv": mixed.drop(columns=["row", "col"]),
    }
    return {name: table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()}


if __name__ == "__main__":
    for name, text in files().items():
        (DATA / name).write_text(text, encoding="utf-8", newline="\n")
