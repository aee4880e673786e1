# The keyword options, and the calls that take them.

const CHOICES = (check = CHECKS, method = METHODS, precision = PRECISIONS, unwrapping = UNWRAPPINGS,
    sampling = SAMPLINGS)

const SETTERS = (
    tol = midbf_options_set_tolerance,
    threads = midbf_options_set_threads,
    seed = midbf_options_set_seed,
    max_memory = midbf_options_set_memory_limit,
    keep_inexact = midbf_options_set_keep_inexact,
    batch = midbf_options_set_batch,
    applies = midbf_options_set_applies,
    check = midbf_options_set_check,
    method = midbf_options_set_method,
    precision = midbf_options_set_precision,
    unwrapping = midbf_options_set_unwrapping,
    jump_threshold = midbf_options_set_jump_threshold,
    phase_rank = midbf_options_set_phase_rank,
    phase_oversampling = midbf_options_set_phase_oversampling,
    basis_oversampling = midbf_options_set_basis_oversampling,
    sampling = midbf_options_set_sampling,
    leaf_size = midbf_options_set_leaf_size,
)

# A real `eltype` does not imply `real`, which would drop the imaginary part without a word.
function is_single(eltype, real)
    real isa Bool || throw(ArgumentError("real is $(repr(real)), but must be true or false"))
    double, single = real ? (Float64, Float32) : (ComplexF64, ComplexF32)
    eltype in (nothing, double, single) && return eltype === single
    throw(ArgumentError("eltype is $(repr(eltype)), but must be $double or $single with real = " *
                        "$real; the operator is Re K, of a real type, only with real = true"))
end

function create_options(; basis_rank = 0, adaptive_rank = true, real = false, eltype = nothing,
        others...)
    options = create(midbf_options_create, midbf_options_destroy)
    succeed(midbf_options_set_basis_rank(options, basis_rank, adaptive_rank))
    succeed(midbf_options_set_single(options, is_single(eltype, real)))
    succeed(midbf_options_set_real(options, real))
    for (name, value) in others
        haskey(SETTERS, name) || throw(ArgumentError("unknown keyword $name"))
        number = haskey(CHOICES, name) ? value_of(CHOICES[name], value, name) : value
        succeed(SETTERS[name](options, number))
    end
    return options
end

# The function that hears of progress. Even a silent one is needed, to notice Ctrl-C.
reporter(progress) = progress
reporter(::Nothing) = reporter(false)

function reporter(shown::Bool)
    last = Ref(:none)
    return function (stage, done)
        shown && stage != last[] && print(stderr, "midbf: $stage\n")
        last[] = stage
    end
end

function read_progress(lent)
    stage, fraction = Ref{Cint}(), Ref{Float64}()
    succeed(midbf_progress_get_stage(lent, stage, fraction))
    overall = receive(Float64, midbf_progress_get_overall, lent)
    forecast = receive(Float64, midbf_progress_get_forecast, lent)
    return (stage = name_of(STAGES, stage[]), fraction = fraction[], overall = overall,
        forecast = forecast)
end

function listen(options, callbacks, report, ::Nothing)
    context = context_for((stage, done) -> report(name_of(STAGES, stage), done), callbacks)
    succeed(midbf_options_set_progress(options, progress_callback(), context))
end

function listen(options, callbacks, report, monitor)
    context = context_for(callbacks) do lent
        now = read_progress(lent)
        report(now.stage, now.fraction)
        monitor(now)
    end
    succeed(midbf_options_set_monitor(options, monitor_callback(), context))
end

# Calls `f(inputs..., options, &handle)`, which may take long, and returns `wrap(handle)`.
function build(wrap, f, destroy, inputs, callbacks; progress = false, monitor = nothing, others...)
    options = create_options(; others...)
    listen(options, callbacks, reporter(progress), monitor)
    place = Ref{Ptr{Cvoid}}(C_NULL)
    status = with_callbacks(() -> f(inputs..., options, place), callbacks)
    result = place[] == C_NULL ? nothing : wrap(Handle(place[], destroy))
    isempty(callbacks.errors) || throw(callbacks.errors[1])
    status == 0 || throw(failure(status, result))
    return result
end
