"""Against a real Sage. `make test-python-sage` and `make test-python-oldest` each install one."""

import sys

import numpy as np
import pytest

import pge

pytest.importorskip("sage.matrix")
try:
    import passagemath_modules as sage
except ImportError:
    import sage.all as sage

    # The manual's example imports from there.
    sys.modules["passagemath_modules"] = sage

from pge._hosts import _sage_m4ri

GF = sage.GF
X = GF(2)["x"].gen()
FIELDS = [
    *map(GF, [2, 3, 4, 8, 9, 16, 32, 251, 256, 257, 512, 65521, 2**16, 2**17, 3**10, 3**11]),
    *map(GF, [2**23 + 9, 2**31 - 1, 2**64 - 59, 2**63, 2**64, 2**89 - 1, 2**127, 3**41]),
    GF((2**89 - 1) ** 2, "x", modulus=[1, 0, 1]),
    GF(256, "b", modulus=X**8 + X**4 + X**3 + X + 1),
    GF(289, "i", modulus=[3, 0, 1]),
    GF(289, "c", impl="pari_ffelt"),
    GF(3**20, "zeta"),
    sage.Zmod(2),
    sage.Zmod(7),
]


def entry_by_entry(packed, ring, **options):
    """The slow and obvious way, by powers of the generator."""
    p, degree = packed.field.characteristic, packed.field.degree
    powers = [ring.gen() ** i for i in range(degree)]
    numbers = packed.to_numpy().ravel().tolist()
    entries = [sum(n // p**i % p * x for i, x in enumerate(powers)) for n in numbers]
    return sage.MatrixSpace(ring, *packed.shape, **options)(entries)


def field_of(ring):
    return pge.Matrix([[ring(1)]]).field


@pytest.fixture(params=["in memory", "by digits"])
def route(request, monkeypatch):
    if request.param == "by digits":
        monkeypatch.setattr(_sage_m4ri, "_layout_is_known", lambda: False)


def test_the_example_in_the_manual(examples):
    examples("python-hosts.md", lambda section: section.startswith("Sage"))


@pytest.mark.parametrize("q", [2, 8, 256])
def test_m4ris_rows_cross_in_place(q, monkeypatch):
    # Each of the routes by digits needs one of these.
    monkeypatch.delattr(np, "packbits")
    monkeypatch.delattr(np, "unpackbits")
    for cols in (1, 64, 65, 129):
        packed = pge.Matrix.random(5, cols, GF(q), seed=cols)
        a = entry_by_entry(packed, GF(q))
        assert pge.echelonize(a).rref == a.echelon_form()
        assert pge.Matrix(a.echelon_form()) == pge.echelonize(packed).rref


def test_a_matrix_that_an_old_m4ri_keeps_in_two_blocks(monkeypatch):
    monkeypatch.delattr(np, "packbits")
    monkeypatch.delattr(np, "unpackbits")
    packed = pge.Matrix.random(8192 + 2, 1 << 20, 2, seed=1)
    a = packed.to_host(GF(2))
    for i in (0, 8191, 8192, 8193):
        assert [a[i, j] for j in range(-70, 70)] == [packed[i, j] for j in range(-70, 70)]
    assert pge.Matrix(a) == packed


@pytest.mark.parametrize("options", [{}, {"sparse": True}, {"implementation": "generic"}], ids=str)
@pytest.mark.parametrize("ring", [*FIELDS, GF(9, "i", modulus=[1, 0, 1])], ids=str)
def test_conversions(ring, options):
    for shape in [(1, 1), (5, 67), (0, 3), (3, 0)]:
        packed = pge.Matrix.random(*shape, field_of(ring), seed=1)
        a = entry_by_entry(packed, ring, **options)
        assert pge.Matrix(a) == packed
        back = packed.to_host(a)
        assert (back, back.parent(), back.is_mutable()) == (a, a.parent(), True)


@pytest.mark.parametrize("q", [2, 4, 8, 16, 256, 512])
def test_m4ri_at_the_ends_of_words(q, route):
    for cols in (1, 7, 8, 31, 32, 33, 63, 64, 65, 128, 129):
        packed = pge.Matrix.random(3, cols, GF(q), seed=cols)
        a = entry_by_entry(packed, GF(q))
        assert pge.Matrix(a) == packed
        assert packed.to_host(GF(q)) == a
        assert pge.Matrix(a[1:, cols // 2 :]) == packed[1:, cols // 2 :]


@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 8, 9, 13, 16, 25, 243, 251])
def test_meataxe_at_the_ends_of_bytes(q):
    meataxe = pytest.importorskip("sage.matrix.matrix_gfpn_dense").Matrix_gfpn_dense
    for cols in (1, 2, 3, 4, 5, 6, 8, 9, 65):
        packed = pge.Matrix.random(3, cols, GF(q), seed=cols)
        a = entry_by_entry(packed, GF(q), implementation=meataxe)
        assert pge.Matrix(a) == packed
        # The MeatAxe has one current field and length of row.
        sage.MatrixSpace(GF(11), 1, 99, implementation=meataxe)(0)
        assert packed.to_host(a) == a


def test_elements_that_are_not_the_shared_ones():
    ring = GF(9, "d", elem_cache=False)
    packed = pge.Matrix.random(9, 9, field_of(ring), seed=1)
    assert pge.Matrix(entry_by_entry(packed, ring, implementation="generic")) == packed


@pytest.mark.parametrize("ring", FIELDS, ids=str)
def test_results_are_sages(ring):
    a, b = (
        entry_by_entry(pge.Matrix.random(rows, 7, field_of(ring), rank=rank, seed=2), ring)
        for rows, rank in [(6, 4), (7, 7)]
    )
    e = pge.echelonize(a)
    assert e.rref == e.trafo * a == a.echelon_form()
    assert tuple(e.pivot_cols) == a.pivots()
    assert (pge.left_nullspace(a) * a).is_zero()
    assert (a * pge.right_nullspace(a)).is_zero()
    assert pge.mul(a, b) == a * b
    assert pge.inverse(b) == pge.inverse(b.rows()) == ~b
    assert (e.rref.rank(), pge.inverse(b).det()) == (4, ~b.det())
    assert (pge.determinant(b), pge.determinant(b).parent()) == (b.det(), ring)
    assert pge.determinant([b, b * b]) == [b.det(), b.det() ** 2]
    assert pge.solve_right(b, a.row(0)) == b.solve_right(a.row(0))
    assert pge.solve_left(pge.Matrix(b), a.row(0)) == b.solve_left(a.row(0))


@pytest.mark.parametrize("ring", [GF(2), GF(7), GF(8), GF(9), GF(2**61 - 1)], ids=str)
def test_algebra(ring):
    small = entry_by_entry(pge.Matrix.random(3, 3, field_of(ring), seed=3), ring)
    a, x = sage.block_diagonal_matrix(small, small, subdivide=False), ring.gen()
    lower, upper = pge.lu(a)
    assert lower * upper == a
    assert pge.charpoly(a) == a.charpoly()
    assert pge.evaluate(a, pge.minpoly(a)).is_zero()
    assert pge.minpoly(a) == pge.minpoly(small)
    assert pge.evaluate(a, ring["y"]([x, 0, 1])) == a * a + x
    assert pge.kronecker(a, small) == a.tensor_product(small)
    assert pge.scale(a, x) == (x * pge.Matrix(a)).to_host(ring) == x * a
    assert (pge.trace(a), pge.power(a, sage.ZZ(5))) == (a.trace(), a**5)
    assert pge.Matrix(a)[sage.ZZ(1), [sage.ZZ(2)]].to_host(ring) == a[1, 2:3]
    basis = pge.spin(a.row(0), [a])
    assert basis.on_subspace(a) * basis.vectors == basis.vectors * a
    assert basis.coordinates(a.row(0)) * basis.vectors == a.row(0)


def test_rings_that_are_no_fields_or_too_large():
    for ring in (sage.Zmod(4), sage.Zmod(6), sage.Zmod(2**64), sage.Zmod(2**1279 - 1)):
        with pytest.raises(pge.ArgumentError, match=r"not prime|too large"):
            pge.rank(sage.matrix(ring, 1, 1))


def test_integers():
    a = sage.matrix(sage.ZZ, [[-1, 8], [3, 10**30]])
    assert pge.Matrix(a, sage.ZZ(7)).tolist() == [[6, 1], [3, 10**30 % 7]]
    assert pge.inverse(a, GF(5)) == ~a.change_ring(GF(5))
    with pytest.raises(TypeError, match="field is missing"):
        pge.rank(a)
    assert pge.Matrix(a.rows(), 7) == pge.Matrix(list(map(list, a)), 7) == pge.Matrix(a, 7)
    nearly_one = sage.matrix([[1 + sage.QQ(10) ** -20]])
    for given in (nearly_one, nearly_one.rows(), [nearly_one.list()]):
        with pytest.raises(pge.ArgumentError, match="not a whole number"):
            pge.rank(given, 7)


def test_integers_are_no_element_numbers():
    a, unit = sage.matrix(sage.ZZ, [[2]]), pge.Matrix.identity(1, 4)
    for given in (a, a.sparse_matrix(), a.change_ring(sage.QQ), a.rows(), [a, a]):
        for q in (4, sage.ZZ(4), pge.Field(4), GF(4)):
            with pytest.raises(pge.ArgumentError, match="element number or a residue"):
                pge.rank(given, q)
    for function, given in [(pge.mul, a.row(0)), (pge.evaluate, sage.ZZ["x"]([2, 1]))]:
        with pytest.raises(pge.ArgumentError, match="element number or a residue"):
            function(unit, given)
    assert pge.Matrix(sage.matrix(sage.ZZ, [[1, -1, 2]]), 9).tolist() == [[1, 2, 2]]
    # This is what `pge.rank([[2]], 4)` means at Sage's prompt.
    assert pge.rank([[sage.ZZ(2)]], sage.ZZ(4)) == 1


def test_an_integer_that_sage_would_read_otherwise_is_refused():
    x = GF(9).gen()
    a = sage.matrix([[x, -1], [2, 0]])
    assert pge.inverse([[x, -1], [2, 0]]) == ~a
    assert pge.mul(a, [-1, 2]) == a * sage.vector([-1, 2])
    for call in (
        lambda: pge.rank([[x, 3]]),
        lambda: pge.mul(a, [3, 0]),
        lambda: pge.rank(np.array([[3]]), GF(9)),
    ):
        with pytest.raises(pge.ArgumentError, match="element number or a residue"):
            call()


def test_sparse_matrices_stay_sparse():
    n, ring = 200_000, GF(9, "a")
    a = sage.matrix(ring, n, n, {(3, 5): ring.gen(), (3, n - 1): ring.gen()}, sparse=True)
    assert pge.rref(a).dict() == {(0, 5): 1, (0, n - 1): 1}
    assert pge.SparseMatrix(a).to_host(ring).dict() == a.dict()
    assert pge.left_nullspace(a, sparse_basis=True).dimensions() == (n - 1, n)
    integers = sage.matrix(sage.ZZ, n, n, {(3, 5): 2, (4, 0): -7}, sparse=True)
    assert [pge.rank(integers, q) for q in (2, 7, 11)] == [1, 1, 2]
    assert pge.rref(integers, GF(7)).dict() == {(0, 5): 1}
