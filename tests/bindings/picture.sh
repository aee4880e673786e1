# usage: picture.sh EXAMPLE. The example checks its own numbers.
source "$(dirname "$0")/../install/common.sh"

MPLBACKEND=agg "$environment/bin/python" "$examples/$1.py"
[[ -s $1.png ]] || fail "no picture was drawn"
