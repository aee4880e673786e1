# The arrays of a product: the types that C reads, and vectors that are flat or images on a grid.

const ELEMENTS = NamedTuple{TYPES}((ComplexF64, ComplexF32, Float64, Float32))
const Element = Union{ELEMENTS...}

type_code(values) = findfirst(==(eltype(values)), Tuple(ELEMENTS)) - 1

# The type in which an operator of type `T` reads elements of type `S`.
read_as(::Type{T}, ::Type{S}) where {T,S} = S <: Element ? S : S <: Real ? real(T) : complex(T)

# Written so that the compiler knows the answer wherever the types settle it.
is_flat(values, grid) = ndims(values) <= 2 && (length(grid) == 1 || size(values, 1) == prod(grid))

# What is left of an array's size after the axes of one vector: nothing, or the number of vectors.
batch(values, one_vector) = ndims(values) > length(one_vector) ? (size(values, ndims(values)),) : ()

# The size that one vector has in `values`.
function vector_size(name, values, grid)
    one_vector = is_flat(values, grid) ? (prod(grid),) : grid
    size(values) == (one_vector..., batch(values, one_vector)...) && return one_vector
    wanted = join(unique([grid, (prod(grid),)]), " or ")
    throw(DimensionMismatch("$name has size $(size(values)), but must have $wanted, " *
                            "with one more axis at the end for several vectors"))
end

vector_count(values, one_vector) = size(values, length(one_vector) + 1)

# The step from one vector to the next.
spacing(values, one_vector) =
    vector_count(values, one_vector) > 1 ? stride(values, ndims(values)) : prod(one_vector)

# Whether C can use the array where it lies.
lies_well(values, one_vector) = false

function lies_well(values::StridedArray{<:Element}, one_vector)
    step = 1
    for (axis, len) in enumerate(one_vector)
        stride(values, axis) == step || return false
        step *= len
    end
    return spacing(values, one_vector) >= step
end
