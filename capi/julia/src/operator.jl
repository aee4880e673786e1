# Factorizations as linear operators.

"""
A factorized kernel with elements of type `T`, on points with `M` and `N` axes. It supports `*`,
`mul!`, `adjoint`, `transpose` and `size`, and tasks may share it. A finalizer frees it; `close`
does so at once, and must not overlap a product.

`K * f` promotes the two element types. An image gives an image, and a flat vector a flat one;
`mul!` takes either on each side. Several go along one more axis at the end. Arrays of `Float32`,
`Float64` and their complex types are not copied where each vector is contiguous.
"""
struct Transform{T,M,N}
    handle::Handle
    shape::Tuple{Int,Int}
    grids::Tuple{Dims{M},Dims{N}}
    operation::Symbol
end

# It stays concrete, so that a program's `Vector{Operator}` still matches `[K]`.
"The [`Transform`](@ref) that is neither real nor single, on points that are not given as grids."
const Operator = Transform{ComplexF64,1,1}

Transform(T, handle, shape, grids, operation) =
    Transform{T,map(length, grids)...}(handle, shape, grids, operation)

function read_grid(handle, side)
    axes, shape = Ref{Int64}(), zeros(Int64, MAX_AXES)
    succeed(midbf_factorization_get_grid(handle, value_of(SIDES, side), axes, shape))
    return Dims(Tuple(shape[axes[]:-1:1]))  # C's last axis runs fastest
end

function Transform(handle::Handle)
    T = ELEMENTS[receive(Cint, midbf_factorization_get_type, handle) + 1]
    shape = receive_pair(midbf_factorization_get_shape, handle)
    return Transform(T, handle, shape, map(side -> read_grid(handle, side), SIDES), :forward)
end

"""
    factorize(x, xi; phase, tol = 1e-6, ...) -> Transform

Points are a vector, or a matrix with one point in each column. Data such as a height may follow
the position, up to 16 coordinates. An array of size `(d, n1, n2, ...)` is a grid in index space,
which is quicker to factorize and goes with images of size `(n1, n2, ...)`. One keyword describes K:

- `phase = (x, xi) -> turns`, for one pair of points;
- `entries = (i, j) -> K[i, j]`;
- `matvec = f -> K * f` with `rmatvec = g -> K' * g`;
- `phase_factors = (u, v)`, where `Phi = transpose(u) * v`;
- `phase_lines = (i -> Phi[i, :], j -> Phi[:, j])`;
- `phase_samples = (rows, Phi[rows, :], columns, Phi[:, columns])`.

`amplitude` is a function like `phase`, `phase_unit` is `:turns` or `:radians`, and `coincident` is
the entry where x and xi are the same point. With `real = true` the operator is Re K.
`eltype = ComplexF32`, or `Float32` with `real`, allows results in single precision.

`progress = (stage, fraction) -> ...` stops the build by throwing; `progress = true` names each
stage on standard error. `monitor = now -> ...` gets a named tuple with `stage` and `fraction`, the
`overall` fraction of the build, and the `forecast` of its cost in direct sums. The other options
are named as in docs/languages.md, with symbols for choices.
"""
function factorize(x::AbstractArray, xi::AbstractArray; keywords...)
    callbacks = Callbacks()
    kernel, options = create_kernel(x, xi, callbacks; keywords...)
    return factorize(kernel, callbacks; options...)
end

factorize(kernel::Handle, callbacks::Callbacks; options...) =
    build(Transform, midbf_factorize, midbf_factorization_destroy, (kernel,), callbacks; options...)

function flip(K::Transform, operation)
    K.operation in (:forward, operation) ||
        throw(ArgumentError("the conjugate is not available; use conj(K * conj(f))"))
    flipped = K.operation == :forward ? operation : :forward
    return Transform(eltype(K), K.handle, reverse(K.shape), reverse(K.grids), flipped)
end

Base.adjoint(K::Transform) = flip(K, :adjoint)
Base.transpose(K::Transform) = flip(K, :transpose)
Base.size(K::Transform) = K.shape
Base.size(K::Transform, axis::Integer) = axis <= 2 ? K.shape[axis] : 1
Base.eltype(::Type{<:Transform{T}}) where {T} = T
Base.close(K::Transform) = finalize(K.handle)
Base.show(io::IO, K::Transform) =
    print(io, K.shape[1], " x ", K.shape[2], " ", K isa Operator ? "MIDBF.Operator" : typeof(K))

"The size of an image on the `:rows` or the `:columns`: `(n1, n2)` for points `(d, n1, n2)`."
grid(K::Transform, side::Symbol) = K.grids[value_of(SIDES, side, :side) + 1]

"The measured relative error."
error_estimate(K::Transform) = receive(Float64, midbf_factorization_get_error_estimate, K.handle)

"The check that measured it: `:complete` or `:sampled`."
check(K::Transform) = name_of(CHECKS, receive(Cint, midbf_factorization_get_check, K.handle))

"The method chosen, as a symbol."
method(K::Transform) = name_of(METHODS, receive(Cint, midbf_factorization_get_method, K.handle))

"A size or a count, such as `:bytes`."
statistic(K::Transform, name::Symbol) =
    receive(Int64, midbf_factorization_get_statistic, K.handle, value_of(STATISTICS, name))

"The wall time of a stage of the build, such as `:recovery`."
seconds(K::Transform, stage::Symbol) =
    receive(Float64, midbf_factorization_get_seconds, K.handle, value_of(STAGES, stage))

function unflipped(K::Transform)
    K.operation == :forward || throw(ArgumentError("save the operator, not its $(K.operation)"))
    return K.handle
end

"Writes the operator to a path, which is replaced atomically, or to a stream."
save(path::AbstractString, K::Transform) = succeed(midbf_factorization_save(unflipped(K), path))

function save(io::IO, K::Transform)
    bytes = Vector{UInt8}(undef, receive(Int64, midbf_factorization_get_saved_size, unflipped(K)))
    succeed(midbf_factorization_save_buffer(K.handle, bytes, length(bytes)))
    write(io, bytes)
    return nothing
end

"Reads an operator from a path or the rest of a stream. It takes `threads` and `max_memory`."
load(path::AbstractString; options...) = load_with(midbf_factorization_load, path; options...)

function load(io::IO; options...)
    bytes = read(io)
    return load_with(midbf_factorization_load_buffer, bytes, length(bytes); options...)
end

load_with(f, source...; options...) =
    Transform(create(f, midbf_factorization_destroy, source..., create_options(; options...)))
