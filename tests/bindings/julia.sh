source "$(dirname "$0")/../install/common.sh"
command -v julia >/dev/null || exit 77
use_prefix
cp -r "$MIDBF_SOURCE/capi/julia" MIDBF

julia --project=MIDBF -e 'using Pkg; Pkg.offline(); Pkg.instantiate()'
julia --project=MIDBF MIDBF/test/runtests.jl
julia --project=MIDBF "$examples/minimal.jl"
