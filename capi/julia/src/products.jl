# Applying operators.

function apply!(c_apply, handle, g, K::Transform{T}, f) where {T}
    from, to = vector_size("the input", f, K.grids[2]), vector_size("the output", g, K.grids[1])
    count = vector_count(f, from)
    vector_count(g, to) == count || shaped("the output", g, (to..., count))

    S = read_as(T, eltype(f))
    input = lies_well(f, from) && !Base.mightalias(f, g) ? f : Array{S}(f)
    narrowest = S <: Real ? T : complex(T)
    fits = lies_well(g, to) && promote_type(eltype(g), narrowest) == eltype(g)
    output = fits ? g : Array{promote_type(T, S)}(undef, size(g))
    GC.@preserve input output succeed(c_apply(handle, value_of(OPERATIONS, K.operation), count,
        type_code(input), pointer(input), spacing(input, from),
        type_code(output), pointer(output), spacing(output, to)))
    fits && return g
    eltype(g) <: Real && !isreal(output) && throw(ArgumentError("the output is real, but the " *
        "product is not; give a complex output, or a real input to an operator with real = true"))
    return copyto!(g, output)
end

LinearAlgebra.mul!(g::AbstractArray, K::Transform, f::AbstractArray) =
    apply!(midbf_factorization_apply_typed, K.handle, g, K, f)

function Base.:*(K::Transform{T}, f::AbstractArray) where {T}
    to, from = K.grids
    shape = is_flat(f, from) ? (K.shape[1], Base.tail(size(f))...) : (to..., batch(f, from)...)
    return LinearAlgebra.mul!(Array{promote_type(T, read_as(T, eltype(f)))}(undef, shape), K, f)
end

"`Workspace(K; batch, threads)` holds the memory for `mul!(g, workspace, f)`, for one task."
struct Workspace
    handle::Handle
    operator::Transform
end

Workspace(K::Transform; batch = 1, threads = 0) =
    Workspace(create(midbf_workspace_create, midbf_workspace_destroy, K.handle, batch, threads), K)

function LinearAlgebra.mul!(g::AbstractArray, w::Workspace, f::AbstractArray)
    apply!(midbf_workspace_apply_typed, w.handle, g, w.operator, f)
    return g
end
