# Statuses as exceptions, and the ownership of C handles.

"""
A failure of the library. `status` and `cause` are symbols such as `:tolerance` and `:noise`. With
`keep_inexact = true`, `result` is what the call would have returned.
"""
struct Error <: Exception
    status::Symbol
    message::String
    cause::Symbol
    error_reached::Float64
    result::Any
end

Base.showerror(io::IO, e::Error) = print(io, "MIDBF.Error: ", e.message)

name_of(names, value) = 0 <= value < length(names) ? names[value + 1] : :unknown

function value_of(names, name, argument = "the choice")
    position = findfirst(==(name), names)
    position === nothing &&
        throw(ArgumentError("$argument is $(repr(name)), but must be one of $names"))
    return position - 1
end

function failure(status, result = nothing)
    message = unsafe_string(midbf_last_message())
    cause = name_of(CAUSES, midbf_last_cause())
    return Error(name_of(STATUSES, status), message, cause, midbf_last_error_reached(), result)
end

succeed(status) = status == 0 ? nothing : throw(failure(status))

mutable struct Handle
    pointer::Ptr{Cvoid}

    function Handle(pointer, destroy)
        return finalizer(new(pointer)) do handle
            destroy(handle.pointer)
            handle.pointer = C_NULL
        end
    end
end

# ccall keeps the handle alive for as long as it uses the pointer.
Base.unsafe_convert(::Type{Ptr{Cvoid}}, handle::Handle) = handle.pointer

# Calls a function whose last argument receives a `T`.
function receive(::Type{T}, f, arguments...) where {T}
    value = Ref{T}()
    succeed(f(arguments..., value))
    return value[]
end

function receive_pair(f, handle)
    a, b = Ref{Int64}(), Ref{Int64}()
    succeed(f(handle, a, b))
    return Int(a[]), Int(b[])
end

create(f, destroy, arguments...) = Handle(receive(Ptr{Cvoid}, f, arguments...), destroy)

function shaped(name, values, wanted)
    size(values) == wanted ||
        throw(DimensionMismatch("$name has size $(size(values)), but must have $wanted"))
    return values
end
