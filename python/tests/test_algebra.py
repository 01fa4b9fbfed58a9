"""LU, bases, spinning, polynomials and arithmetic, against a naive model and python-flint."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import flint
import galois
import numpy as np
import pytest
import sympy
from fields import galois_field
from sympy.polys.matrices import DomainMatrix

import pge

ORDERS = [2, 3, 4, 9, 251]
PRIMES = [2, 7, 65521, 2**64 - 59]


def random(field, rows, cols, **options):
    return pge.Matrix.random(rows, cols, field, **{"seed": rows + cols, **options}).to_host(field)


def times(x, y):
    terms = (x[..., k, None] * y[k] for k in range(len(y)))
    return sum(terms, type(x).Zeros((*x.shape[:-1], y.shape[1])))


def equal(x, y):
    return type(x) is type(y) and np.array_equal(x, y)


class NaiveBasis:
    """One vector at a time, in galois."""

    def __init__(self, field, cols):
        self.vectors, self.pivots = field.Zeros((0, cols)), []

    def reduce(self, row):
        for vector, pivot in zip(self.vectors, self.pivots, strict=True):
            row = row - row[pivot] * vector
        return row

    def add(self, row):
        row = self.reduce(row)
        if support := np.flatnonzero(np.asarray(row)).tolist():
            self.vectors = np.vstack([self.vectors, row / row[support[0]]])
            self.pivots.append(support[0])
        return bool(support)


@pytest.mark.parametrize("q", ORDERS)
@pytest.mark.parametrize(("rows", "cols", "rank"), [(7, 5, 3), (4, 8, 4), (0, 3, 0), (3, 0, 0)])
def test_lu(q, rows, cols, rank):
    field = galois_field(q)
    a, naive = random(field, rows, cols, rank=rank), NaiveBasis(field, cols)
    new_rows = [i for i, row in enumerate(a) if naive.add(row)]
    lower, upper = f = pge.lu(a)
    assert (f.rank, f.shape, f.field) == (rank, a.shape, pge.Field(q))
    assert (f.pivot_rows.tolist(), f.pivot_cols.tolist()) == (new_rows, naive.pivots)
    assert equal(upper, naive.vectors)
    assert equal(times(lower, upper), a)
    row_order, col_order = f.permutations
    assert (sorted(row_order), sorted(col_order)) == (list(range(rows)), list(range(cols)))
    assert not np.triu(np.asarray(lower)[row_order], 1).any()
    assert not np.tril(np.asarray(upper)[:, col_order], -1).any()
    coefficients, relations = f.transformation()
    assert equal(times(coefficients, a), upper)
    assert pge.rank(relations) == len(relations) == rows - rank
    assert not times(relations, a).any()


@pytest.mark.parametrize("q", ORDERS)
def test_a_basis_grows(q):
    field = galois_field(q)
    a, others = random(field, 9, 8, rank=5), random(field, 3, 8)
    basis, naive = pge.Basis(8, q), NaiveBasis(field, 8)
    assert basis.add(a[0]) is naive.add(a[0])
    earlier = copy.copy(basis)
    for block in (a[1:3], a[3:3], a[3:]):
        assert basis.add(block).tolist() == list(map(naive.add, block))
    assert (len(basis), basis.cols, basis.pivots.tolist()) == (5, 8, naive.pivots)
    assert equal(earlier.vectors, pge.Basis(a[0]).vectors)
    assert equal(basis.vectors, naive.vectors)
    assert equal(times(basis.coordinates(a), basis.vectors), a)
    coordinates, residues = basis.decompose(others)
    assert equal(residues, np.vstack(list(map(naive.reduce, others))))
    assert equal(basis.reduce(others[1]), residues[1])
    assert equal(times(coordinates, basis.vectors) + residues, others)
    assert (a in basis, a[4] in basis, others in basis) == (True, True, False)
    with pytest.raises(pge.NoSolutionError):
        basis.coordinates(others)


@pytest.mark.parametrize("q", ORDERS)
def test_spinning_and_the_actions(q):
    field, change = galois_field(q), pge.Matrix.random(9, 9, q, rank=9, seed=1)
    blocks = [random(field, 9, 9, seed=seed) for seed in (2, 3)]
    for block in blocks:
        block[:5, 5:] = 0
    generators = [(change**-1 @ block @ change).to_host(field) for block in blocks]
    seeds, naive = change[:2].to_host(field), NaiveBasis(field, 9)
    for seed in seeds:
        naive.add(seed)
    done = 0
    while done < len(naive.pivots):
        for generator in generators:
            naive.add(times(naive.vectors[done], generator))
        done += 1

    basis = pge.spin(seeds, generators)
    assert 2 < basis.dimension <= 5
    assert equal(basis.vectors, naive.vectors)
    assert equal(pge.spin(seeds, iter(generators), bound=3).vectors, naive.vectors[:3])
    assert pge.spin(seeds[0].tolist(), [], q).dimension == 1
    free = [col for col in range(9) if col not in naive.pivots]
    for generator in generators:
        on_subspace, on_quotient = basis.action(generator)
        assert equal(times(on_subspace, naive.vectors), times(naive.vectors, generator))
        assert equal(on_quotient, np.vstack([naive.reduce(generator[i])[free] for i in free]))
        assert equal(basis.on_subspace(generator), on_subspace)
        assert equal(basis.on_quotient(generator), on_quotient)


def test_a_basis_is_shared_and_pickled():
    a, basis = pge.Matrix.random(200, 150, 3, rank=120, seed=1), pge.Basis(150, 3)
    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(lambda i: basis.add(a[i : i + 5]).sum(), range(0, 200, 5))) == 120
    assert a in basis
    assert equal(pickle.loads(pickle.dumps(basis)).vectors, basis.vectors)
    assert copy.deepcopy(pge.Basis(a)).vectors == pge.lu(a).upper
    with pytest.raises(RuntimeError, match="callback"):
        basis.add(a, progress=lambda _: basis.add(a))
    assert len(basis) == 120


@pytest.mark.parametrize("p", PRIMES)
def test_polynomials_against_flint(p):
    unit, small = pge.Matrix.identity(12, p), pge.Matrix.random(6, 6, p, seed=1)
    for a in (
        pge.Matrix.random(70, 70, p, seed=1),
        pge.kronecker(unit, small),
        -unit,
        unit[np.random.default_rng(1).permutation(12)],
        pge.Matrix(np.eye(12, k=5), p),
        pge.Matrix.zeros(1, 1, p),
    ):
        theirs = flint.nmod_mat(a.tolist(), p)
        for ours, expected in [(pge.charpoly, theirs.charpoly()), (pge.minpoly, theirs.minpoly())]:
            assert ours(theirs) == expected
            assert ours(a).tolist() == list(map(int, expected.coeffs()))
            assert pge.evaluate(a, expected) == pge.evaluate(a, ours(a)) == 0 * a
    assert pge.charpoly([], p).tolist() == pge.minpoly([], p).tolist() == [1]


def test_the_hosts_polynomials():
    rows, field, domain, x = [[1, 2], [3, 4]], galois_field(7), sympy.GF(7), sympy.Symbol("x")
    ring = flint.fmpz_mod_ctx(7)
    assert equal(pge.charpoly(field(rows)), field([5, 2, 1]))
    assert pge.charpoly(rows, ring) == flint.fmpz_mod_mat(rows, ring).charpoly()
    assert pge.charpoly(rows, domain) == DomainMatrix.from_list(rows, domain).charpoly()[::-1]
    a = pge.Matrix(rows, 7)
    for f in (galois.Poly([1, 0, 5], field), sympy.Poly(x**2 - 2, modulus=7), sympy.Poly(x**2 - 2)):
        assert pge.evaluate(a, f) == a @ a + 5 * a**0
    with pytest.raises(pge.ArgumentError, match="over"):
        pge.evaluate(a, sympy.Poly(x, modulus=5))


@pytest.mark.parametrize("q", ORDERS)
def test_arithmetic(q):
    field = galois_field(q)
    a, b, c = random(field, 4, 4, rank=4), random(field, 4, 4, seed=1), random(field, 2, 3)
    s, unit = field(q - 1), field.Identity(4)
    m, n = pge.Matrix(a), pge.Matrix(b)
    for ours, by_operator, expected in [
        (pge.add(a, b), m + n, a + b),
        (pge.add(a, b), a + n, a + b),
        (pge.sub(a, b), m - b, a - b),
        (pge.sub(a, b), a.tolist() - n, a - b),
        (pge.neg(a), -m, -a),
        (pge.scale(a, s), m * s, a * s),
        (pge.scale(a, q - 1), s * m, a * s),
        (pge.power(a, 3), m**3, times(times(a, a), a)),
        (pge.power(a, -1), m**-1, np.linalg.inv(a)),
        (pge.evaluate(a, [s, 0, 1]), m @ m + (q - 1) * m**0, times(a, a) + s * unit),
        (pge.evaluate(a, []), m - m, a - a),
    ]:
        assert equal(ours, expected)
        assert by_operator == pge.Matrix(expected)
    assert equal(pge.sub(a[0], b[0]), a[0] - b[0])
    assert equal(pge.trace(a), np.trace(a))
    assert m.trace() == np.trace(a)
    assert equal(pge.kronecker(a, c), (a[:, None, :, None] * c[None, :, None, :]).reshape(8, 12))
    assert equal(pge.stack([a, b[0], b]), np.vstack([a, b[0], b]))
    assert equal(pge.augment([a, b[0], b]), np.hstack([a, b[:1].T, b]))
    assert equal(pge.select_rows(a, [3, -4, 3]), a[[3, 0, 3]])
    assert equal(pge.select_cols(a, [True, False, False, True]), a[:, [0, 3]])


@pytest.mark.parametrize("exponent", [2**62 - 1, 2**62, 2**63, -(2**63), 3**150, -(7**99)])
def test_long_exponents(exponent):
    fractions, p = [], 2**61 - 1
    result = pge.power([[3, 0], [0, 1]], exponent, p, progress=fractions.append)
    assert result.tolist() == [[pow(3, exponent, p), 0], [0, 1]]
    assert (fractions[0], fractions[-1], sorted(fractions)) == (0, 1, fractions)


def test_indexing():
    a = pge.Matrix.random(5, 70, 9, seed=1)
    array, all_ = a.to_numpy(), slice(None)
    choices = [all_, slice(1, 4), slice(None, None, -2), slice(3, 1), [4, -5, 4], [], range(2)]
    for rows in [*choices, np.array([1, 0, 0, 1, 1], bool), np.array([2], np.uint8)]:
        assert equal(a[rows].to_numpy(), array[rows])
        assert equal(a[rows, 66].to_numpy(), array[rows, 66:67])
        for cols in choices:
            are_lists = not isinstance(rows, slice) and not isinstance(cols, slice)
            index = np.ix_(rows, cols) if are_lists else (rows, cols)
            assert equal(a[index].to_numpy(), array[index])
    assert a[-1, :] == a[4:]
    for index in ([5], [-6], [2**70], [True], (all_, [70]), (5, all_)):
        with pytest.raises(IndexError):
            a[index]
    for index in (([0], [1]), [0.5], [[0]], "0", None):
        with pytest.raises(TypeError):
            a[index]


A = pge.Matrix([[1, 2, 3], [0, 1, 1]], 4)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: pge.charpoly(A), pge.ArgumentError),
        (lambda: pge.minpoly(A.T), pge.ArgumentError),
        (lambda: A.trace(), pge.ArgumentError),
        (lambda: A**2, pge.ArgumentError),
        (lambda: (A.T @ A) ** -1, pge.SingularError),
        (lambda: (A.T @ A) ** 0.5, TypeError),
        (lambda: A + A.T, pge.ArgumentError),
        (lambda: A + 1, pge.ArgumentError),
        (lambda: A + pge.Matrix(A.tolist(), 5), pge.ArgumentError),
        (lambda: A * A, TypeError),
        (lambda: A * [1, 2], TypeError),
        (lambda: A * 4, pge.ArgumentError),
        (lambda: A * galois_field(5)(1), pge.ArgumentError),
        (lambda: pge.stack([], 2), pge.ArgumentError),
        (lambda: pge.augment([A, A.T]), pge.ArgumentError),
        (lambda: pge.spin(A, [A]), pge.ArgumentError),
        (lambda: pge.spin(A, A.T @ A), pge.ArgumentError),
        (lambda: pge.spin(A, [], bound=-1), pge.ArgumentError),
        (lambda: pge.Basis(3), TypeError),
        (lambda: pge.Basis(-1, 2), pge.ArgumentError),
        (lambda: pge.Basis(A).add([1, 1]), pge.ArgumentError),
        (lambda: pge.Basis([1, 0], 2).on_subspace([[0, 1], [1, 0]]), ValueError),
    ],
)
def test_errors(call, error):
    with pytest.raises(error):
        call()


@pytest.mark.parametrize(
    "call",
    [
        pge.lu,
        pge.charpoly,
        pge.minpoly,
        pge.invariant_factors,
        lambda a, **options: pge.Polynomial.minimal(a).factor(**options),
        lambda a, **options: pge.Module([a, a.T]).chop(**options),
        pge.Basis,
        lambda a, **options: pge.lu(a).transformation(**options),
        lambda a, **options: pge.spin(a[:1], [a], **options),
        lambda a, **options: pge.Basis(a).reduce(a, **options),
        lambda a, **options: pge.Basis(a).action(a, **options),
        lambda a, **options: pge.power(a, 5, **options),
        lambda a, **options: pge.evaluate(a, [1, 2, 3], **options),
        lambda a, **options: pge.add(a, a, **options),
        lambda a, **options: pge.kronecker(a, a, **options),
        lambda a, **options: pge.stack([a, a], **options),
    ],
)
def test_progress_and_stopping(call):
    def stop(_):
        raise KeyboardInterrupt

    a, fractions = pge.Matrix.random(20, 20, 7, seed=1), []
    call(a, progress=fractions.append)
    assert (fractions[0], fractions[-1], sorted(fractions)) == (0, 1, fractions)
    with pytest.raises(KeyboardInterrupt):
        call(a, progress=stop)
