"""
pge from Julia, by `ccall`: an example to copy and extend.

Julia stores a matrix by columns and pge takes rows, so a `FieldMatrix` holds the transpose.
"""
module Pge

import LinearAlgebra: det, nullspace, rank

export FieldMatrix, PgeError

const libpge = get(ENV, "PGE_LIBRARY", "libpge")

# From pge.h.
const LAYOUT_U64 = 8
const LAYOUT_I64 = 9
const ERROR_NOT_A_FIELD = 2
const ERROR_NO_SOLUTION = 10
const ERROR_SINGULAR = 11

const Handle = Ptr{Cvoid}

struct PgeError <: Exception
    status::Int32
    message::String
end

Base.showerror(io::IO, error::PgeError) = print(io, "pge: ", error.message)

# The message belongs to the thread, so nothing that lets the task move may come between the call and this.
function check(status::Int32)
    status == 0 || throw(PgeError(status, unsafe_string(@ccall libpge.pge_last_error()::Cstring)))
    return nothing
end

"The value that `call` writes to its last argument."
function output(call, ::Type{T}) where {T}
    out = Ref{T}()
    check(call(out))
    return out[]
end

"A matrix over a field of fewer than 2^64 elements. The garbage collector frees it, or `finalize` does at once."
mutable struct FieldMatrix
    handle::Handle

    FieldMatrix(call::Function) = finalizer(free, new(output(call, Handle)))
end

# pge refuses a null handle, so a use after `finalize` is an error and no crash.
function free(A::FieldMatrix)
    @ccall libpge.pge_matrix_free(A.handle::Handle)::Cvoid
    A.handle = C_NULL
end

# With this, `ccall` takes the matrix itself, and keeps it alive during the call.
Base.unsafe_convert(::Type{Handle}, A::FieldMatrix) = A.handle

"""
    FieldMatrix(entries, q)

A matrix over GF(q). Signed entries are reduced modulo the characteristic, and unsigned ones are element numbers.
"""
function FieldMatrix(entries::AbstractMatrix{T}, q::Integer) where {T<:Integer}
    rows, cols = size(entries)
    data = convert(Matrix{T <: Unsigned ? UInt64 : Int64}, entries)
    layout = T <: Unsigned ? LAYOUT_U64 : LAYOUT_I64
    field = output(out -> @ccall(libpge.pge_field_new(q::UInt64, out::Ref{Handle})::Int32), Handle)
    A = try
        FieldMatrix() do out
            @ccall libpge.pge_matrix_new(field::Handle, cols::UInt64, rows::UInt64, out::Ref{Handle})::Int32
        end
    finally
        @ccall libpge.pge_field_free(field::Handle)::Cvoid
    end
    check(@ccall libpge.pge_matrix_set_rows(A::Handle, 0::UInt64, cols::UInt64, layout::UInt32, data::Ptr{Cvoid},
                                            (8 * rows)::Csize_t)::Int32)
    return A
end

function Base.size(A::FieldMatrix)
    rows, cols = Ref{UInt64}(), Ref{UInt64}()
    check(@ccall libpge.pge_matrix_shape(A::Handle, cols::Ref{UInt64}, rows::Ref{UInt64})::Int32)
    return Int(rows[]), Int(cols[])
end

"The element numbers."
function Base.Matrix(A::FieldMatrix)
    rows, cols = size(A)
    data = Matrix{UInt64}(undef, rows, cols)
    check(@ccall libpge.pge_matrix_get_rows(A::Handle, 0::UInt64, cols::UInt64, LAYOUT_U64::UInt32, data::Ptr{Cvoid},
                                            (8 * rows)::Csize_t)::Int32)
    return data
end

# C_NULL stands for the default options.

rank(A::FieldMatrix) = Int(output(UInt64) do out
    @ccall libpge.pge_rank(A::Handle, C_NULL::Handle, out::Ref{UInt64})::Int32
end)

det(A::FieldMatrix) = output(UInt64) do out
    @ccall libpge.pge_determinant(A::Handle, C_NULL::Handle, out::Ref{UInt64})::Int32
end

Base.inv(A::FieldMatrix) = FieldMatrix() do out
    @ccall libpge.pge_inverse(A::Handle, C_NULL::Handle, out::Ref{Handle})::Int32
end

# Between transposes, left and right change places.

nullspace(A::FieldMatrix) = FieldMatrix() do out
    @ccall libpge.pge_left_nullspace(A::Handle, C_NULL::Handle, out::Ref{Handle})::Int32
end

Base.:*(A::FieldMatrix, B::FieldMatrix) = FieldMatrix() do out
    @ccall libpge.pge_mul(B::Handle, A::Handle, C_NULL::Handle, out::Ref{Handle})::Int32
end

Base.:\(A::FieldMatrix, B::FieldMatrix) = FieldMatrix() do out
    @ccall libpge.pge_solve_left(A::Handle, B::Handle, C_NULL::Handle, out::Ref{Handle})::Int32
end

end
