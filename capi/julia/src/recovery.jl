# Recovery by itself. A side is `:rows` or `:columns`.

"`Plan(x, xi; options...)` holds the paths that serve `recover` for any kernel on those points."
struct Plan
    handle::Handle
    shape::Tuple{Int,Int}
end

function Plan(x::AbstractArray, xi::AbstractArray; options...)
    wrap = handle -> Plan(handle, (point_count(x), point_count(xi)))
    points = (create_points(x), create_points(xi))
    create, destroy = midbf_recovery_plan_create, midbf_recovery_plan_destroy
    return build(wrap, create, destroy, points, Callbacks(); options...)
end

"One side's points in breadth-first order, and each point's parent. The root's is 0."
function path(plan::Plan, side::Symbol)
    value = value_of(SIDES, side)
    count = plan.shape[value + 1]
    order, parents = zeros(Int64, count), zeros(Int64, count)
    succeed(midbf_recovery_plan_get_path(plan.handle, value, count, order, parents))
    return order .+ 1, parents .+ 1
end

"""
`K[i, j] = s[i] t[j] sum(p[:, i] .* q[:, j]) cispi(2 sum(u[:, i] .* v[:, j]))`, without the term
in p and q if their rank is 0. `K[rows, columns]` gives a block, and `factorize(K)` an operator.
"""
struct RecoveredKernel
    handle::Handle
    shape::Tuple{Int,Int}
end

"Recovers a low-rank phase and amplitude. It takes the arguments of `factorize`, and a `plan`."
function recover(x::AbstractArray, xi::AbstractArray; plan = nothing, keywords...)
    callbacks = Callbacks()
    kernel, options = create_kernel(x, xi, callbacks; keywords...)
    wrap = handle -> RecoveredKernel(handle, (point_count(x), point_count(xi)))
    inputs = (kernel, plan === nothing ? C_NULL : plan.handle)
    return build(wrap, midbf_recover, midbf_kernel_destroy, inputs, callbacks; options...)
end

factorize(K::RecoveredKernel; options...) = factorize(K.handle, Callbacks(); options...)

error_estimate(K::RecoveredKernel) = receive(Float64, midbf_kernel_get_error_estimate, K.handle)

function Base.getindex(K::RecoveredKernel, rows::AbstractVector, columns::AbstractVector)
    m, n = length(rows), length(columns)
    block = zeros(ComplexF64, m, n)
    succeed(midbf_kernel_evaluate(K.handle, m, zero_based(rows), n, zero_based(columns), block))
    return block
end

function per_point(getter, T, K::RecoveredKernel, side, rank...)
    value = value_of(SIDES, side)
    count = K.shape[value + 1]
    result = zeros(T, rank..., count)
    succeed(getter(K.handle, value, rank..., count, result))
    return result
end

ranks(K::RecoveredKernel) = receive_pair(midbf_kernel_get_ranks, K.handle)

"u or v."
phase_factors(K::RecoveredKernel, side) =
    per_point(midbf_kernel_get_phase_factors, Float64, K, side, ranks(K)[1])

"p or q."
amplitude_factors(K::RecoveredKernel, side) =
    per_point(midbf_kernel_get_amplitude_factors, ComplexF64, K, side, ranks(K)[2])

"s or t."
scales(K::RecoveredKernel, side) = per_point(midbf_kernel_get_scales, ComplexF64, K, side)

"For each point, the number (from 1) of the piece in which the phase is smooth."
pieces(K::RecoveredKernel, side) = per_point(midbf_kernel_get_pieces, Int64, K, side) .+ 1
