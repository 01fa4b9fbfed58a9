"""Matrices, fields, files and errors, and the package against the header and its manual."""

import copy
import ctypes
import doctest
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import pge
from pge import _arrays, _errors, _files, _library, _options, _run

ROOT = Path(__file__).parents[2]
HEADER = re.sub(r"/\*.*?\*/", "", (ROOT / "include" / "pge.h").read_text(), flags=re.DOTALL)


def test_prototypes_match_the_header():
    scalars = {
        "uint64_t": ctypes.c_uint64,
        "int64_t": ctypes.c_int64,
        "uint32_t": ctypes.c_uint32,
        "size_t": ctypes.c_size_t,
        "bool": ctypes.c_bool,
    }
    for name, ours in _library.PROTOTYPES.items():
        parameters = re.search(rf"pge_status {name}\((.*?)\);", HEADER, re.DOTALL)[1]
        theirs = [
            None if "*" in parameter else scalars[parameter.split()[0]]
            for parameter in re.sub(r"\)\(.*?\)", ")", parameters).split(",")
        ]
        assert [kind if kind in scalars.values() else None for kind in ours] == theirs, name


def test_constants_match_the_header():
    defined = {name: int(value) for name, value in re.findall(r"#define PGE_(\w+) (\d+)", HEADER)}
    ours = {
        "LAYOUT_I64": _arrays.LAYOUT_I64,
        "LAYOUT_PACKED": _arrays.LAYOUT_PACKED,
        "MAX_DEPENDENCIES": _run.MAX_DEPENDENCIES,
        "MAX_TASK_NAME": _run.MAX_TASK_NAME,
        **{f"OUTPUT_{name.upper()}": bit for name, bit in _run.OUTPUTS.items()},
        **{f"ENTRIES_{name.upper()}": value for name, value in _files.MEANINGS.items()},
        **{f"METHOD_{name.upper()}": value for name, value in _options.METHODS.items()},
    }
    assert ours == {name: defined[name] for name in ours}
    plain = {name for name in defined if "ERROR" in name and defined[name] not in _errors.BY_STATUS}
    assert plain == {"ERROR_CANCELLED", "ERROR_INTERNAL"}
    parts = (defined[f"VERSION_{part}"] for part in ("MAJOR", "MINOR", "PATCH"))
    assert pge.__version__ == ".".join(map(str, parts))


def test_examples_in_the_manual(examples):
    examples("python.md")
    failed, attempted = doctest.testmod(pge)
    assert (failed, attempted > 0) == (0, True)


def test_fields():
    field = pge.Field("3^2")
    assert (field.order, field.characteristic, field.degree) == (9, 3, 2)
    assert field.polynomial == (2, 2, 1)
    assert field == pge.Field(np.int8(9)) == pge.Field.from_polynomial(3, [2, 2, 1])
    other = pge.Field.from_polynomial(3, [1, 0, 1])
    assert field != other
    assert [eval(repr(each)) for each in (field, other)] == [field, other]


@pytest.mark.parametrize("q", [0, 1, 6, 561, -3, 2**64 + 2, "2^2049", "two"])
def test_no_field(q):
    with pytest.raises(pge.ArgumentError):
        pge.rank([[1]], q)


def test_a_matrix_stays_packed_and_has_parts():
    a = pge.Matrix.random(6, 8, 9, rank=4, seed=1)
    array, e = np.asarray(a), pge.echelonize(a)
    assert e.trafo @ a == e.trafo @ array == e.trafo.to_numpy() @ a == e.rref
    assert e.rref != a
    assert a.T.tolist() == array.T.tolist()
    assert a[-1, 2] == array[-1, 2]
    assert a[1:-1, 5:99].tolist() == array[1:-1, 5:99].tolist()
    assert a[4:2].shape == (0, 8)
    assert e.rref[:4, :4] @ pge.Matrix.identity(4, 9) == e.rref[:4, :4]
    assert e.rref[4:] == pge.Matrix.zeros(2, 8, 9)
    for index, error in [((6, 0), IndexError), (1, TypeError), ((0, 0, 0), TypeError)]:
        with pytest.raises(error):
            a[index]
    with pytest.raises(TypeError, match="convert one side"):
        assert a == array


