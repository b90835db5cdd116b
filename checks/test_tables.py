"""Our tables open in pyarrow, pandas, polars and DuckDB, and stages accept theirs."""

import io
import shutil

import duckdb
import matplotlib.image
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from pyarrow import feather

STAGES = {
    "assemble": "stiffness",
    "solve": "displacement",
    "selinv": "inverse",
    "sensitivity": "sensitivity",
    "filter": "filtered",
    "update": "step",
}


@pytest.fixture(scope="module")
def runs(fvsa, root, tmp_path_factory):
    """The same short run in each format."""
    folder = tmp_path_factory.mktemp("tables")
    for form in ("parquet", "arrow"):
        settings = [f"output.format={form}", "update.max_iterations=4", "sensitivity.diagnostics=true"]
        flags = [word for setting in settings for word in ("--set", setting)]
        fvsa("run", root / "configs/paper/problems/dataset-cantilever.toml", "--out", folder / form, *flags)
    return folder


@pytest.fixture
def run(runs, tmp_path):
    return shutil.copytree(runs / "parquet", tmp_path / "run")


def columns(table):
    return {name: list(table[name]) for name in table.columns}


def test_every_table_opens_everywhere_with_the_same_values(fvsa, runs):
    paths = [
        path for path in (runs / "parquet").rglob("*.parquet") if path.parent.name not in ("0000", "0002")
    ]
    assert len({path.stem for path in paths}) == 17
    for path in paths:
        twin = runs / "arrow" / path.relative_to(runs / "parquet").with_suffix(".arrow")
        want = pq.read_table(path).to_pydict()
        assert columns(pd.read_parquet(path)) == want
        assert columns(pl.read_parquet(path)) == want
        assert duckdb.read_parquet(str(path)).to_arrow_table().to_pydict() == want
        table = pa.ipc.open_file(twin).read_all()
        table.validate(full=True)
        assert table.to_pydict() == want
        assert columns(pd.read_feather(twin)) == want
        assert columns(pl.read_ipc(twin)) == want
        assert duckdb.from_arrow(table).to_arrow_table().to_pydict() == want
        shown = pd.read_csv(io.StringIO(fvsa("show", path, "--csv").stdout))
        assert columns(shown.fillna("")) == want
        for metadata in (pq.read_metadata(path).metadata, table.schema.metadata):
            assert metadata[b"fvsa.version"] == b"1"
            assert metadata[b"fvsa.stage"].decode() in ["mesh", *STAGES]


def test_a_matrix_of_several_row_groups_opens_everywhere(fvsa, root, tmp_path):
    fvsa("mesh", root / "configs/mbb.toml", "--out", tmp_path, "--set", "mesh.elements=[450,150]")
    fvsa("assemble", tmp_path, "--iter", 0)
    path = tmp_path / "iter/0000/stiffness.parquet"
    assert pq.read_metadata(path).num_row_groups > 1
    want = pl.read_parquet(path)
    assert want.equals(want.unique(["row", "col"]).filter(pl.col("row") >= pl.col("col")).sort("row", "col"))
    assert want.equals(pl.from_arrow(pq.read_table(path)))
    assert want.equals(duckdb.read_parquet(str(path)).pl())


def test_one_glob_spans_all_iterations(runs):
    pattern = str(runs / "parquet/iter/*/topology.parquet")
    query = "SELECT avg(solid::int) FROM read_parquet(?) GROUP BY iteration ORDER BY iteration"
    volumes = list(pd.read_parquet(runs / "parquet/history.parquet")["volume"])
    assert [row[0] for row in duckdb.execute(query, [pattern]).fetchall()] == pytest.approx(volumes)
    third = pl.scan_parquet(pattern).filter(pl.col("iteration") == 2).select(pl.mean("solid"))
    assert third.collect().item() == pytest.approx(volumes[2])


def shuffled(table):
    return table.take(np.random.default_rng(1).permutation(len(table))).select(table.column_names[::-1])


def retyped(table, types):
    return table.cast(pa.schema([(f.name, types.get(f.type, f.type)) for f in table.schema]))


