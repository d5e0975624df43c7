"""Draw the images in docs/images again: python scripts/pictures.py"""

from io import BytesIO
from pathlib import Path

from PIL import Image  # Installed with matplotlib.

from dynalg import System, Table, X, draw, load_table, solve

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
COLOURS = 128  # A palette keeps the files small.


def save(subject, name):
    image = Image.open(BytesIO(draw(subject, format="png").data))
    image.convert("RGB").quantize(COLOURS).save(IMAGES / name, optimize=True)


def main():
    a = System.from_successors([1, 0, 0, 2, 2])
    x = System.from_successors([0, 0, 1, 4, 5, 3, 3])
    cell = Table([1, 2, 0, 0, 3, 3], names=["grow", "copy", "divide", "rest", "starved", "crowded"])
    IMAGES.mkdir(exist_ok=True)
    save(solve(a * X, a * x), "equation.png")
    save(cell, "named.png")
    save(load_table(ROOT / "examples" / "yeast.bnet"), "yeast.png")


if __name__ == "__main__":
    main()
