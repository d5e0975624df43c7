"""Draw the images in docs/images again: python scripts/pictures.py"""

from io import BytesIO
from pathlib import Path

from PIL import Image  # Installed with matplotlib.

from dynalg import System, Table, X, draw, fates, generate, load_network, perturb, screen, solve

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
COLOURS = 128  # A palette keeps the files small.
PHENOTYPES = {"death": "Casp3", "arrest": "p16 & !Casp3", "division": "CycB & !Casp3"}
HEALTHY = "!Casp3 & !Casp8 & !p16"


def save(subject, name, **options):
    image = Image.open(BytesIO(draw(subject, format="png", **options).data))
    image.convert("RGB").quantize(COLOURS).save(IMAGES / name, optimize=True)


def main():
    a = System.from_successors([1, 0, 0, 2, 2])
    x = System.from_successors([0, 0, 1, 4, 5, 3, 3])
    cell = Table([1, 2, 0, 0, 3, 3], names=["grow", "copy", "divide", "rest", "starved", "crowded"])
    IMAGES.mkdir(exist_ok=True)
    save(solve(a * X, a * x), "equation.png")
    save(cell, "named.png")
    yeast, tissue = (load_network(ROOT / "examples" / f"{n}.bnet") for n in ("yeast", "tissue"))
    save(yeast, "yeast.png")
    save(yeast, "summary.png", view="trees")
    save(tissue, "wiring.png", view="wiring")
    save(fates(tissue, PHENOTYPES, start=HEALTHY, by=tissue.inputs), "fates.png")
    save(screen(tissue, PHENOTYPES, start=HEALTHY), "screen.png")
    calm = tissue.fix({"Damage": 0, "Ligand": 0})
    save(perturb(calm, PHENOTYPES, among="Growth,p16,p53,Casp3", hold=3), "fate-map.png")
    save(tissue.trajectory("{Growth}"), "course.png")
    save("C2<0,1> * C3 = C6<0,1>", "product.png")
    save(generate(3), "gallery.png", captions=True)


if __name__ == "__main__":
    main()
