import tracemalloc

import numpy as np
import pandas as pd
import pytest

from hybridlib._utils.checks import as_rows

X = np.random.default_rng(0).normal(size=(20_000, 5))
FLAGS = X[:, 0] > 0


@pytest.mark.parametrize("dtype", [bool, "boolean", "Int64", "Float32", "uint8"])
def test_an_odd_column_does_not_turn_cells_into_python_objects(dtype):
    frame = pd.DataFrame(X).assign(flag=pd.Series(FLAGS).astype(dtype))
    tracemalloc.start()
    rows = as_rows(frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_array_equal(rows, np.c_[X, FLAGS])
    assert peak < 2 * rows.nbytes  # An object and its pointer take four times a float's room.


def test_objects_and_categories_that_are_numbers_are_read():
    frame = pd.DataFrame({"a": [1, 2.5], "b": pd.Categorical([3, 4]), "c": [True, False]})
    for table in (frame, frame.astype(object), frame.astype(object).to_numpy()):
        assert as_rows(table).tolist() == [[1, 3, 1], [2.5, 4, 0]]


@pytest.mark.parametrize("dtype", ["boolean", "Int64", "Float64", object])
def test_a_gap_in_a_nullable_column_is_named(dtype):
    frame = pd.DataFrame({"a": [1.0, 2.0], "b": pd.Series([1, pd.NA], dtype=dtype)})
    with pytest.raises(ValueError, match=r"missing value \(NaN\) in row 1 .* column 'b'"):
        as_rows(frame)


def test_a_masked_array_is_refused_only_if_it_masks_something():
    np.testing.assert_array_equal(as_rows(np.ma.masked_equal(X, -999)), X)
    with pytest.raises(ValueError, match="1 of its cells are masked"):
        as_rows(np.ma.masked_equal(X, X[3, 1]))
