"""Small builders of plotly's JSON, for the figures that models supply. Colours are Okabe and Ito's."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from studies.models.model import Array, Figure

INK, BLUE, SKY, GREEN = "#1c2733", "#0072b2", "#56b4e9", "#009e73"
ORANGE, VERMILLION, PURPLE, GREY = "#e69f00", "#d55e00", "#cc79a7", "#7b8794"
Trace = dict[str, Any]


def numbers(values: ArrayLike, decimals: int = 3) -> Array:
    """NaN breaks a line."""
    scale = 10.0**decimals
    return np.rint(np.multiply(values, scale)) / scale


def listed(values: Array) -> list[Any]:
    """An array of a figure, as JSON holds it."""
    return np.where(np.isfinite(values), values, np.array(None)).tolist()


def apart(*pieces: ArrayLike) -> Any:
    """As one line, with breaks between them."""
    return np.concatenate([np.append(piece, np.nan) for piece in pieces])


def line(name: str, x: ArrayLike, y: ArrayLike, colour: str, dash: str = "solid", width: float = 2) -> Trace:
    """One without a name stays out of the legend."""
    style = {"color": colour, "dash": dash, "width": width}
    trace = {"name": name, "x": numbers(x), "y": numbers(y), "mode": "lines", "line": style}
    return trace if name else trace | {"showlegend": False, "hoverinfo": "x+y"}


def rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


@cache
def translucent(colour: str, opacity: float) -> str:
    return f"rgba({','.join(map(str, rgb(colour)))},{opacity:g})"


def round_numbers(low: float, high: float, about: int) -> Any:
    """Evenly spaced between two values, and about so many."""
    rough = (high - low) / about
    steps = np.array([1, 2, 2.5, 5, 10]) * 10 ** np.floor(np.log10(rough))
    step = steps[np.abs(steps - rough).argmin()]
    return (step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)).round(9) + 0.0


def area(name: str, x: ArrayLike, y: ArrayLike, colour: str) -> Trace:
    return line(name, x, y, colour, width=1) | {"fill": "toself", "fillcolor": translucent(colour, 0.4)}


def rectangle(name: str, x: tuple[float, float], y: tuple[float, float], colour: str) -> Trace:
    return area(name, np.take(x, [0, 1, 1, 0, 0]), np.take(y, [0, 0, 1, 1, 0]), colour)


def marker(name: str, x: ArrayLike, y: ArrayLike, symbol: str) -> Trace:
    style = {"color": INK, "symbol": symbol, "size": 9}
    return {"name": name, "x": numbers(x), "y": numbers(y), "mode": "markers", "marker": style}


def figure(title: str, across: str, up: str, traces: list[Trace], to_scale: bool = False) -> Figure:
    upright: dict[str, Any] = {"title": {"text": up}} | ({"scaleanchor": "x"} if to_scale else {})
    return {
        "data": traces,
        "layout": {"title": {"text": title}, "xaxis": {"title": {"text": across}}, "yaxis": upright},
    }


def bars(title: str, unit: str, values: dict[str, float]) -> Figure:
    shown = {name: value for name, value in reversed(values.items()) if value}
    sizes = numbers(list(shown.values()), 1)
    labels = [f"{float(f'{size:.3g}'):,.12g}" for size in shown.values()]  # they are estimates
    trace = {"type": "bar", "orientation": "h", "y": list(shown), "x": sizes, "text": labels, "marker": {"color": SKY}}
    look = {"showlegend": False, "textposition": "outside", "cliponaxis": False, "hoverinfo": "y+text"}
    drawn = figure(title, unit, "", [trace | look])
    drawn["layout"]["yaxis"]["dtick"] = 1  # or some names are left out
    drawn["layout"] |= {"font": {"size": 10, "color": INK}, "margin": {"t": 4, "r": 56, "b": 10, "l": 10}}
    return drawn


def table(title: str, columns: dict[str, list[str]], first_width: float = 1.5) -> Figure:
    """By their headers. The first column holds labels, and is so many times as wide as the others."""
    style = {"align": ["left", "right"], "line": {"color": "#d9dee3"}, "font": {"color": INK}}
    trace = {
        "type": "table",
        "columnwidth": [first_width, *[1] * (len(columns) - 1)],
        "header": style | {"values": list(columns), "fill": {"color": "#eef1f4"}},
        "cells": style | {"values": list(columns.values()), "height": 26, "fill": {"color": "white"}},
    }
    return {"data": [trace], "layout": {"title": {"text": title}, "margin": {"l": 4, "r": 4, "t": 8, "b": 4}}}
