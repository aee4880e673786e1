source "$(dirname "$0")/../install/common.sh"
use_prefix
mkdir midbf
cp -r "$MIDBF_SOURCE"/capi/rust/{Cargo.*,build.rs,src,tests} midbf
export CARGO_TARGET_DIR=$scratch/target CARGO_PROFILE_DEV_DEBUG=0

(cd midbf && cargo test --offline -- --test-threads=1)

cargo new --offline --vcs none consumer
cd consumer
# What `cargo add --path` wrote for the first release, which must still resolve.
echo 'midbf = { version = "0.1.0", path = "../midbf" }' >>Cargo.toml
cp "$examples/minimal.rs" src/main.rs
cargo run --offline
