"""Sparse matrices give what dense ones do, and are never made dense."""

import copy
import pickle

import numpy as np
import pytest
import sympy
from scipy import sparse
from sympy.polys.matrices import DomainMatrix

import pge

LONG = 300_000


def few_entries(rows, cols, q, seed=1):
    random = np.random.default_rng(seed)
    count = rows + cols
    values = random.integers(q, size=count, dtype=np.uint64)
    positions = random.integers(rows, size=count), random.integers(cols, size=count)
    return pge.SparseMatrix.from_entries((rows, cols), *positions, values, q)


def cycle(n):
    return sparse.eye_array(n, dtype=int) - sparse.eye_array(n, k=1) - sparse.eye_array(n, k=1 - n)


def test_the_examples_in_the_manual(examples):
    examples("sparse.md", lambda section: ">>>" in section)


@pytest.mark.parametrize("q", [2, 9, 65521, 2**64 - 59])
@pytest.mark.parametrize("method", ["auto", "dense", "sparse"])
def test_results_are_those_of_the_dense_matrix(q, method):
    s = few_entries(30, 30, q)
    a, x = s.to_dense(), pge.Matrix.random(30, 30, q, seed=1)
    for function in (pge.rank, pge.determinant, pge.left_nullspace, pge.right_nullspace):
        assert function(s, method=method) == function(a) == function(a, method=method)
    assert np.array_equal(pge.rank_profiles(s, method=method), pge.rank_profiles(a))
    assert pge.rref(s, method=method).to_dense() == pge.rref(a) == pge.echelonize(a).rref
    assert pge.verify(s, pge.echelonize(s, method=method))
    assert pge.echelonize(s, trafo=False, method=method).rref == pge.rref(s)
    assert (s @ x, x @ s, s.T.to_dense()) == (a @ x, x @ a, a.T)
    assert s @ s == pge.mul(s, s) == pge.SparseMatrix(a @ a)
    assert pge.mul(s, s, add=x) == a @ a + x
    assert pge.mul(s, x, add=s) == a @ x + a == pge.add(a @ x, s)
    assert pge.solve_left(s, x @ a, method=method) == pge.solve_left(a, x @ a)
    assert pge.solve_right(s, a @ x, method=method) == pge.solve_right(a, a @ x)

    nullity = 30 - pge.rank(a)
    left = pge.left_nullspace(s, sparse_basis=True, method=method)
    right = pge.right_nullspace(a, sparse_basis=True, method=method)
    assert (left.shape, pge.rank(left), pge.rank(left @ a)) == ((nullity, 30), nullity, 0)
    assert (right.shape, pge.rank(right), pge.rank(a @ right)) == ((30, nullity), nullity, 0)
    some = left.to_dense()[:2]
    assert pge.homology(some, s, method=method) == pge.homology(some, a)
    assert pge.homology(some, a).shape == (nullity - 2, 30)


def test_entries_come_and_go(tmp_path):
    s = pge.SparseMatrix.from_entries((2, 3), [1, 0, 1, 0, 0], [2, 1, 2, 0, 0], [3, 8, 4, 1, 2], 9)
    assert [array.tolist() for array in s.entries()] == [[0, 1], [1, 2], [8, 7]]
    assert (s.shape, s.nnz, s.field, s[-1, 2], s[0, 0]) == ((2, 3), 2, pge.Field(9), 7, 0)
    assert repr(s) == "<pge.SparseMatrix, 2 x 3 over pge.Field(9), 2 entries>"
    assert s.to_scipy().toarray().tolist() == s.to_dense().tolist() == [[0, 8, 0], [0, 0, 7]]
    assert (s @ [0, 1, 0]).tolist() == [8, 0] and ([0, 1] @ s).tolist() == [0, 0, 7]
    pge.save(tmp_path / "s.mtx", s)
    copies = [pge.load(tmp_path / "s.mtx", sparse=True), pickle.loads(pickle.dumps(s))]
    copies += [copy.copy(s), pge.SparseMatrix(s.to_scipy(), 9), pge.SparseMatrix(s.to_dense())]
    assert copies == [s] * 5 and s != s.T
    assert pge.SparseMatrix.from_entries((0, 2), [], [], [], 2).shape == (0, 2)


@pytest.mark.parametrize(
    ("shape", "rows", "cols", "values", "words"),
    [
        ((2, 2), [2], [0], [1], "there are 2 rows, counted from 0, so 2 is none"),
        ((2, 2), [0], [-1], [1], "so -1 is none"),
        ((2, 2), [0.5], [0], [1], "a flat list of integers"),
        ((2, 2), [0, 1], [0], [1], "one length"),
        ((2, 2), [1], [0], [4], "row 1, column 0 is not an element number"),
        ((2**31, 2), [0], [0], [1], "below 2\\^31"),
    ],
)
def test_bad_entries_are_refused(shape, rows, cols, values, words):
    with pytest.raises((pge.ArgumentError, TypeError), match=words):
        pge.SparseMatrix.from_entries(shape, rows, cols, values, 4)


