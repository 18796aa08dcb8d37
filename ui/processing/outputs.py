"""Tables of a result as Processing outputs, styled when they are loaded."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingParameterFeatureSink,
    QgsVectorLayer,
)

from ..export.staging import cannot_write
from ..results.layers import Look, looks
from ..results.run import open_table
from .base import Algorithm, Parameters


class _Finisher(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, finish: Callable[[QgsMapLayer], None]) -> None:
        super().__init__()
        self._finish = finish

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        self._finish(layer)
        layer.triggerRepaint()


_finishers: list[_Finisher] = []
"""QGIS owns these, but calls the base class once Python has dropped its own reference."""


def when_loaded(
    context: QgsProcessingContext, output: str, finish: Callable[[QgsMapLayer], None]
) -> None:
    """Have `finish` called on an output, if Processing is going to load it."""
    if context.willLoadLayerOnCompletion(output):
        _finishers.append(_Finisher(finish))
        context.layerToLoadOnCompletionDetails(output).setPostProcessor(_finishers[-1])


def add_layer_outputs(algorithm: Algorithm, outputs: Mapping[str, str]) -> None:
    """Declare optional output layers, given as a mapping from each output's name to its look."""
    for name, key in outputs.items():
        algorithm.addParameter(
            QgsProcessingParameterFeatureSink(name, _look(key).title, optional=True)
        )


def write_layer_outputs(
    algorithm: Algorithm,
    outputs: Mapping[str, str],
    package: Path,
    parameters: Parameters,
    context: QgsProcessingContext,
) -> Parameters:
    """Fill the output layers that were asked for."""
    written = {}
    for name, key in outputs.items():
        look = _look(key)
        if output := fill_sink(
            algorithm, name, open_table(package, look.table), parameters, context
        ):
            when_loaded(context, output, look.apply)
            written[name] = output
    return written


def fill_sink(
    algorithm: Algorithm,
    name: str,
    table: QgsVectorLayer,
    parameters: Parameters,
    context: QgsProcessingContext,
) -> str:
    """Copy a table to an output and return where it went, or nothing if it was not asked for."""
    sink, output = algorithm.parameterAsSink(
        parameters, name, context, table.fields(), table.wkbType(), table.crs()
    )
    if sink is None:
        return ""
    if not all(sink.addFeature(row) for row in table.getFeatures()):
        raise cannot_write(output, sink.lastError())
    return str(output)


def _look(key: str) -> Look:
    return next(look for look in looks() if look.key == key)
