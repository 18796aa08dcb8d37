"""The user's own map, such as a base map or a photograph, to print under a result."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from qgis.core import QgsMapLayer, QgsProject
from qgis.PyQt import sip

from ...core.errors import InputError
from ..form.model import Form
from ..results.groups import look_of


def background_layers(project: QgsProject | None) -> list[QgsMapLayer]:
    """Return the ticked layers from the top down, but for results and the plan's own inputs.

    The result draws the inputs again, and a census in QGIS's random colour would hide the rest.
    """
    if project is None:
        return []
    form = Form(project)
    with suppress(InputError):  # The dock reports a damaged form.
        form.read_project()
    inputs = {layer.id() for layer in form.layers().values()}
    sip.delete(form)  # Or it would store its values when the project is saved.
    root = project.layerTreeRoot()
    ticked = {layer.id() for layer in root.checkedLayers()} - inputs
    return [
        layer
        for layer in root.layerOrder()
        if layer.id() in ticked and layer.isValid() and not look_of(layer)
    ]


def background_credits(layers: Iterable[QgsMapLayer]) -> list[str]:
    """Return the attributions that the layers carry, each once."""
    texts = (text for layer in layers for text in (layer.attribution(), *layer.metadata().rights()))
    return [text for text in dict.fromkeys(texts) if text]
