source "$(dirname "$0")/../install/common.sh"
# Debian 12 has no Julia.
PATH=$PATH:$work/julia/bin
if ! command -v julia >/dev/null; then
  command -v micromamba >/dev/null || exit 77
  micromamba create --quiet --yes --prefix "$work/julia" --override-channels -c conda-forge julia ||
    { echo "SKIPPED: Julia could not be installed."; exit 77; }
fi
use_prefix
cp -r "$MIDBF_SOURCE/capi/julia" MIDBF
# The empty entry stands for Julia's own depots, which hold the compiled standard library.
export JULIA_DEPOT_PATH=$scratch/depot:

# An old Julia brings a libstdc++ that is too old for the library.
if julia -e 'exit(VERSION < v"1.9" ? 0 : 1)'; then
  LD_PRELOAD=$("$CXX" -print-file-name=libstdc++.so.6)
  export LD_PRELOAD
fi
julia -O0 --project=MIDBF MIDBF/test/runtests.jl
julia -O0 --project=MIDBF "$examples/minimal.jl"
