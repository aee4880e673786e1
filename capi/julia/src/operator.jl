# Factorizations as linear operators.

"""
A factorized kernel. It supports `*`, `mul!`, `adjoint`, `transpose` and `size`, and tasks may share
it. A finalizer frees it; `close` does so at once, and must not overlap a product.
"""
struct Operator
    handle::Handle
    shape::Tuple{Int,Int}
    operation::Symbol
end

Operator(handle::Handle) =
    Operator(handle, receive_pair(midbf_factorization_get_shape, handle), :forward)

"""
    factorize(x, xi; phase, tol = 1e-6, ...) -> Operator

Points are a vector, or a matrix with one point in each column. An array of size
`(d, n1, n2, ...)` is a grid in index space, which is quicker to factorize; an image of size
`(n1, n2, ...)` goes with it as `vec(image)`. One keyword describes K:

- `phase = (x, xi) -> turns`, for one pair of points;
- `entries = (i, j) -> K[i, j]`;
- `matvec = f -> K * f` with `rmatvec = g -> K' * g`;
- `phase_factors = (u, v)`, where `Phi = transpose(u) * v`;
- `phase_lines = (i -> Phi[i, :], j -> Phi[:, j])`;
- `phase_samples = (rows, Phi[rows, :], columns, Phi[:, columns])`.

`amplitude` is a function like `phase`, and `progress = (stage, fraction) -> ...` stops the build by
throwing; `progress = true` names each stage on standard error. `monitor = now -> ...` gets a named
tuple with `stage` and `fraction`, the `overall` fraction of the build, and the `forecast` of its
cost in direct sums. The other options are named as in docs/languages.md, with symbols for choices.
"""
function factorize(x::AbstractArray, xi::AbstractArray; keywords...)
    callbacks = Callbacks()
    kernel, options = create_kernel(x, xi, callbacks; keywords...)
    return factorize(kernel, callbacks; options...)
end

factorize(kernel::Handle, callbacks::Callbacks; options...) =
    build(Operator, midbf_factorize, midbf_factorization_destroy, (kernel,), callbacks; options...)

function flip(K::Operator, operation)
    K.operation in (:forward, operation) ||
        throw(ArgumentError("the conjugate is not available; use conj(K * conj(f))"))
    return Operator(K.handle, reverse(K.shape), K.operation == :forward ? operation : :forward)
end

Base.adjoint(K::Operator) = flip(K, :adjoint)
Base.transpose(K::Operator) = flip(K, :transpose)
Base.size(K::Operator) = K.shape
Base.size(K::Operator, axis::Integer) = axis <= 2 ? K.shape[axis] : 1
Base.eltype(::Type{Operator}) = ComplexF64
Base.close(K::Operator) = finalize(K.handle)
Base.show(io::IO, K::Operator) = print(io, K.shape[1], " x ", K.shape[2], " MIDBF.Operator")

dense(values) = convert(Array{ComplexF64}, values)

function apply!(c_apply, handle, g, K::Operator, f)
    m, n = K.shape
    shaped("the input", f, (n, Base.tail(size(f))...))
    shaped("the output", g, (m, Base.tail(size(f))...))
    result = g isa Array{ComplexF64} ? g : Array{ComplexF64}(undef, size(g))
    succeed(c_apply(handle, value_of(OPERATIONS, K.operation), size(f, 2), dense(f), n, result, m))
    return result === g ? g : copyto!(g, result)
end

LinearAlgebra.mul!(g::AbstractVecOrMat, K::Operator, f::AbstractVecOrMat) =
    apply!(midbf_factorization_apply, K.handle, g, K, f)

Base.:*(K::Operator, f::AbstractVecOrMat) =
    LinearAlgebra.mul!(Array{ComplexF64}(undef, K.shape[1], Base.tail(size(f))...), K, f)

"`Workspace(K; batch, threads)` holds the memory for `mul!(g, workspace, f)`, for one task."
struct Workspace
    handle::Handle
    operator::Operator
end

Workspace(K::Operator; batch = 1, threads = 0) =
    Workspace(create(midbf_workspace_create, midbf_workspace_destroy, K.handle, batch, threads), K)

LinearAlgebra.mul!(g::AbstractVecOrMat, w::Workspace, f::AbstractVecOrMat) =
    apply!(midbf_workspace_apply, w.handle, g, w.operator, f)

"The measured relative error."
error_estimate(K::Operator) = receive(Float64, midbf_factorization_get_error_estimate, K.handle)

"The check that measured it: `:complete` or `:sampled`."
check(K::Operator) = name_of(CHECKS, receive(Cint, midbf_factorization_get_check, K.handle))

"The method chosen, as a symbol."
method(K::Operator) = name_of(METHODS, receive(Cint, midbf_factorization_get_method, K.handle))

"A size or a count, such as `:bytes`."
statistic(K::Operator, name::Symbol) =
    receive(Int64, midbf_factorization_get_statistic, K.handle, value_of(STATISTICS, name))

"The wall time of a stage of the build, such as `:recovery`."
seconds(K::Operator, stage::Symbol) =
    receive(Float64, midbf_factorization_get_seconds, K.handle, value_of(STAGES, stage))

function unflipped(K::Operator)
    K.operation == :forward || throw(ArgumentError("save the operator, not its $(K.operation)"))
    return K.handle
end

"Writes the operator to a path, which is replaced atomically, or to a stream."
save(path::AbstractString, K::Operator) = succeed(midbf_factorization_save(unflipped(K), path))

function save(io::IO, K::Operator)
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
    Operator(create(f, midbf_factorization_destroy, source..., create_options(; options...)))
