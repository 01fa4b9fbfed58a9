"""Many matrices in one call."""

import numpy as np
import pytest
import scipy.sparse

import pge


@pytest.mark.parametrize("q", [2, 3, 9, 251, 2**16, 2**64 - 59])
@pytest.mark.parametrize(
    ("axes", "side"), [((2, 3), 1), ((40,), 4), ((3,), 70), ((0,), 2), ((2,), 0)]
)
def test_a_batch_gives_what_its_matrices_do(q, axes, side):
    def batch(cols, rank):
        a = np.empty((*axes, side, cols), np.uint64)
        for seed, index in enumerate(np.ndindex(axes)):
            a[index] = pge.Matrix.random(side, cols, q, rank=rank(seed), seed=seed).to_numpy()
        return a

    wide, square = (batch(cols, lambda i: max(side - i % 3, 0)) for cols in (side + 2, side))
    invertible = batch(side, lambda _: side)
    for function, a in [(pge.rank, wide), (pge.determinant, square), (pge.inverse, invertible)]:
        results = function(a, q)
        assert results.shape == (a.shape if function is pge.inverse else axes)
        for index in np.ndindex(axes):
            assert np.array_equal(results[index], function(a[index], q))


@pytest.mark.parametrize(("count", "side"), [(20000, 3), (2, 600)])
def test_threads_share_a_batch(count, side):
    a = np.random.default_rng(1).integers(0, 251, (count, side, side), np.uint8)
    a = a[pge.rank(a, 251, threads=3) == side]
    fractions = []
    inverses = pge.inverse(a, 251, threads=3, progress=fractions.append)
    assert inverses.dtype == np.uint8
    assert (a.astype(float) @ inverses % 251 == np.eye(side)).all()
    assert (fractions[0], fractions[-1], sorted(fractions)) == (0, 1, fractions)


def test_lists_of_matrices():
    a = pge.Matrix([[2, 27], [3, 128]], pge.Field(256, 0x11B))
    assert pge.inverse([[a], [a.T]]) == [[pge.inverse(a)], [pge.inverse(a).T]]
    assert pge.determinant([[[1, 2], [3, 4]], [[1, 1], [1, 1]]], 7).tolist() == [5, 0]


def test_errors_name_the_matrix():
    a = np.tile(np.eye(2, dtype=int), (9, 1, 1))
    a[[4, 7], 1, 1] = 0
    with pytest.raises(pge.SingularError, match="index 4 "):
        pge.inverse(a, 4)
    a[5, 1, 0] = 4
    with pytest.raises(pge.ArgumentError, match="row 1, column 0 of matrix 5"):
        pge.rank(a, 4)
    for function in (pge.determinant, pge.inverse):
        with pytest.raises(pge.ArgumentError, match="2 x 3"):
            function(np.zeros((0, 2, 3), int), 4)


@pytest.mark.parametrize("q", [2, 9, 2**127 - 1])
@pytest.mark.parametrize(
    ("axes", "rows", "cols"),
    [((2, 3), 3, 4), ((5,), 4, 2), ((0,), 2, 3), ((2,), 0, 2), ((2,), 2, 0)],
)
def test_forms_products_and_solutions_of_stacks(q, axes, rows, cols):
    rng = np.random.default_rng(1)
    shapes = [(rows, cols), (cols, cols), (rows, 2), (2, cols)]
    a, square, beside, below = (rng.integers(0, 2, (*axes, *shape)) for shape in shapes)
    forms, products, weights = pge.rref(a, q), pge.mul(a, square, q), pge.row_weights(a, q)
    assert forms.shape == products.shape == a.shape
    assert np.array_equal(weights, a.sum(-1))
    for index in np.ndindex(axes):
        assert np.array_equal(forms[index], pge.rref(a[index], q))
        assert np.array_equal(products[index], pge.mul(a[index], square[index], q))

    for tried, function, operands, shape in [
        (pge.try_inverse, pge.inverse, [square], (cols, cols)),
        (pge.try_solve_right, pge.solve_right, [a, beside], (cols, 2)),
        (pge.try_solve_left, pge.solve_left, [a, below], (2, rows)),
    ]:
        found, exists = tried(*operands, q)
        assert (found.shape, exists.shape) == ((*axes, *shape), axes)
        for index in np.ndindex(axes):
            alone = [operand[index] for operand in operands]
            if exists[index]:
                assert np.array_equal(found[index], function(*alone, q))
            else:
                assert not found[index].any()
                with pytest.raises((pge.SingularError, pge.NoSolutionError)):
                    function(*alone, q)


def test_stacks_are_broadcast_as_in_numpy():
    rng = np.random.default_rng(2)
    for left, right in [
        ((4, 1, 2, 3), (5, 3, 2)),
        ((4, 2, 3), (3, 5)),
        ((2, 3), (4, 3, 5)),
        ((4, 2, 3), (3,)),
        ((3,), (4, 3, 2)),
    ]:
        a, b = rng.integers(-9, 9, left), rng.integers(-9, 9, right)
        assert pge.mul(a, b, 7).tolist() == (a @ b % 7).tolist()
    a = rng.integers(0, 7, (4, 2, 2))
    assert np.array_equal(pge.mul(a, pge.Matrix.identity(2, 7)), a)
    assert np.array_equal(pge.mul(scipy.sparse.coo_array(a), a, 7), a @ a % 7)
    assert pge.mul(a[:0], a[0], 7).shape == (0, 2, 2)
    units = np.array([[[1, 0], [0, 2]], [[0, 1], [1, 0]]])
    assert pge.solve_right(units, [3, 4], 7).tolist() == [[3, 2], [4, 3]]
    assert pge.solve_left(units, [3, 4], 7).tolist() == [[3, 2], [4, 3]]


def test_one_matrix_can_be_tried():
    a = pge.Matrix([[1, 2], [3, 4]], 7)
    assert pge.try_inverse(a) == (pge.inverse(a), True)
    found, exists = pge.try_solve_right([[1, 1], [1, 1]], [0, 1], 7)
    assert (found.tolist(), exists) == ([0, 0], False)


def test_stacks_that_do_not_fit_are_refused():
    a = np.ones((3, 2, 2), int)
    with pytest.raises(pge.NoSolutionError, match="index 1 "):
        pge.solve_right(a, [[[1], [1]], [[0], [1]], [[1], [0]]], 7)
    with pytest.raises(pge.ArgumentError, match=r"\(3,\) and \(2,\)"):
        pge.mul(a, a[:2], 7)
    for function in pge.mul, pge.solve_left, pge.solve_right:
        with pytest.raises(pge.ArgumentError, match="2 x 2 and 3 x 3"):
            function(a[:0], np.ones((0, 3, 3), int), 7)
