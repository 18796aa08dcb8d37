"""A printed legend that lists only what its map draws."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import (
    QgsLayoutItemLegend,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsVectorLayer,
)


def fill_legend(
    legend: QgsLayoutItemLegend, layers: Iterable[QgsVectorLayer], scale: float
) -> None:
    """List the `layers` that are drawn at `scale`, without the entries that are unticked.

    QGIS's own filter by the map's content would also take out the keys of sizes.
    """
    legend.setAutoUpdateModel(False)
    model = legend.model()
    model.rootGroup().removeAllChildren()
    for layer in layers:
        if not layer.isInScaleRange(scale):
            continue
        node, renderer = model.rootGroup().addLayer(layer), layer.renderer()
        QgsLegendRenderer.setNodeLegendStyle(node, QgsLegendStyle.Style.Subgroup)
        ticked = [
            renderer.legendSymbolItemChecked(item.ruleKey()) or not item.isCheckable()
            for item in renderer.legendSymbolItems()
        ]
        if not all(ticked):
            entries = range(len(model.layerOriginalLegendNodes(node)))
            kept = [at for at in entries if at >= len(ticked) or ticked[at]]
            QgsMapLayerLegendUtils.setLegendNodeOrder(node, kept)
            model.refreshLayerLegend(node)
