# Julia functions behind C callbacks. They run only on the calling thread, because a callback from
# a foreign thread can deadlock.

mutable struct Closure
    f::Any
    errors::Vector{Any}
end

# The closures of one call into the library, and what they threw.
struct Callbacks
    closures::Vector{Closure}
    errors::Vector{Any}
end

Callbacks() = Callbacks(Closure[], Any[])

# Returns the C context for `f`, which gets the callback's other arguments.
function context_for(f, callbacks::Callbacks)
    push!(callbacks.closures, Closure(f, callbacks.errors))
    return pointer_from_objref(callbacks.closures[end])
end

function run_closure(context, arguments...)::Cint
    closure = unsafe_pointer_to_objref(context)::Closure
    try
        reenable_sigint(() -> closure.f(arguments...))
        return CALLBACK_OK
    catch exception
        push!(closure.errors, exception)
        return 0
    end
end

# Both callbacks of a black box share a context, so the closure is told which one was called.
run_forward(context, count, input, output) = run_closure(context, true, count, input, output)
run_backward(context, count, input, output) = run_closure(context, false, count, input, output)

phase_callback() =
    @cfunction(run_closure, Cint, (Ptr{Cvoid}, Int64, Ptr{Int64}, Int64, Ptr{Int64}, Ptr{Float64}))
entry_callback() = @cfunction(run_closure, Cint,
    (Ptr{Cvoid}, Int64, Ptr{Int64}, Int64, Ptr{Int64}, Ptr{ComplexF64}))
matvec_callback() =
    @cfunction(run_forward, Cint, (Ptr{Cvoid}, Int64, Ptr{ComplexF64}, Ptr{ComplexF64}))
backward_matvec_callback() =
    @cfunction(run_backward, Cint, (Ptr{Cvoid}, Int64, Ptr{ComplexF64}, Ptr{ComplexF64}))
lines_callback() =
    @cfunction(run_closure, Cint, (Ptr{Cvoid}, Cint, Int64, Ptr{Int64}, Ptr{Float64}))
progress_callback() = @cfunction(run_closure, Cint, (Ptr{Cvoid}, Cint, Float64))
monitor_callback() = @cfunction(run_closure, Cint, (Ptr{Cvoid}, Ptr{Cvoid}))

# Runs `call`. Ctrl-C is held back until a callback can catch it, and the task stays on its thread
# even if a callback yields.
function with_callbacks(call, callbacks::Callbacks)
    task = current_task()
    sticky = task.sticky
    task.sticky = true
    try
        return GC.@preserve callbacks disable_sigint(call)
    finally
        task.sticky = sticky
    end
end
