"""What the loops of a coding theorist need: packed rows, weights, and columns in an order."""

import numpy as np
import pytest
import scipy.sparse

import pge


@pytest.mark.parametrize("cols", [0, 1, 7, 8, 9, 24, 33, 63, 64, 65, 200])
@pytest.mark.parametrize("rows", [0, 1, 5])
def test_bits_and_integers_are_numpys_and_pythons(rows, cols):
    array = np.random.default_rng(cols).integers(0, 2, (rows, cols))
    a, bits = pge.Matrix(array, 2), np.packbits(array, axis=1, bitorder="little")
    ints = [sum(int(bit) << j for j, bit in enumerate(row)) for row in array]
    assert np.array_equal(a.to_bits(), bits)
    assert a.to_ints() == ints
    assert pge.Matrix.from_ints(iter(ints), cols) == a
    forms = [
        bits,
        np.asfortranarray(bits),
        list(np.asfortranarray(bits)),
        [row.tobytes() for row in bits],
    ]
    for data in forms + [bits.tobytes(), bytearray(bits.tobytes()), bits.ravel()] * (cols > 0):
        assert pge.Matrix.from_bits(data, cols) == a
    assert pge.row_weights(a).tolist() == [number.bit_count() for number in ints]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: pge.Matrix.from_bits(np.packbits([[0, 0], [1, 0]], axis=1), 2), "row 1 .*little"),
        (lambda: pge.Matrix.from_bits(np.ma.array([1], np.uint8, mask=[1]), 8), "masked"),
        (lambda: pge.Matrix.from_bits(b"abc", 16), "3 bytes are no whole number"),
        (lambda: pge.Matrix.from_bits([b"ab", b"c"], 16), "2 bytes"),
        (lambda: pge.Matrix.from_bits(np.zeros((2, 9), np.uint8), 9), r"\(2, 9\)"),
        (lambda: pge.Matrix.from_ints([1, 8], 3), "row 1 has 4 bits"),
        (lambda: pge.Matrix.from_ints([-1], 3), "row 0 is negative"),
        (lambda: pge.Matrix([[1]], 4).to_ints(), r"GF\(2\)"),
    ],
)
def test_bits_that_do_not_fit_are_refused(call, cause):
    with pytest.raises(pge.ArgumentError, match=cause):
        call()


@pytest.mark.parametrize("row", [np.ones(1, kind) for kind in (bool, np.int8, np.int64)] + [[1], 1])
def test_bits_must_be_bytes(row):
    for data in row, [row]:
        with pytest.raises(TypeError, match="must be bytes"):
            pge.Matrix.from_bits(data, 8)


@pytest.mark.parametrize("q", [3, 4, 251, 2**127 - 1])
def test_weights_count_entries(q):
    array = np.random.default_rng(1).integers(0, 3, (6, 70))
    array[[2, 5]] = 0
    for a in array, pge.SparseMatrix(array, q), scipy.sparse.csr_array(array):
        assert pge.row_weights(a, q).tolist() == np.count_nonzero(array, axis=1).tolist()


@pytest.mark.parametrize("q", [2, 9])
@pytest.mark.parametrize("kind", [pge.Matrix, pge.SparseMatrix])
def test_columns_in_an_order_give_an_information_set(q, kind):
    rng = np.random.default_rng(q)
    array = (rng.random((60, 900)) < 0.01).astype(int)
    array[7] = array[3]
    order = rng.permutation(900)
    e = pge.echelonize(kind(array, q), col_order=order)
    pivots = order[pge.rank_profiles(array[:, order], q)[1]]
    assert e.pivot_cols.tolist() == sorted(pivots)

    rref = np.asarray(pge.Matrix(e.rref))
    assert np.array_equal(pge.mul(np.asarray(e.trafo), array, q), rref)
    assert np.array_equal(rref[:, e.pivot_cols], np.eye(60, e.rank))
    syndrome = pge.mul(array, rng.integers(0, 2, 900), q)
    expected = pge.solve_right(array[:, order], syndrome, q)
    assert np.array_equal(e.solve_right(syndrome)[order], expected)
    alone = pge.solve_right(kind(array, q), syndrome, col_order=order)
    assert np.array_equal(alone[order], expected)


@pytest.mark.parametrize(
    ("order", "error", "cause"),
    [
        ([0, 1], pge.ArgumentError, "it has 2"),
        ([0, 1, 1], pge.ArgumentError, "comes twice"),
        ([0, 1, -1], pge.ArgumentError, "has -1"),
        ([0.0, 1.0, 2.0], TypeError, "integers"),
        ([True, False, True], TypeError, "integers"),
    ],
)
def test_an_order_is_a_permutation(order, error, cause):
    with pytest.raises(error, match=cause):
        pge.echelonize([[1, 2, 3]], 7, col_order=order)


def test_the_guide(examples):
    examples("codes.md")
