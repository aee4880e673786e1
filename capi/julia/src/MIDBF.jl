"""
Fast oscillatory transforms: `g = K f` with `K(x, xi) = a(x, xi) exp(2 pi i Phi(x, xi))`.

Phases are in turns by default. Start with [`MIDBF.factorize`](@ref). The system's loader must be
able to find libmidbf.so.0.
"""
module MIDBF

import LinearAlgebra

const libmidbf = Sys.isapple() ? "libmidbf.0.dylib" : "libmidbf.so.0"

include("abi.jl")
include("handles.jl")
include("callbacks.jl")
include("arrays.jl")
include("options.jl")
include("kernels.jl")
include("operator.jl")
include("products.jl")
include("blocks.jl")
include("recovery.jl")

"The version of the C library in use."
version() = VersionNumber(unsafe_string(midbf_version()))

"The instruction set that the library uses on this machine."
instruction_set() = unsafe_string(midbf_instruction_set())

end
