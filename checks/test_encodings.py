"""We read what pyarrow reads, in generated files of every type, encoding and kind of page."""

import csv
import decimal
import functools
import io
import itertools

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import feather

INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
FLOATS = ["float16", "float32", "float64"]
DECIMALS = {f"decimal{digits}": pa.decimal128(digits, 3) for digits in (7, 18, 38)}
DECIMALS["decimal76"] = pa.decimal256(76, 40)
TEXTS = ["string", "large_string"]
TYPES = ["bool", *INTEGERS, *FLOATS, *DECIMALS, *TEXTS]

# The types that each encoding can hold.
ENCODINGS = {
    "PLAIN": TYPES,
    "dictionary": TYPES,
    "RLE": ["bool"],
    "DELTA_BINARY_PACKED": INTEGERS,
    "DELTA_LENGTH_BYTE_ARRAY": TEXTS,
    "DELTA_BYTE_ARRAY": [*TEXTS, *DECIMALS, "float16"],
    "BYTE_STREAM_SPLIT": [*INTEGERS, *FLOATS, *DECIMALS],
}


def draw(kind, rows, random):
    """Values from the type's whole range, with a stretch that repeats."""
    if kind == "bool":
        values = random.random(rows) < 0.5
    elif kind in DECIMALS:
        digits, scale = DECIMALS[kind].precision, DECIMALS[kind].scale
        whole = [(int.from_bytes(random.bytes(40)) % 10**digits) * (-1) ** row for row in range(rows)]
        values = np.array([decimal.Decimal(f"{x}e-{scale}") for x in whole], object)
    elif kind in TEXTS:
        letters = ["a", "a", "a", "é", "荷", ",", '"']
        values = np.array(["".join(random.choice(letters, random.integers(6))) for _ in range(rows)], object)
    else:
        values = np.frombuffer(bytearray(random.bytes(8 * rows)), kind)[:rows]
    values[rows // 3 : rows // 2] = values[:1]
    return values


@functools.cache
def generate(kinds, rows, seed):
    """A column of each type for each way to have nulls."""
    random, row = np.random.default_rng(seed), np.arange(rows)
    masks = {
        "required": row < 0,
        "none": row < 0,
        "some": random.random(rows) < 0.3,
        "pages": row % 200 < 130,
        "all": row >= 0,
    }
    fields, arrays = [], []
    for kind in kinds:
        values = draw(kind, rows, random)
        for nulls, mask in masks.items():
            arrays.append(pa.array(values, DECIMALS.get(kind, kind), mask=mask))
            fields.append(pa.field(f"{kind} {nulls}", arrays[-1].type, nullable=nulls != "required"))
    return pa.table(arrays, schema=pa.schema(fields))


def assert_shown(fvsa, path, table):
    header, *rows = csv.reader(io.StringIO(fvsa("show", path, "--csv").stdout))
    assert (header, len(rows)) == (table.column_names, len(table))
    for i, name in enumerate(header):
        kind, shown = name.split()[0], [row[i] for row in rows]
        # Decimals, and integers that may be beyond int64, are read as the nearest double.
        read = str if kind in TEXTS else float if kind in (*FLOATS, *DECIMALS, "uint64") else int
        if kind == "bool":
            shown = [{"true": "1", "false": "0"}.get(cell, cell) for cell in shown]
        want = ["" if x is None else read(x) for x in table[i].to_pylist()]
        got = [cell and read(cell) for cell in shown]
        assert got == want or str(got) == str(want), f"{name} in {path.name}"  # NaN equals only as text


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_parquet(fvsa, tmp_path, encoding, version):
    codecs = itertools.cycle(["none", "snappy", "zstd", "gzip", "lz4", "brotli"])
    # Rows, and rows to a page. The last has two row groups, and pages of two delta blocks.
    for rows, page in (0, 1), (9, 1), (340, 130):
        table, path = generate(tuple(ENCODINGS[encoding]), rows, seed=rows), tmp_path / f"{rows}.parquet"
        pq.write_table(
            table,
            path,
            use_dictionary=encoding == "dictionary",
            column_encoding=None if encoding == "dictionary" else encoding,
            dictionary_pagesize_limit=400,  # so that later pages fall back on PLAIN
            data_page_version=version,
            data_page_size=1,
            write_batch_size=page,
            row_group_size=300,
            compression=dict(zip(table.column_names, codecs, strict=False)),
            store_decimal_as_integer=encoding == "dictionary",
            write_page_checksum=True,
        )
        assert_shown(fvsa, path, pq.read_table(path))


@pytest.mark.parametrize("codec", ["uncompressed", "lz4", "zstd"])
def test_arrow(fvsa, tmp_path, codec):
    for rows in 0, 1, 210:
        table, path = generate(tuple(TYPES), rows, seed=rows), tmp_path / f"{rows}.arrow"
        for name in "string some", "int16 pages", "float64 none", "string all":
            table = table.append_column(f"{name} coded", table[name].dictionary_encode())
        table = table.append_column("string view", table["string some"].cast(pa.string_view()))
        feather.write_feather(table, path, compression=codec, chunksize=100)
        assert_shown(fvsa, path, feather.read_table(path))
