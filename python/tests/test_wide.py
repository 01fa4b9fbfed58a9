"""Fields of 2^64 elements and more."""

import pickle
import random

import flint
import galois
import numpy as np
import pytest
import sympy
from fields import galois_field
from scipy import sparse
from sympy.polys.matrices import DomainMatrix

import pge

PRIMES = [2**64 + 13, 2**127 - 1, 2**128 - 159, 2**128 + 51, 2**255 - 19, 2**1024 - 105]
EXTENSIONS = [2**64, 2**128, 2**129, 3**41, (2**64 - 2**32 + 1) ** 2, (2**127 - 1) ** 2]


def random_rows(rows, cols, q, seed=1):
    draw = random.Random(seed)
    return [[draw.choice([q - 1, draw.randrange(q)]) for _ in range(cols)] for _ in range(rows)]


@pytest.mark.parametrize("p", PRIMES)
def test_results_are_flints(p):
    rows, ring = random_rows(40, 40, p), flint.fmpz_mod_ctx(p)
    a = flint.fmpz_mod_mat(rows, ring)
    assert pge.inverse(a) == a.inv()
    assert pge.mul(a, a) == a * a
    assert pge.determinant(a) == a.det()
    assert pge.charpoly(a) == a.charpoly()
    assert pge.determinant(rows, p) == int(a.det())
    assert pge.inverse(rows, p).tolist() == [list(map(int, row)) for row in a.inv().tolist()]


@pytest.mark.parametrize("q", EXTENSIONS)
def test_products_over_extensions_are_flints(q):
    field = pge.Field(q)
    p, degree = field.characteristic, field.degree
    ring = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(p)(list(field.polynomial)))

    def elements(rows):
        return np.array([[ring([n // p**i % p for i in range(degree)]) for n in r] for r in rows])

    a, b = random_rows(3, 70, q), random_rows(70, 4, q, 2)
    assert (elements(pge.mul(a, b, q).tolist()) == elements(a) @ elements(b)).all()


@pytest.mark.parametrize("q", PRIMES + EXTENSIONS)
def test_elements_cross_whole(q, tmp_path):
    rows = random_rows(3, 3, q)
    rows[0][0], rows[1][1], rows[2][2], rows[0][1] = q - 1, 0, 0, q // 3
    a = pge.Matrix(rows, q)
    s = pge.SparseMatrix(a)
    assert a.tolist() == rows
    assert a[0, 1] == s[0, 1] == q // 3
    assert a.trace() == pge.trace(rows, q) == q - 1
    assert s.entries()[2].tolist() == [n for row in rows for n in row if n]
    assert pge.scale([[1]], q - 2, q).tolist() == [[q - 2]]
    assert pge.evaluate(a, pge.charpoly(a)) == pge.Matrix.zeros(3, 3, q)
    assert pge.minpoly(a).tolist() == pge.charpoly(a).tolist()
    assert pge.determinant([rows, rows], q).tolist() == [pge.determinant(s)] * 2
    assert pge.solve_right(a, pge.mul(a, rows[0])).tolist() == rows[0]
    assert pickle.loads(pickle.dumps((a, s, a.field))) == (a, s, a.field)
    assert eval(repr(a)) == a
    for name in ("a", "a.pge", "a.mtx"):
        pge.save(tmp_path / name, a)
        assert pge.load(tmp_path / name) == pge.load(tmp_path / name, q) == a


def test_integers_of_any_type_are_reduced_or_refused():
    p = 2**127 - 1
    assert pge.Matrix([[-1, 2**128, -(2**200)]], p).tolist() == [[p - 1, 2, p - 2**73]]
    for dtype in ("i1", "i8", "f8", "O"):
        assert pge.Matrix(np.array([[-1, 2]], dtype), p).tolist() == [[p - 1, 2]]
        assert pge.Matrix(sparse.csr_array([[-1, 2]]), p).tolist() == [[p - 1, 2]]
    assert pge.scale(np.array([[2**64 - 1]], np.uint64), -1, p).tolist() == [[p - 2**64 + 1]]
    for entry in (-1, 2**128):
        with pytest.raises(pge.ArgumentError, match="row 0, column 1"):
            pge.Matrix([[0, entry]], 2**128)
    with pytest.raises(pge.ArgumentError, match="cannot hold"):
        pge.Matrix([[1]], p).to_numpy(np.uint64)
    with pytest.raises(pge.ArgumentError, match="cannot hold"):
        pge.SparseMatrix([[1]], p).to_scipy()


def test_fields_by_their_texts_and_polynomials():
    gcm = pge.Field("2^128", "x^128+x^7+x^2+x+1")
    assert gcm == pge.Field(2**128, 2**128 + 0x87) == pge.Field.from_polynomial(2, gcm.polynomial)
    assert pge.scale([[2**127]], 2, gcm).tolist() == [[0x87]]
    assert pge.Field("GF( 2 ^ 255 - 19 )").characteristic == 2**255 - 19
    assert pge.Field(2**2048, "x^2048+x^19+x^14+x^13+1").order == 2**2048
    for q in (2**128 + 1, 2**1279 - 1, 2**2049, 10**5000):
        with pytest.raises(pge.ArgumentError):
            pge.Field(q)


@pytest.mark.parametrize("q", [2**100, 2**89 - 1])
def test_galois(q):
    kind = galois_field(q)
    a = kind(random_rows(4, 4, q))
    inverse = pge.inverse(a)
    assert isinstance(inverse, galois.FieldArray)
    assert (inverse == np.linalg.inv(a)).all()
    assert pge.determinant(a) == np.linalg.det(a)


@pytest.mark.parametrize("form", ["dense", "sparse"])
def test_sympy(form):
    p = 2**127 - 1
    domain = sympy.GF(p)
    rows = [list(map(domain, row)) for row in random_rows(4, 4, p)]
    a = DomainMatrix(rows, (4, 4), domain, fmt=form)
    assert pge.inverse(a) == a.inv()
    assert pge.determinant(a) == a.det()
