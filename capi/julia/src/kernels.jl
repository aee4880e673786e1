# Makes a C kernel from each of the ways to describe K.

as_columns(points::AbstractVector) = Matrix{Float64}(reshape(points, 1, length(points)))
as_columns(points::AbstractArray) =
    Matrix{Float64}(reshape(points, size(points, 1), point_count(points)))

each_point(points::AbstractVector) = Vector{Float64}(points)
each_point(points::AbstractArray) = collect(eachcol(as_columns(points)))

point_count(points::AbstractVector) = length(points)
point_count(points::AbstractArray) = prod(size(points)[2:end])

function create_points(points)
    columns = as_columns(points)
    dimension, count = size(columns)
    make(f, grid...) = create(f, midbf_points_destroy, count, dimension, columns, grid...)
    ndims(points) <= 2 && return make(midbf_points_create)
    shape = Int64[size(points, axis) for axis in ndims(points):-1:2]  # C's last axis runs fastest
    return make(midbf_points_create_grid, length(shape), shape)
end

# The context of a block callback whose element (i, j) is `f(xs[i], xis[j])`.
function block_context(f, xs, xis, callbacks)
    return context_for(callbacks) do m, rows, n, columns, block
        for j in 1:n, i in 1:m
            value = f(xs[unsafe_load(rows, i) + 1], xis[unsafe_load(columns, j) + 1])
            unsafe_store!(block, value, i + (j - 1) * m)
        end
    end
end

function matvec_context(matvec, rmatvec, m, n, callbacks)
    return context_for(callbacks) do forward, count, input, output
        f, inputs, outputs = forward ? (matvec, n, m) : (rmatvec, m, n)
        vectors = unsafe_wrap(Array, input, (inputs, count))
        results = unsafe_wrap(Array, output, (outputs, count))
        name = forward ? "the result of matvec" : "the result of rmatvec"
        for k in 1:count
            results[:, k] = shaped(name, f(vectors[:, k]), (outputs,))
        end
    end
end

function lines_context(functions, m, n, callbacks)
    return context_for(callbacks) do side, count, indices, output
        len = side == 0 ? n : m
        lines = unsafe_wrap(Array, output, (len, count))
        for k in 1:count
            line = functions[side + 1](unsafe_load(indices, k) + 1)
            lines[:, k] = shaped("the result of phase_lines", line, (len,))
        end
    end
end

zero_based(indices) = Int64[index - 1 for index in indices]

# Returns the kernel, and the keywords that do not describe it.
function create_kernel(x, xi, callbacks; phase = nothing, entries = nothing, matvec = nothing,
        rmatvec = nothing, phase_factors = nothing, phase_lines = nothing, phase_samples = nothing,
        amplitude = nothing, phase_unit = nothing, coincident = nothing, options...)
    sources = (phase, entries, matvec, phase_factors, phase_lines, phase_samples)
    if count(!isnothing, sources) != 1 || isnothing(matvec) != isnothing(rmatvec)
        throw(ArgumentError("give exactly one of phase, entries, matvec with rmatvec, " *
                            "phase_factors, phase_lines and phase_samples"))
    end
    m, n = point_count(x), point_count(xi)
    make(f, arguments...) =
        create(f, midbf_kernel_destroy, create_points(x), create_points(xi), arguments...)
    on_points(f) = block_context(f, each_point(x), each_point(xi), callbacks)

    kernel = if phase !== nothing
        make(midbf_kernel_create_phase, phase_callback(), on_points(phase))
    elseif entries !== nothing
        context = block_context(entries, 1:m, 1:n, callbacks)
        make(midbf_kernel_create_entries, entry_callback(), context)
    elseif matvec !== nothing
        make(midbf_kernel_create_matvec, matvec_callback(), backward_matvec_callback(),
            value_of(OPERATIONS, :adjoint), matvec_context(matvec, rmatvec, m, n, callbacks))
    elseif phase_lines !== nothing
        context = lines_context(phase_lines, m, n, callbacks)
        make(midbf_kernel_create_phase_lines, lines_callback(), context)
    elseif phase_samples !== nothing
        rows, across, columns, down = phase_samples
        shaped("the rows of phase_samples", across, (length(rows), n))
        shaped("the columns of phase_samples", down, (m, length(columns)))
        make(midbf_kernel_create_phase_samples, length(rows), zero_based(rows),
            as_columns(permutedims(across)), length(columns), zero_based(columns), as_columns(down))
    else
        u, v = map(as_columns, phase_factors)
        rank = size(u, 1)
        make(midbf_kernel_create_phase_factors, rank, shaped("u", u, (rank, m)),
            shaped("v", v, (rank, n)))
    end
    if amplitude !== nothing
        succeed(midbf_kernel_set_amplitude(kernel, entry_callback(), on_points(amplitude)))
    end
    if phase_unit !== nothing
        succeed(midbf_kernel_set_phase_unit(kernel, value_of(UNITS, phase_unit, :phase_unit)))
    end
    if coincident !== nothing
        coincident isa Number ||
            throw(ArgumentError("coincident is $(repr(coincident)), but must be a number"))
        succeed(midbf_kernel_set_coincident(kernel, Ref{ComplexF64}(coincident)))
    end
    return kernel, options
end
