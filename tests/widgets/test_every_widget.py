import matplotlib.pyplot as plt
import pytest
from widget_sweep import every_widget, sweep

from labkit.widgets import Explorer, _explorer

# Matplotlib 3.9 calls pyparsing by names that pyparsing has since deprecated.
pytestmark = pytest.mark.filterwarnings("error", "ignore:'[a-zA-Z]+' (argument is )?deprecated")

WIDGETS = every_widget()


@pytest.mark.parametrize("name", WIDGETS)
def test_a_widget_redraws_cleanly_at_every_extreme_of_its_controls(name, monkeypatch):
    render = _explorer.png
    monkeypatch.setattr(_explorer, "png", lambda figure: render(figure, dpi=40))
    open_before = plt.get_fignums()
    explorer = WIDGETS[name]()
    assert isinstance(explorer, Explorer)
    assert len(explorer.alt.split()) >= 5, "the alt text should describe the picture"
    pictures = {bytes(explorer.image.value)}
    pictures |= {bytes(explorer.image.value) for _ in sweep(explorer)}
    assert len(pictures) > 1, "the controls change nothing"
    assert plt.get_fignums() == open_before
