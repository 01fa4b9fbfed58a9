"""Polynomials against FLINT's, and modules."""

import itertools
import pickle

import flint
import galois
import numpy as np
import pytest
import sympy
from fields import galois_field

import pge

A5 = [[1, 2, 3, 4, 0], [1, 2, 0, 3, 4]]


def test_the_examples_in_the_manual(examples):
    examples("modules.md", lambda section: ">>>" in section)


def random_polynomial(degree, q, seed):
    return pge.Polynomial([*pge.Matrix.random(1, degree, q, seed=seed).tolist()[0], 1], q)


def in_flint(f):
    p, d = f.field.characteristic, f.field.degree
    if d == 1:
        return f.to_host(flint.nmod(0, p) if p < 2**64 else flint.fmpz_mod_ctx(p))
    modulus = flint.fmpz_mod_poly_ctx(p)(list(f.field.polynomial))
    return f.to_host(flint.fq_default_ctx(modulus=modulus))


@pytest.mark.parametrize(
    ("q", "degree"),
    [(2, 1500), (3, 700), (4, 200), (251, 500), (729, 90), (2**64 - 59, 90), (2**127 - 1, 30)],
)
def test_arithmetic_and_factors_are_flints(q, degree):
    f, g = random_polynomial(degree, q, 1), random_polynomial(degree // 10, q, 2)
    theirs, other = in_flint(f), in_flint(g)
    assert in_flint(f * g - (-f) + g) == theirs * other + theirs + other
    assert tuple(map(in_flint, divmod(f, g))) == divmod(theirs, other)
    assert in_flint(pow(g, 2**61 + 5, f)) == other.pow_mod(2**61 + 5, theirs)
    assert in_flint((f * g).gcd(g**2)) == (theirs * other).gcd(other**2)
    for whole in (f, g**6 * (f % g) ** 2):
        factors = whole.factor()
        expected = in_flint(whole).factor()[1]
        assert len(factors) == len(expected)
        assert all((in_flint(prime), power) in expected for prime, power in factors)
        assert whole.factor(3) == [factor for factor in factors if factor[0].degree <= 3]


def test_polynomials_of_the_hosts():
    f, x, nine = pge.Polynomial([5, 0, 1], 7), sympy.Symbol("x"), galois_field(9)
    for like, theirs in (
        (flint.nmod(0, 7), flint.nmod_poly([5, 0, 1], 7)),
        (flint.fmpz_mod_ctx(7), flint.fmpz_mod_poly_ctx(7)([5, 0, 1])),
        (sympy.GF(7), sympy.Poly(x**2 - 2, modulus=7)),
        (galois_field(7), galois.Poly([1, 0, 5], galois_field(7))),
    ):
        assert pge.Polynomial(theirs) == f == pickle.loads(pickle.dumps(f))
        assert (type(f.to_host(like)), f.to_host(like)) == (type(theirs), theirs)
        assert pge.Polynomial((f - f).to_host(like)).degree == -1
    assert pge.Polynomial([3, 8], nine).to_host(nine) == galois.Poly([8, 3], nine)
    ring = flint.fq_default_ctx(3, 2)
    theirs = flint.fq_default_poly_ctx(ring)([ring.gen(), 2 * ring.gen() + 2])
    assert (pge.Polynomial(theirs), pge.Polynomial([3, 8], 9).to_host(ring)) == (
        pge.Polynomial([3, 8], 9),
        theirs,
    )
    assert pge.Polynomial(np.poly1d([1, 0, 5]), 7) == f == 1 - (6 * f + 1)
    assert (str(f), str(f - f), len({f, f * f // f})) == ("x^2 + 5", "0", 1)
    assert pge.evaluate([[1, 1], [0, 1]], f).tolist() == [[6, 2], [0, 6]]


def test_what_conjugate_matrices_share():
    cycles = np.eye(5, dtype=int)[[1, 0, 3, 4, 2]]
    assert list(map(str, pge.invariant_factors(cycles, 2))) == ["x + 1", "x^4 + x^3 + x + 1"]
    assert pge.order(cycles, 2) == 6
    a = pge.Matrix.random(70, 70, 2, rank=70, seed=1)
    order, identity = pge.order(a), a**0
    assert a**order == identity
    assert all(a ** (order // prime) != identity for prime in sympy.primefactors(order))
    assert a ** (order**9 - 1) == a**-1


def test_other_fields():
    four, sixteen = galois_field(4), galois_field(16)
    assert pge.over([[1, 2]], 16, 4).tolist() == [[1, 6]]
    assert np.array_equal(pge.over(four([[1, 2]]), sixteen), sixteen([[1, 6]]))
    assert pge.over(sixteen([[1, 6]]), 4) == pge.Matrix([[1, 2]], 4)


def names(module, **options):
    return [(f.name, f.multiplicity, f.degree) for f in module.chop(**options).factors]


def test_a_module_and_its_parts(tmp_path):
    pairs = pge.Module.from_permutations(A5, 2).exterior_power()
    expected = [("1a", 2, 1), ("4a", 1, 1), ("4b", 1, 2)]
    assert sorted(found[1:] for found in names(pairs)) == sorted(found[1:] for found in expected)
    assert names(pairs, work_dir=tmp_path / "work", threads=1) == names(pairs)
    assert not list(tmp_path.iterdir())
    assert [name for name, *_ in names(pairs.over(4))] == ["1a", "2a", "2b", "4a"]

    found = pairs.chop(basis=True, seed=3)
    ends = list(itertools.accumulate(found.factors[i].module.dimension for i in found.series))
    last = found.factors[found.series[-1]].module
    for whole, block in zip(pairs.in_basis(found.basis).generators, last.generators, strict=True):
        assert whole[ends[-2] :, ends[-2] :] == block
    basis, sub, quotient = pairs.split(pairs.proper_submodule())
    assert (sub.dimension + quotient.dimension, pairs.is_irreducible()) == (10, False)
    assert sub.generators[0] @ basis == basis @ pairs.generators[0]


def test_standard_bases_and_isomorphisms():
    field = galois_field(7)
    four = pge.Module.from_permutations(A5, field).split([1, 6, 0, 0, 0]).sub
    other = four.dual()
    assert pickle.loads(pickle.dumps(other)).generators == list(map(pge.Matrix, other.generators))
    t = four.isomorphism(other)
    assert (type(t), four.splitting_degree(), four.isomorphism(four.tensor(four))) == (
        field,
        1,
        None,
    )
    for g, h in zip(four.generators, other.generators, strict=True):
        assert np.array_equal(g @ t, t @ h)
    basis, script = four.standard_basis([1, 0, 0, 0])
    assert script[:2].tolist() == [[0, -1], [0, 0]]
    assert np.array_equal(other.replay(script, t[0]), basis @ t)


def test_homomorphisms_layers_and_summands():
    field = galois_field(2)
    points = pge.Module.from_permutations(A5, field)
    pairs = points.exterior_power()
    maps = points.homomorphisms(pairs)
    assert (len(maps), len(pairs.endomorphisms()), len(points.invariant_forms())) == (2, 3, 2)
    for t, (g, h) in itertools.product(maps, zip(points.generators, pairs.generators, strict=True)):
        assert np.array_equal(g @ t, t @ h)

    found = pairs.decompose()
    assert [(own.name, own.multiplicity) for own in found.summands] == [("4a", 1), ("6a", 1)]
    assert not any(g[4:, :4].any() for g in pairs.in_basis(found.basis).generators)
    for series in pairs.socle_series(), pairs.radical_series():
        layers = [
            sorted(series.factors[i].module.dimension for i in each) for each in series.layers
        ]
        assert sorted(layers) == [[1], [1, 4], [4]]
    assert (len(pairs.socle()), len(pairs.radical())) == (5, 5)
    assert pairs.isomorphism(pairs.in_basis(found.basis)) is not None


def test_sparse_permutations_are_not_made_dense():
    n = 10**6
    cycle = pge.SparseMatrix.from_entries((n, n), range(n), np.roll(range(n), 1), [1] * n, 251)
    module = pickle.loads(pickle.dumps(pge.Module([cycle, cycle.T]).dual()))
    assert [images[0] for images in module.permutations] == [n - 1, 1]
    with pytest.raises(pge.ArgumentError, match="is a 1 x 1"):
        pge.Module([cycle, [[1]]])


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: pge.Module([], 2), pge.ArgumentError, "one or more"),
        (lambda: pge.Module(pge.Matrix([[1]], 2)), pge.ArgumentError, "a list"),
        (lambda: pge.Module([[[1, 0]]], 2), pge.ArgumentError, "square"),
        (lambda: pge.Module([[[1]], np.eye(2)], 2), pge.ArgumentError, "is a 2 x 2"),
        (lambda: pge.Module([pge.Matrix([[1]], q) for q in (2, 3)]), pge.ArgumentError, "over"),
        (lambda: pge.Module.from_permutations([[1, 2]], 2), pge.ArgumentError, "counted from 0"),
        (lambda: pge.Module.from_permutations([[0], [0, 1]], 2), pge.ArgumentError, "degrees"),
        (lambda: pge.Module([[[0]]], 2).dual(), pge.SingularError, "singular"),
        (lambda: pge.Module([[[1]]], 2).tensor([[1]]), TypeError, "must be a Module"),
        (lambda: pge.Module([[[1]]], 2).over(3), pge.ArgumentError, "neither"),
        (lambda: pge.Polynomial([1], 2) + pge.Polynomial([1], 3), pge.ArgumentError, "over"),
        (lambda: pge.Polynomial([1], 2) + 0.5, TypeError, "unsupported"),
        (lambda: pge.Polynomial([], 2).factor(), pge.ArgumentError, "zero"),
        (lambda: pge.evaluate([[1]], pge.Polynomial([1], 2), 3), pge.ArgumentError, "over"),
        (lambda: pge.order([[0]], 2), pge.SingularError, "no order"),
    ],
)
def test_refusals(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
