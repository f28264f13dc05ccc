"""Data frames to and from the JSON arrays of lnet(5)."""

import datetime
import json
import math
from typing import Any

import pandas

from ._programs import DataError

# For each column of an input frame: its distinct values, and the cell that stood for each.
Originals = dict[str, tuple[Any, list[Any]]]


def _cells_of(values: Any) -> list[Any]:
    """Numbers stay numbers, unless they are categories or too long for lnet's doubles."""
    items = values.tolist()
    types = set(map(type, items))
    if values.dtype.name != "category" and types <= {int, float}:
        if int not in types or all(abs(item) < 2**53 for item in items):
            return list(items)
    if all(isinstance(item, datetime.datetime) for item in items):
        are_days = not any(item.hour or item.minute or item.second for item in items)
        return [(item.date() if are_days else item).isoformat() for item in items]
    if values.dtype.kind == "m":  # it may be the time of day
        return [str(item).removeprefix("0 days ") for item in items]
    return [str(item).lower() if isinstance(item, bool) else str(item) for item in items]


def _hashable(item: Any) -> Any:
    if isinstance(item, str):
        return item
    if pandas.api.types.is_list_like(item) and not isinstance(item, dict):
        return ";".join(map(str, item))
    return item if pandas.api.types.is_hashable(item) else str(item)


def encode(frame: Any, name: str, originals: Originals) -> bytes:
    """It adds the frame's values to `originals`, which may hold those of earlier frames."""
    if not isinstance(frame, pandas.DataFrame):
        frame = pandas.DataFrame({"geometry": frame})
    if levels := [level for level in frame.index.names if level not in (None, *frame.columns)]:
        frame = frame.reset_index(levels)
    if len(set(map(str, frame.columns))) < len(frame.columns):
        raise DataError(f"{name}: two columns have the same name")
    file: dict[str, Any] = {"lnet_table": 1, "columns": {}}
    shapes = [key for key, column in frame.items() if column.dtype.name == "geometry"]
    if shapes:
        geometry = getattr(frame, "geometry", frame[shapes[0]])
        frame = frame.drop(columns=geometry.name)
        import geopandas  # slow to load, so only when it is needed
        geometry = geopandas.GeoSeries(geometry)
        file["geometry"] = {"wkb": [shape.hex() if isinstance(shape, bytes) else None
                                    for shape in geometry.to_wkb()]}
        file["crs"] = geometry.crs and geometry.crs.to_wkt()
    for key, column in frame.items():
        if column.dtype == object:
            column = column.map(_hashable)
        codes = column.factorize()[0]
        values = column[~pandas.Series(codes).duplicated().to_numpy() & (codes >= 0)]
        cells = _cells_of(values)
        if math.inf in cells or -math.inf in cells:
            raise DataError(f"{name}: the column {key!r} holds an infinite number")
        earlier, sent = originals.get(str(key), (None, []))
        originals[str(key)] = \
            pandas.concat([earlier if sent else None, values], ignore_index=True), sent + cells
        or_missing = [*cells, None]
        file["columns"][str(key)] = [or_missing[code] for code in codes.tolist()]
    return json.dumps(file, separators=(",", ":")).encode()


def _restored(cells: list[Any], values: Any, sent: list[Any]) -> Any:
    """The values that were given; None if lnet made new ones, as it does in merging rows."""
    rows: dict[Any, int] = {str(cell).strip(): row for row, cell in enumerate(sent)}
    rows.update({cell: row for row, cell in enumerate(sent)})
    rows[None] = -1
    if not rows.keys() >= set(cells):
        return None
    if None in cells and values.dtype.kind in "iub":
        values = values.convert_dtypes()
    found = values.reindex([rows[cell] for cell in cells]).reset_index(drop=True)
    return found.where(found.notna(), None) if found.dtype == object else found


def _plain(name: str, cells: list[Any]) -> Any:
    texts = {cell for cell in cells if isinstance(cell, str)}
    if not texts:
        return pandas.Series(cells, dtype=float if None in cells or not cells else None)
    # Times of mixed precision stay text, or a bare date would become a midnight.
    if name == "time" and {len(text) for text in texts} in ({10}, {19}):
        return pandas.to_datetime(pandas.Series(cells))
    return pandas.Series(cells)


def decode(text: bytes, originals: Originals, with_geometry: bool) -> Any:
    file = json.loads(text)
    columns = {}
    for name, cells in file["columns"].items():
        # An input column with a name of lnet's own comes back with a prefix.
        given = name if name in originals else name.removeprefix("src_")
        restored = None
        if given in originals and "src_" + name not in file["columns"]:
            restored = _restored(cells, *originals[given])
        columns[name] = _plain(name, cells) if restored is None else restored
    frame = pandas.DataFrame(columns)
    if not with_geometry or "geometry" not in file:
        return frame
    import geopandas
    name = "geometry"
    while name in frame:
        name += "_"
    shapes = [digits and bytes.fromhex(digits) for digits in file["geometry"]["wkb"]]
    frame[name] = geopandas.GeoSeries.from_wkb(shapes, crs=file.get("crs"))
    return geopandas.GeoDataFrame(frame, geometry=name)
