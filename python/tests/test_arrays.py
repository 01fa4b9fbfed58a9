"""What goes in and what comes out."""

from fractions import Fraction

import numpy as np
import pytest

import pge
from pge import _arrays

INTEGERS = [f"{order}{kind}{size}" for order in "<>" for kind in "iu" for size in (1, 2, 4, 8)]
PRIMES = [2, 127, 251, 257, 65537, 2**32 + 15, 2**63 - 25, 2**64 - 59]


def reduced(rows, p):
    return [[int(entry) % p for entry in row] for row in rows]


@pytest.fixture(autouse=True, params=["in narrow bands", "at once"])
def bands(request, monkeypatch):
    if request.param == "in narrow bands":
        monkeypatch.setattr(_arrays, "BAND_ENTRIES", 10)


@pytest.mark.parametrize("dtype", INTEGERS)
def test_integers_of_every_type_are_reduced(dtype):
    limits = np.iinfo(dtype)
    rows = [[limits.min, limits.max, 0, 1], [limits.max - 1, limits.min + 1, 2, 127], [1, 0, 1, 1]]
    for p in PRIMES:
        assert pge.Matrix(np.array(rows, dtype), p).tolist() == reduced(rows, p)


@pytest.mark.parametrize("dtype", ["?", "u1", "i2", ">u4", "i8", "f2", "f8", "O"])
def test_any_strides(dtype):
    a = np.random.default_rng(1).integers(0, 9, (12, 10)).astype(dtype)
    views = [
        a,
        a.T,
        a[::-1, ::-1],
        a[1::3, 2::2],
        a[:, 3:4],
        a[3:4],
        np.broadcast_to(a[0], (4, 10)),
    ]
    if dtype != "O":
        views.append(np.frombuffer(b"\0" + a.tobytes(), dtype, offset=1).reshape(a.shape))
    before = a.copy()
    for view in views:
        assert pge.Matrix(view, 9).tolist() == reduced(view, 9)
        assert pge.Matrix(view, 5).tolist() == reduced(view, 5)
        pge.echelonize(view, 5)
    assert np.array_equal(a, before)


@pytest.mark.parametrize(
    "rows",
    [
        [[2**63 + 1, -1]],
        [[2**60 + 1, 1.0]],
        [[10**40 + 1, -(10**30)], [True, np.int8(-3)], [Fraction(6, 2), np.True_]],
        np.array([[1e15, 1 - 2.0**53], [2.0**53 - 1, -3.0]]),
        ((1, 2), (3, 4)),
    ],
)
def test_large_and_mixed_numbers_stay_exact(rows):
    for p in PRIMES:
        assert pge.Matrix(rows, p).tolist() == reduced(rows, p)


@pytest.mark.parametrize("dtype", ["f4", "f8", "O"])
@pytest.mark.parametrize("value", [0.5, float("nan"), float("inf")])
def test_floats_that_are_not_whole_are_refused(value, dtype):
    a = np.zeros((9, 4), dtype)
    a[7, 2] = value
    with pytest.raises(pge.ArgumentError, match="row 7, column 2 is not a whole number"):
        pge.rank(a, 5)


@pytest.mark.parametrize(("value", "dtype"), [(9, "u1"), (-1, "i1"), (9, "f8"), (2**70, "O")])
def test_an_extension_field_takes_only_element_numbers(value, dtype):
    a = np.zeros((9, 4), dtype)
    a[7, 2] = value
    with pytest.raises(ValueError, match=rf"{value} at row 7, column 2 .* GF\(9\)"):
        pge.rank(a, 9)


@pytest.mark.parametrize(("dtype", "q"), [("i1", 256), ("i2", 2**16), ("i8", 3**40)])
def test_a_negative_integer_is_not_taken_for_its_bits(dtype, q):
    with pytest.raises(pge.ArgumentError, match="not an element number"):
        pge.rank(np.array([[np.iinfo(dtype).min]], dtype), q)


@pytest.mark.parametrize(
    ("a", "error", "words"),
    [
        ([[1, 2], [3]], pge.ArgumentError, "one length"),
        ([1, 2], pge.ArgumentError, "2 dimensions"),
        (np.zeros((2, 2, 2)), pge.ArgumentError, "2 dimensions"),
        (np.ma.masked_equal([[1, 2]], 2), pge.ArgumentError, "masked"),
        ([np.ma.masked_equal([1, 2], 2)], pge.ArgumentError, "masked"),
        ([[Fraction(1, 2)]], pge.ArgumentError, "whole number"),
        ([["1"]], TypeError, "integers"),
        ([[1j]], TypeError, "integers"),
        ([[None]], TypeError, "None"),
    ],
)
def test_other_things_are_refused(a, error, words):
    with pytest.raises(error, match=words):
        pge.echelonize(a, 5)


@pytest.mark.parametrize(("rows", "cols"), [(0, 0), (0, 5), (5, 0)])
def test_empty_shapes(rows, cols):
    a = np.zeros((rows, cols), int)
    e = pge.echelonize(a, 3)
    assert (e.rank, e.rref.shape, e.pivot_rows.tolist()) == (0, (rows, cols), [])
    assert np.array_equal(e.trafo, np.eye(rows))
    assert np.array_equal(pge.mul(a, np.zeros((cols, 4), int), 3), np.zeros((rows, 4)))
    assert [len(profile) for profile in pge.rank_profiles(a, 3)] == [0, 0]
    assert pge.rank(a.tolist(), 3) == 0


@pytest.mark.parametrize(
    ("given", "q", "result"),
    [
        ("?", 2, "?"),
        ("?", 3, "i8"),
        ("u1", 256, "u1"),
        ("i1", 256, "i8"),
        (">i2", 7, "i2"),
        ("f8", 7, "i8"),
        ("O", 2**64 - 59, "O"),
        ("i8", 2**64 - 59, "u8"),
    ],
)
def test_results_keep_the_type_of_the_input_if_it_holds_the_field(given, q, result):
    a = [[1, 1], [0, 1]]
    inverse = pge.inverse(np.array(a, given), q)
    assert inverse.dtype == result
    assert inverse.tolist() == [[1, 1 if q == 256 else q - 1], [0, 1]]
    assert pge.inverse(pge.Matrix(a, q)) == pge.Matrix(inverse, q)


def test_a_type_that_is_too_narrow_is_refused():
    a = pge.Matrix([[256]], 257)
    assert np.asarray(a, dtype="f4").tolist() == a.to_numpy(">u2").tolist() == [[256]]
    for dtype in ("?", "u1", "S3"):
        with pytest.raises(pge.ArgumentError, match="cannot hold"):
            a.to_numpy(dtype)


def test_vectors_give_vectors():
    a = [[1, 2, 0], [0, 1, 3]]
    assert pge.mul(a, [1, 1, 1], 5, add=[1, 0]).tolist() == [4, 4]
    assert pge.solve_right(pge.Matrix(a, 5), [3, 4]).tolist() == [0, 4, 0]
    assert pge.solve_left(a, [1, 3, 3], 5).tolist() == [1, 1]
    assert pge.echelonize(a, 5).solve_left([1, 3, 3]).tolist() == [1, 1]


@pytest.mark.parametrize(
    ("value", "dtype"), [(2.0**53, float), (-(2.0**24), np.float32), (1e300, object)]
)
def test_floats_that_may_have_been_rounded_are_refused(value, dtype):
    with pytest.raises(pge.ArgumentError, match="rounded"):
        pge.Matrix(np.array([[1, value]], dtype), 7)
