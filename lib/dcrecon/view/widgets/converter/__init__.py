"""The converter's controls: drag its voltage and see the power, or the other way round."""

from dcrecon.grid.converter import Converter, loss_coefficients
from dcrecon.view.widgets.base import Widget


def converter_widget(converter: Converter | None = None, us_pu: float = 1.0) -> Widget:
    """A converter that the reader controls by its voltage, or by the powers that it must deliver.

    Examples
    --------
    >>> converter_widget(Converter(rating_kva=2000))
    <Widget: Converter>
    """
    converter = converter or Converter()
    converter.operate(us_pu, 0.0, us_pu)  # refuses a grid with no voltage
    data = {
        "ratingKva": converter.rating_kva,
        "rPu": converter.r_pu,
        "xPu": converter.x_pu,
        "usPu": us_pu,
        "valves": loss_coefficients(),
    }
    return Widget("converter", "Converter", {"Converter": data})