def unusual(table):
    """Narrow and unsigned integers, dictionaries, and extra columns that we cannot decode."""
    table = retyped(table, {pa.int32(): pa.int16(), pa.int64(): pa.uint64(), pa.bool_(): pa.uint8()})
    for i, field in enumerate(table.schema):
        if field.type in (pa.string(), pa.int16()):
            table = table.set_column(i, field.name, table[i].dictionary_encode())
    rows = len(table)
    table = table.add_column(0, "nested", pa.array([{"a": [1, None], "b": "x"}] * rows))
    table = table.append_column("nothing", pa.nulls(rows))
    return table.append_column("when", pa.array([0] * rows, pa.timestamp("ns")))


def with_duckdb(table, path):
    casts = {pa.int32(): "::DECIMAL(12, 2)", pa.int64(): "::HUGEINT", pa.bool_(): "::DECIMAL(2, 1)"}
    select = ", ".join(f'"{f.name}"{casts.get(f.type, "")} AS "{f.name.upper()}"' for f in table.schema)
    duckdb.from_arrow(table).select(select).write_parquet(str(path), row_group_size=2048)


WRITERS = {
    "pyarrow": lambda t, path: pq.write_table(shuffled(t), path, row_group_size=500),
    "pyarrow unusual": lambda t, path: pq.write_table(
        unusual(t), path, compression="gzip", data_page_size=99
    ),
    "pyarrow pages v2": lambda t, path: pq.write_table(
        t, path, data_page_version="2.0", compression="zstd", write_page_checksum=True, use_dictionary=False
    ),
    "pyarrow split": lambda t, path: pq.write_table(
        t, path, use_dictionary=False, use_byte_stream_split=[f.name for f in t.schema if f.type == "double"]
    ),
    "pyarrow brotli": lambda t, path: pq.write_table(t, path, compression="brotli", version="1.0"),
    "pyarrow feather": lambda t, path: feather.write_feather(unusual(shuffled(t)), path, chunksize=500),
    "pandas": lambda t, path: t.to_pandas().sample(frac=1, random_state=1).convert_dtypes().to_parquet(path),
    "pandas index": lambda t, path: (
        t.to_pandas().set_index(t.column_names[0], drop=t.num_columns > 1).to_parquet(path)
    ),
    "pandas feather": lambda t, path: t.to_pandas().to_feather(path, compression="zstd"),
    "polars": lambda t, path: pl.from_arrow(shuffled(t)).write_parquet(path, row_group_size=500),
    "polars lz4": lambda t, path: pl.from_arrow(t).write_parquet(path, compression="lz4"),
    "polars ipc": lambda t, path: pl.from_arrow(shuffled(t)).write_ipc(path),
    "duckdb v2": lambda t, path: duckdb.from_arrow(t).query("t", f"COPY t TO '{path}' (PARQUET_VERSION v2)"),
    "duckdb": lambda t, path: with_duckdb(shuffled(t), path),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_stages_accept_rewritten_tables(fvsa, runs, run, writer):
    def rewrite(path):
        WRITERS[writer](pq.read_table(path), path)
        assert "another program" in fvsa("show", path).stdout

    for path in [*run.glob("mesh/*.parquet"), *run.glob("iter/0000/*.parquet")]:
        rewrite(path)
    rewrite(run / "iter/0001/topology.parquet")
    for stage, name in STAGES.items():
        output = f"iter/0001/{name}.parquet"
        (run / output).unlink()
        fvsa(stage, run, "--iter", 1)
        assert pq.read_table(run / output).equals(pq.read_table(runs / "parquet" / output)), stage
        rewrite(run / output)


def test_edited_values_under_our_metadata_are_used(fvsa, run):
    path = run / "iter/0000/sensitivity.parquet"
    before = pd.read_parquet(run / "iter/0000/filtered.parquet")
    table = pq.read_table(path)
    pq.write_table(table.set_column(2, "alpha", pc.multiply(table["alpha"], 2)), path)
    assert b"fvsa.mesh" in pq.read_metadata(path).metadata
    fvsa("filter", run, "--iter", 0)
    assert list(pd.read_parquet(run / "iter/0000/filtered.parquet")["alpha"]) == list(2 * before["alpha"])


def test_an_id_column_that_pandas_keeps_as_a_range(fvsa, run):
    path = run / "iter/0001/topology.parquet"
    pd.read_parquet(path)[["solid"]].rename_axis("element").to_parquet(path)
    assert pq.read_schema(path).names == ["solid"]
    fvsa("assemble", run, "--iter", 1)


def rewritten(change, **options):
    return lambda path: pq.write_table(change(pq.read_table(path)), path, **options)


def with_alpha(value):
    return rewritten(lambda t: t.set_column(2, "alpha", pa.array([-1.0] * 7 + [value] * (len(t) - 7))))


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 1
    path.write_bytes(data)


def flip_under_page_checksums(path):
    rewritten(lambda t: t.select(["element", "alpha"]), write_page_checksum=True)(path)
    flip_a_bit(path)


def as_stream(path):
    pl.read_parquet(path).write_ipc_stream(path.with_suffix(".stream"))
    path.with_suffix(".stream").replace(path)


FAULTS = {
    '"alpha" is null in row 7': with_alpha(None),
    '"alpha" is NaN in row 7': with_alpha(float("nan")),
    "element 0 is missing": rewritten(lambda t: t.slice(1)),
    "repeats element 5": rewritten(lambda t: pa.concat_tables([t, t.slice(5, 1)])),
    'has no column "alpha"': rewritten(lambda t: t.drop_columns("alpha")),
    "format version 99": rewritten(lambda t: t.replace_schema_metadata({"fvsa.version": "99"})),
    "a column's type is unknown": lambda path: duckdb.sql("SELECT 1::VARIANT AS v").write_parquet(str(path)),
    "is an Arrow stream": as_stream,
    "its checksum does not match": flip_a_bit,
    "a page's checksum does not match": flip_under_page_checksums,
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:5000]),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_bad_table_is_refused_by_name_and_cause(fvsa, run, cause):
    path = run / "iter/0001/sensitivity.parquet"
    FAULTS[cause](path)
    message = fvsa("filter", run, "--iter", 1, status=2).stderr
    assert str(path) in message
    assert cause in message


