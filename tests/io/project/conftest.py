import pytest
import shapely

from talud.io.project import read_project


@pytest.fixture
def read_text(tmp_path):
    def changed(text, *changes):
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "dike.toml").write_text(text, encoding="utf-8")
        return read_project(tmp_path / "dike.toml")

    return changed


@pytest.fixture
def soil_at():
    def found(section, x, z):
        (name,) = {
            layer.soil.family
            for layer in section.layers
            if shapely.intersects_xy(shapely.Polygon(layer.polygon), x, z)
        }
        return name

    return found
