from itertools import combinations
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

EXAMPLES = Path(__file__).parents[2] / "examples"
SCRIPT = "<script>"
TITLE = "</title><b>Dijk & co</b>"
SCENARIO = r"_$\frac{$ <i>x</i>"


def hostile_dike(folder):
    text = (EXAMPLES / "river-dike.toml").read_text(encoding="utf-8")
    text = text.replace('"dike clay"', f"'{SCRIPT}'").replace('"River dike"', f"'{TITLE}'")
    path = folder / "dike.toml"
    path.write_text(text.replace('"clay on peat"', f"'{SCENARIO}'"), encoding="utf-8")
    return path


def drawn_texts(figure):
    """Each text that is really drawn, with its box in pixels."""
    found, draw = {}, Text.draw

    def noting(text, renderer):
        if text.get_visible() and text.get_text().strip():
            found[text] = text.get_window_extent(renderer)
        draw(text, renderer)

    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # settles the layout
    Text.draw = noting
    try:
        canvas.draw()
    finally:
        Text.draw = draw
    return [(text.get_text(), box) for text, box in found.items()]


def flaws(figure):
    """Texts that are cut off, or that overlap."""
    texts, sheet = drawn_texts(figure), figure.bbox.padded(1)
    cut = [text for text, box in texts if not all(sheet.contains(*c) for c in box.corners())]
    return cut + [
        (one, other)
        for (one, box), (other, other_box) in combinations(texts, 2)
        if box.padded(-1).overlaps(other_box.padded(-1))
    ]


def line(figure, label):
    return next(each for axes in figure.axes for each in axes.lines if each.get_label() == label)


def long_trajectory(folder, count):
    """Three mechanisms with given probabilities in all classes, and two sections without."""
    rows = ["section,start,end,mechanism,probability"]
    for step, mechanism in ((7, "inner-slope"), (11, "piping"), (13, "overtopping")):
        for i in range(count):
            chance = {3: "NR", 5: ""}.get(i, f"{10 ** (-2.3 - (i * step % 71) / 10):.3g}")
            rows.append(f"DP{i:04},{50 * i},{50 * i + 50},{mechanism},{chance}")
    (folder / "sections.csv").write_text("\n".join(rows), encoding="utf-8")
    path = folder / "long.toml"
    path.write_text(
        'format = 1\nsignal_value = "1/10000"\nlower_limit = "1/3000"\n'
        f'length = {50 * count}\nsections = "sections.csv"\n',
        encoding="utf-8",
    )
    return path
