# The blocks that an operator is made of.

function block_indices(handle, number, side, count)
    indices = Vector{Int64}(undef, count)
    value = value_of(SIDES, side)
    succeed(midbf_factorization_get_block_indices(handle, number, value, count, indices))
    return indices .+ 1
end

function read_block(K::Transform, number)
    kind, rank, m, n = Ref{Cint}(), Ref{Int64}(), Ref{Int64}(), Ref{Int64}()
    succeed(midbf_factorization_get_block(K.handle, number, kind, rank, m, n))
    i = block_indices(K.handle, number, :rows, m[])
    j = block_indices(K.handle, number, :columns, n[])
    rows, columns = K.operation == :forward ? (i, j) : (j, i)
    return (type = name_of(BLOCK_TYPES, kind[]), rank = rank[], rows = rows, columns = columns)
end

"""
Iterates over the blocks whose sum `K` is. Each is a named tuple with a `type` (`:butterfly`,
`:low_rank`, `:dense` or `:patch`), a `rank`, and its `rows` and `columns` in rising order.
"""
function blocks(K::Transform)
    count = receive(Int64, midbf_factorization_get_block_count, K.handle)
    return (read_block(K, number) for number in 0:(count - 1))
end

"How many blocks there are of each type, as a named tuple."
function block_counts(K::Transform)
    counts = map(BLOCK_TYPES) do name
        value = value_of(BLOCK_TYPES, name)
        receive(Int64, midbf_factorization_get_block_count_by_type, K.handle, value)
    end
    return NamedTuple{BLOCK_TYPES}(counts)
end
