"""Many matrices in one call."""

import numpy as np
import pytest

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