def test_scipy_stays_sparse(tmp_path):
    a, q = cycle(LONG), 2**61 - 1
    assert pge.rank(a, q) == LONG - 1 and pge.determinant(a, q) == 0
    assert (pge.left_nullspace(a, q) == 1).all()
    assert not pge.mul(a, np.ones(LONG, int), q).any()
    reduced = pge.rref(a, q)
    assert isinstance(reduced, sparse.csr_array) and reduced.nnz == 2 * (LONG - 1)
    assert pge.right_nullspace(a, q, sparse_basis=True).shape == (LONG, 1)
    assert pge.homology(sparse.csr_array((0, LONG)), a, q).shape == (1, LONG)
    pge.save(tmp_path / "a.sms", a, q)
    assert pge.load(tmp_path / "a.sms", q, sparse=True) == pge.SparseMatrix(a, q)


def test_coordinates_take_no_memory_for_empty_rows():
    side = 2**31 - 1
    a = sparse.coo_array(([2, 3, 1], ([side - 1, side - 1, 0], [5, 5, 7])), (side, side))
    assert (pge.rank(a, 7), pge.rank(a, 5), a.nnz) == (2, 1, 3)


def test_sympy_stays_sparse():
    q, last = 2**31 - 1, LONG - 1
    field = sympy.GF(q)
    a = DomainMatrix({3: {5: field(2), last: field(6)}}, (LONG, LONG), field)
    assert pge.rref(a) == DomainMatrix({0: {5: field(1), last: field(3)}}, a.shape, field)
    assert pge.SparseMatrix(a).to_host(field) == a
    integers = sympy.SparseMatrix(LONG, LONG, {(3, 5): 2, (last, 0): -q})
    assert pge.rank(integers, q) == pge.rank(a.convert_to(sympy.ZZ), q) == 1
    with pytest.raises(pge.ArgumentError, match="may be an element number or a residue"):
        pge.rank(a.convert_to(sympy.ZZ), 4)


def test_a_remainder_on_disk_resumes(tmp_path):
    a = pge.Matrix.random(50, 50, 5, rank=41, seed=1)
    s, work = pge.SparseMatrix(a), tmp_path / "work"
    options = {"work_dir": work, "memory": 1 << 26, "method": "sparse", "block_size": 16}

    def stop_once_on_disk(_):
        if work.exists():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pge.left_nullspace(s, progress=stop_once_on_disk, **options)
    assert (work / "pge.steps").exists()
    assert pge.left_nullspace(s, **options) == pge.left_nullspace(a)
    assert not (work / "pge.steps").exists()
    assert pge.rref(s, **options).to_dense() == pge.rref(a)


def test_determinants_and_solutions_run_on_disk(tmp_path):
    a, b = pge.Matrix.random(50, 50, 5, rank=50, seed=1), pge.Matrix.random(50, 50, 5, seed=2)
    s, (work, blocked) = pge.SparseMatrix(a), (tmp_path / "work", tmp_path / "file" / "work")
    blocked.parent.touch()
    for function, sides in [(pge.determinant, []), (pge.solve_left, [b]), (pge.solve_right, [b])]:
        assert function(s, *sides, work_dir=work, block_size=16) == function(a, *sides)
        assert not work.exists()
        with pytest.raises((pge.FileError, pge.RunDirectoryError), match="cannot make it"):
            function(s, *sides, work_dir=blocked, block_size=16)


def test_homology_runs_on_disk(tmp_path):
    b = pge.Matrix.random(50, 40, 5, rank=30, seed=1)
    a = pge.Matrix.random(12, 20, 5, seed=2) @ pge.left_nullspace(b)
    sparse, blocked = (pge.SparseMatrix(a), pge.SparseMatrix(b)), tmp_path / "file"
    assert pge.homology(*sparse, work_dir=tmp_path, block_size=16) == pge.homology(a, b)
    assert not list(tmp_path.iterdir())
    blocked.touch()
    with pytest.raises((pge.FileError, pge.RunDirectoryError), match="cannot make it"):
        pge.homology(*sparse, work_dir=blocked / "work", block_size=16)


def test_options_that_do_not_apply_are_refused(tmp_path):
    s = few_entries(3, 3, 2)
    with pytest.raises(TypeError, match=r"work_dir needs a pge\.SparseMatrix"):
        pge.rank(s.to_dense(), work_dir=tmp_path)
    with pytest.raises(TypeError, match="work_dir"):
        pge.inverse(s, work_dir=tmp_path)
    with pytest.raises(pge.ArgumentError, match="memory needs work_dir"):
        pge.rank(s, memory=1000)
    with pytest.raises(pge.ArgumentError, match="method must be one of"):
        pge.rank(s, method="quick")