@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 16, 17, 256, 257, 2**16, 65537, 2**32, 2**61 - 1])
def test_pickles(q):
    for shape in [(3, 13), (0, 2), (2, 0)]:
        a = pge.Matrix.random(*shape, q, seed=2)
        assert pickle.loads(pickle.dumps(a)) == copy.deepcopy(a) == a
        assert b"pge._" not in pickle.dumps(a)


def test_verify():
    a = pge.Matrix.random(20, 30, 5, seed=3).to_numpy()
    e = pge.echelonize(a, 5)
    assert pge.verify(a, e)
    a[11, 25] += 1
    assert not pge.verify(a, e)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: pge.inverse([[1, 1], [1, 1]], 2), pge.SingularError, "rank|singular"),
        (lambda: pge.solve_right([[1], [1]], [0, 1], 2), pge.NoSolutionError, "solution"),
        (lambda: pge.determinant([[1, 1]], 2), pge.ArgumentError, "1 x 2"),
        (lambda: pge.echelonize([[1]], 2, trafo=False).trafo, pge.NotComputedError, "."),
        (lambda: pge.Matrix.zeros(2**39, 2**39, 2), MemoryError, "."),
        (lambda: pge.Matrix.zeros(2**64, 1, 2), pge.ArgumentError, "rows"),
        (lambda: pge.rank([[1]], 2, threads=-1), pge.ArgumentError, "threads"),
        (lambda: pge.rank([[1]], 2, thread=1), TypeError, "thread"),
        (lambda: pge.rank([[1]], 2.0), TypeError, "integer"),
        (lambda: pge.rank([[1]]), TypeError, "field is missing"),
        (lambda: pge.rank(pge.Matrix([[1]], 2), 3), pge.ArgumentError, "is over"),
        (lambda: pge.load("no such file"), FileNotFoundError, "no such file"),
        (lambda: pge.load(ROOT / "LICENSE-MIT", 2), pge.FormatError, "LICENSE-MIT"),
        (lambda: pge.save("no such folder/a", [[1]], 2), pge.FileError, "no such folder"),
        (lambda: pge.save("a\0b", [[1]], 2), pge.ArgumentError, "null"),
    ],
)
def test_errors(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("ending", ["m64", "mtx", "g", "txt", "csv.gz"])
def test_files_are_the_commands(ending, command, tmp_path):
    theirs, ours = tmp_path / f"theirs.{ending}", tmp_path / f"ours.{ending}"
    command("random", "--field", 7, "--rows", 5, "--cols", 9, "--seed", 4, "-o", theirs)
    a = pge.load(theirs, 7)
    assert a == pge.Matrix.random(5, 9, 7, seed=4)
    pge.save(ours, a.to_numpy(), 7)
    assert ours.read_bytes() == theirs.read_bytes()


def test_reading_options(tmp_path):
    path = tmp_path / "a"
    path.write_text("a heading\n1 4\n5 2\n")
    assert pge.load(path, 9, format="text", skip=1, entries="numbers").tolist() == [[1, 4], [5, 2]]
    assert pge.load(path, 9, skip=1, entries="integers").tolist() == [[1, 1], [2, 2]]
    pge.save(path, [[1, 2]], 3, format="meataxe-text")
    path.write_text(path.read_text().replace("12", "21") + path.read_text())
    assert [pge.load(path, object=n).tolist() for n in (1, 2)] == [[[2, 1]], [[1, 2]]]


def test_what_a_file_leaves_in_doubt_is_a_warning_to_the_caller(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("# mod 7\n0,1,2,3\n1,0,0,1\n")
    with pytest.warns(pge.ReadWarning) as caught:
        assert pge.load(path) == pge.Matrix([[0, 1, 2, 3], [1, 0, 0, 1]], 7)
    field, row = (str(warning.message) for warning in caught)
    assert "a.csv: line 1: took the field" in field
    assert "though it may number the columns" in row
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_skip_settles_a_line_that_may_number_the_columns(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("0,1,2,3\n1,0,0,1\n")
    assert [pge.load(path, 7, skip=skip).shape for skip in (0, 1)] == [(2, 4), (1, 4)]


def test_a_vector_takes_the_form_of_the_first_argument():
    a, b = np.array([[1, 2], [3, 4]], np.uint8), np.array([1, 1], np.int16)
    assert pge.solve_right(a, b, 7).dtype == np.uint8
    assert pge.solve_right(pge.Matrix(a, 7), b).dtype == np.int16


def test_an_exception_from_progress_keeps_its_cause():
    def progress(_):
        raise KeyError from IndexError()

    with pytest.raises(KeyError) as caught:
        pge.rank([[1]], 7, progress=progress)
    assert isinstance(caught.value.__cause__, IndexError)


def test_a_word_is_encoded_by_a_product():
    generator = [[1, 0, 1], [0, 1, 1]]
    assert pge.mul([1, 1], generator, 2).tolist() == [1, 1, 0]
    assert pge.mul([1, 1], pge.Matrix(generator, 2), add=[1, 0, 0]).tolist() == [0, 1, 0]
    assert pge.mul([1, 2], [3, 4], 7).tolist() == [4]


def test_an_order_may_be_written_as_a_field_is_named():
    orders = [pge.Field(text).order for text in ["GF(9)", "2^16+1", "GF(2^61 - 1)"]]
    assert orders == [9, 65537, 2**61 - 1]


def test_a_polynomial_may_be_written_out_or_be_a_number():
    aes = pge.Field.from_polynomial(2, [1, 1, 0, 1, 1, 0, 0, 0, 1])
    for polynomial in ("x^8+x^4+x^3+x+1", "0x11B", 0x11B, np.int16(283)):
        assert pge.Field(256, polynomial=polynomial) == aes
    for polynomial, words in [(0x101, "reducible"), ("x^2+x+1", "degree 8"), (-283, "degree 8")]:
        with pytest.raises(pge.ArgumentError, match=words):
            pge.Field(256, polynomial)
    with pytest.raises(TypeError, match="from_polynomial"):
        pge.Field(4, [1, 1, 1])


def test_a_file_and_its_polynomial(tmp_path):
    a, table, market = pge.Matrix([[2, 27]], pge.Field(256, 0x11B)), tmp_path / "a", tmp_path / "b"
    table.write_text("0x02 0x1B\n")
    assert pge.load(table, 256, polynomial=0x11B) == pge.load(table, a.field) == a
    assert pge.load(table, 256).field == pge.Field(256)
    pge.save(market, a, format="matrix-market")
    assert pge.load(market) == pge.load(market, 256) == a
    for path, q, polynomial in [
        (market, pge.Field(256), None),
        (market, 256, 0x11D),
        (table, None, 0x11B),
        (table, pge.Field(256), 0x11B),
    ]:
        with pytest.raises(pge.ArgumentError):
            pge.load(path, q, polynomial=polynomial)


def test_files_of_numpy_scipy_and_ldpc_codes(tmp_path):
    a = pge.Matrix.random(5, 9, 2, seed=1)
    for ending in ("npy", "npz", "alist"):
        pge.save(tmp_path / f"a.{ending}", a)
        assert pge.load(tmp_path / f"a.{ending}", 2) == a
    assert np.load(tmp_path / "a.npy").tolist() == a.tolist()
    assert sparse.load_npz(tmp_path / "a.npz").toarray().tolist() == a.tolist()
    np.save(tmp_path / "b.npy", np.asfortranarray(a.to_numpy(">i2")))
    sparse.save_npz(tmp_path / "b.npz", sparse.csc_array(a.to_numpy()))
    assert pge.load(tmp_path / "b.npy", 2) == pge.load(tmp_path / "b.npz", 2) == a
