# What the scripts of this folder share.
# shellcheck shell=bash
export INSTA_UPDATE=no CARGO_INCREMENTAL=0 DEBIAN_FRONTEND=noninteractive

step() {
    echo "== $* (at ${SECONDS}s)"
    "$@"
}

# Installs Debian's packages, unless they are there.
install_packages() {
    dpkg -s "$@" >/dev/null 2>&1 && return
    local root=()
    [ "$(id -u)" = 0 ] || root=(sudo)
    "${root[@]}" apt-get update -qq
    "${root[@]}" apt-get install -y -qq -o DPkg::Lock::Timeout=600 --no-install-recommends "$@" >/dev/null
}

# Puts a Rust of some version first on PATH, with the standard library for some targets. It comes from
# conda-forge where there is micromamba, and from rustup otherwise. `name` is its folder in the cache.
use_rust() {
    local name=$1 version=$2 packages=() target
    local folder=${GL_PEERS:-$HOME/.cache/gl-peers}/$name
    shift 2
    if ! [ -e "$folder/bin/cargo" ] && ! command -v micromamba >/dev/null; then
        rustup toolchain install "$version" --profile minimal "${@/#/--target=}"
        export RUSTUP_TOOLCHAIN=$version
        return
    fi
    for target in "$@"; do packages+=("rust-std-$target=$version"); done
    [ -e "$folder/bin/cargo" ] || micromamba create -y -q -p "$folder" -c conda-forge "rust=$version" "${packages[@]}" >/dev/null
    PATH=$folder/bin:$PATH
}

use_cross_rust() {
    use_rust rust-cross 1.96 wasm32-unknown-unknown x86_64-pc-windows-msvc aarch64-apple-darwin
}

# The oldest Rust that the project builds on.
use_oldest_rust() {
    use_rust rust-arm 1.94 aarch64-unknown-linux-gnu
}

# Without the tests, some dependencies would have other features, and most crates would be built again.
build_as_tested() {
    cargo build --quiet --workspace --lib --bins --tests
}
