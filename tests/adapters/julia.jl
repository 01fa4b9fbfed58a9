# examples/Pge.jl against Julia's own integers.
include("../../examples/Pge.jl")

using .Pge, LinearAlgebra, Random, Test

status_of(f) = try
    f()
    0
catch error
    error.status
end

@testset "Pge.jl" begin
    random = Xoshiro(1)

    @testset "GF($p), $rows x $cols" for p in (2, 251, 2^61 - 1), (rows, cols) in ((0, 3), (3, 0), (9, 9), (20, 65))
        a = rand(random, Int64, rows, cols)
        x = rand(random, Int64, cols, 2)
        A = FieldMatrix(a, p)
        B = A * FieldMatrix(x, p)
        N = nullspace(A)
        @test Matrix(A) == mod.(a, p)
        @test Matrix(B) == mod.(big.(a) * x, p)
        @test Matrix(A * (A \ B)) == Matrix(B)
        @test size(N) == (cols, cols - rank(A)) && rank(N) == size(N)[2]
        @test iszero(mod.(big.(a) * Matrix(N), p))
        if rows == cols
            @test det(A) == mod(det(big.(a)), p)
            @test det(A) == 0 || mod.(big.(a) * Matrix(inv(A)), p) == I
        end
    end

    @testset "element numbers" begin
        x = FieldMatrix(fill(0x02, 1, 1), 4)
        @test Matrix(x * x) == fill(3, 1, 1)
        @test_throws PgeError FieldMatrix(fill(0x04, 1, 1), 4)
    end

    @testset "errors" begin
        A = FieldMatrix([1 2; 2 4], 7)
        @test status_of(() -> inv(A)) == Pge.ERROR_SINGULAR
        @test status_of(() -> A \ FieldMatrix([1 0; 0 1], 7)) == Pge.ERROR_NO_SOLUTION
        @test status_of(() -> FieldMatrix([1 2], 6)) == Pge.ERROR_NOT_A_FIELD
        @test_throws PgeError A * FieldMatrix([1 2; 3 4], 5)
        @test_throws InexactError FieldMatrix([1 2], -7)
    end

    @testset "finalizers" begin
        A = FieldMatrix([1 2; 3 4], 7)
        finalize(A)
        @test_throws PgeError rank(A)

        # Together these would take 4 GB.
        entries = ones(Int64, 1000, 1000)
        before = Sys.maxrss()
        for turn in 1:500
            FieldMatrix(entries, 2^61 - 1)
            turn % 10 == 0 && GC.gc(false)
        end
        @test Sys.maxrss() - before < 10^9
    end
end
