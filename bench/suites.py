"""What is measured: the rows of each suite, and their peers."""

from dataclasses import dataclass, replace

MEATAXE64 = "Meataxe64"
M4RI = "M4RI"
M4RIE = "M4RIE"
FFLAS = "FFLAS-FFPACK"
FLINT = "FLINT"
PEERS = (MEATAXE64, M4RI, M4RIE, FFLAS, FLINT)


@dataclass(frozen=True)
class Field:
    characteristic: int
    degree: int = 1

    @property
    def order(self) -> int:
        return int(self.characteristic**self.degree)

    @property
    def name(self) -> str:
        """The order as tables print it: 9, 11^3 or 2^31-1."""
        if self.degree > 1 and self.order > 256:
            return f"{self.characteristic}^{self.degree}"
        if self.order > 65536 and (self.order + 1).bit_count() == 1:
            return f"2^{self.order.bit_length()}-1"
        return str(self.order)

    def is_called(self, name: str) -> bool:
        return name in (self.name, str(self.order), f"{self.characteristic}^{self.degree}")


@dataclass(frozen=True)
class Case:
    """One row: a random invertible matrix, eliminated with transformation."""

    field: Field
    size: int
    peers: tuple[str, ...]
    distant_peers: tuple[str, ...] = ()
    """Peers over ten times as slow as the first, which run only on request or in its stead."""
    with_conversion: bool = False
    avx2_only: bool = False
    command_against: tuple[str, ...] = (MEATAXE64,)
    """The peers that the whole process `pge echelonize` is compared with."""


GF2 = Field(2)
MERSENNE_31 = Field(2**31 - 1)
MERSENNE_61 = Field(2**61 - 1)

# Each row starts with the peer that is usually the fastest. A peer that would take minutes
# is left out: FLINT above n = 4096 and over extension fields, and M4RIE over GF(2^16).
MAIN = (
    Case(GF2, 32768, (MEATAXE64, M4RI), command_against=(MEATAXE64, M4RI)),
    Case(Field(3), 16384, (MEATAXE64,), distant_peers=(FFLAS,)),
    Case(Field(2, 2), 16384, (MEATAXE64, M4RIE)),
    Case(Field(5), 8192, (MEATAXE64, FFLAS)),
    Case(Field(7), 8192, (MEATAXE64, FFLAS)),
    Case(Field(3, 2), 8192, (MEATAXE64,)),
    Case(Field(193), 4096, (FFLAS, MEATAXE64), distant_peers=(FLINT,)),
    Case(Field(2, 8), 8192, (MEATAXE64, M4RIE)),
    Case(Field(11, 3), 4096, (MEATAXE64,)),
    Case(Field(37, 3), 2048, (MEATAXE64,)),
    Case(Field(65521), 4096, (FFLAS,), distant_peers=(MEATAXE64, FLINT)),
    Case(Field(2, 16), 4096, (MEATAXE64,)),
    Case(MERSENNE_31, 2048, (FFLAS, MEATAXE64, FLINT)),
    Case(MERSENNE_61, 2048, (FLINT, MEATAXE64)),
)

SMALL = tuple(
    Case(field, size, peers, with_conversion=True)
    for field, peers in (
        (GF2, (M4RI,)),
        (Field(251), (FFLAS, FLINT)),
        (Field(65521), (FFLAS, FLINT)),
    )
    for size in (16, 64, 256, 1024)
)

AVX2 = tuple(replace(case, avx2_only=True) for case in MAIN)

SPEED_SUITES = {"main": MAIN, "small": SMALL, "avx2": AVX2}

CHARPOLY = ((GF2, 16384), (Field(3), 8192), (Field(3, 2), 4096), (Field(251), 4096))
CHARPOLY_SHRINK = 16
"""Each row is also run at its size divided by this."""

MEMORY_SIZE = 65536

DISK_SIZE = 65536
DISK_BUDGET = 128 << 20
DISK_THREADS = 2
"""The threads of the command, and the one-thread workers of the cluster."""