@pytest.mark.parametrize("write", [pq.write_table, feather.write_feather])
def test_every_16_bit_float_and_a_null(fvsa, tmp_path, write):
    values = np.arange(2**16, dtype=np.uint16).view(np.float16)
    nulls = np.arange(2**16) == 7
    write(pa.table({"row": np.arange(2**16), "x": pa.array(values, mask=nulls)}), tmp_path / "half")
    shown = pd.read_csv(io.StringIO(fvsa("show", tmp_path / "half", "--csv").stdout), dtype=str)
    want = np.where(nulls, np.nan, values).astype(np.float64)
    np.testing.assert_array_equal([float(x) for x in shown["x"]], want)


def test_a_table_of_another_mesh_of_the_same_size_is_refused(fvsa, root, run, tmp_path):
    other = tmp_path / "other"
    fvsa("mesh", root / "configs/dataset-cantilever.toml", "--out", other, "--set", "mesh.elements=[128,16]")
    shutil.copy(other / "iter/0000/topology.parquet", run / "iter/0001")
    assert "another mesh" in fvsa("assemble", run, "--iter", 1, status=2).stderr


def test_starting_designs_from_other_programs(fvsa, root, runs, tmp_path):
    design = pd.read_parquet(runs / "parquet/iter/0003/topology.parquet")
    design.to_csv(tmp_path / "pandas.csv")
    design.to_csv(tmp_path / "excel.csv", sep=";", encoding="utf-16", index=False, lineterminator="\r\n")
    duckdb.from_df(design).write_csv(str(tmp_path / "duckdb.csv"))
    pl.from_pandas(design).write_ipc(tmp_path / "polars.arrow")
    rows_from_the_top = design["solid"].to_numpy().reshape(64, 32).T[::-1]
    np.savetxt(tmp_path / "block.txt", rows_from_the_top)
    matplotlib.image.imsave(tmp_path / "picture.png", rows_from_the_top, cmap="gray_r")
    for start in sorted(tmp_path.iterdir()):
        out = tmp_path / start.stem
        fvsa("mesh", root / "configs/dataset-cantilever.toml", "--out", out, "--set", f"initial.file={start}")
        assert pd.read_parquet(out / "iter/0000/topology.parquet")["solid"].equals(design["solid"]), (
            start.name
        )
