"""Writes the files of this folder. The tests need only the files."""

import datetime
import decimal

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq


def write(name, columns, **options):
    options = {"store_schema": False, "write_statistics": False} | options
    pq.write_table(pa.table(columns), f"{name}.parquet", **options)


numbers = {"src": [1, 2, 3, 1], "dst": [2, 3, 4, 2], "weight": [0.5, 2, 4, 1]}
names = numbers | {"src": ["ab", "abc", "b", "ab"], "dst": ["abc", "b", "é", "abc"]}

write("snappy", numbers, row_group_size=1)
write("gzip", numbers, compression="gzip", use_dictionary=False, write_page_checksum=True)
write("zstd", numbers, compression="zstd", data_page_version="2.0", row_group_size=3)
write("brotli", names, compression="brotli", use_dictionary=False)
write("lz4", names, compression="lz4")
plain = {"compression": "none", "use_dictionary": False}
write(
    "delta",
    numbers | {"dst": pa.array(numbers["dst"], pa.int32())},
    **plain,
    column_encoding={"src": "DELTA_BINARY_PACKED", "dst": "DELTA_BINARY_PACKED", "weight": "BYTE_STREAM_SPLIT"},
)
write("delta-names", names, **plain, column_encoding={"src": "DELTA_BYTE_ARRAY", "dst": "DELTA_LENGTH_BYTE_ARRAY"})
write("checksum", numbers, **plain, write_page_checksum=True)
write("reordered", {"weight": [8.0], "dst": [5], "src": [4]})
write("no-rows", {name: pa.array([], pa.int64()) for name in numbers})
write("null", numbers | {"dst": [2, 3, None, 2]}, row_group_size=2)
write(
    "types",
    {
        "when": [datetime.datetime(2020, 1, 2)],
        "list": [[1, 2]],
        "flag": [True],
        "edge": [{"from": -1, "to": 7.0}],
        "large": pa.array([2**64 - 1], pa.uint64()),
        "price": [decimal.Decimal("1.25")],
        "hash": [b"\x00\xff"],
    },
    use_deprecated_int96_timestamps=True,
)
duckdb.sql("copy (select '00000000-0000-0000-0000-00000000000a'::uuid as source, 'b' as target) to 'duckdb.parquet'")
