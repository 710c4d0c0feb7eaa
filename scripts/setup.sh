# shellcheck shell=bash
# Sourced by the scripts that build: moves to the project's root and sees to what the build needs.

CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." || exit 2

have() { command -v "$1" >/dev/null 2>&1; }

fail() {
    printf '%s\n' "$@" >&2
    exit 2
}

# install_command APT DNF PACMAN: the command that installs a package, given its name in each family.
install_command() {
    if have apt-get; then
        echo "apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $1"
    elif have dnf; then
        echo "dnf install -y $2"
    elif have pacman; then
        echo "pacman -S --needed --noconfirm $3"
    else
        return 1
    fi
}

# install_package WHAT APT DNF PACMAN: never asks for a password, since nobody may be there to type it.
install_package() {
    local what=$1 command
    shift
    if ! command=$(install_command "$@"); then
        echo "$what is missing. Install it with your package manager." >&2
        return 1
    fi
    local shell=(sh -c) advice="sh -c '$command'"
    if [[ $(id -u) != 0 ]]; then
        shell=(sudo -n sh -c) advice="sudo $advice"
    fi
    if "${shell[@]}" true 2>/dev/null; then
        echo "Installing $what" >&2
        "${shell[@]}" "$command" >&2 && return
    fi
    printf '%s\n' "$what is missing. Install it with:" "    $advice" >&2
    return 1
}

need_cargo() {
    have cargo || PATH="${CARGO_HOME:-${HOME:-}/.cargo}/bin:$PATH"
    have cargo || fail "cargo is missing. Install Rust from https://rustup.rs"
}

need_compiler() {
    # macOS has a `c++` even without the tools, so it has to be run. CXX may hold a wrapper and flags.
    local compiler command
    read -ra compiler <<<"${CXX:-c++}"
    "${compiler[@]}" --version >/dev/null 2>&1 && return
    [[ -z ${CXX:-} ]] || fail "CXX is set to '$CXX', which does not run."
    if [[ $(uname) == Darwin ]]; then
        fail "A C++ compiler is missing. Install it with:" "    xcode-select --install"
    elif command=$(install_command g++ gcc-c++ gcc); then
        [[ $(id -u) == 0 ]] || command="sudo sh -c '$command'"
        fail "A C++ compiler is missing. Install it with:" "    $command"
    fi
    fail "A C++ compiler is missing. Install one with your package manager."
}

# The names that the minisat crate's bindgen loads. libclang-cpp is another library, without the C interface.
holds_libclang() {
    local file
    for file in "$1"/libclang.{so,dylib} "$1"/libclang.so.* "$1"/libclang-[0-9]*.so; do
        [[ -f $file ]] && return
    done
    return 1
}

find_libclang() {
    local folder folders=()
    IFS=: read -ra folders <<<"${LD_LIBRARY_PATH:-}"
    have llvm-config && folders+=("$(llvm-config --libdir)")
    if have xcode-select && folder=$(xcode-select --print-path 2>/dev/null); then
        folders+=("$folder/usr/lib" "$folder/Toolchains/XcodeDefault.xctoolchain/usr/lib")
    fi
    folders+=(/usr/lib64 /usr/lib /usr/lib/"$(uname -m)"-linux-* /usr/lib{64,}/llvm*/{,*/}lib{64,})
    folders+=(/usr/local/lib /usr/local/llvm*/lib {/opt/homebrew,/usr/local}/opt/llvm*/lib)
    for folder in "${folders[@]}"; do
        if [[ -n $folder ]] && holds_libclang "$folder"; then
            echo "$folder"
            return
        fi
    done
    return 1
}

need_libclang() {
    if [[ -n ${LIBCLANG_PATH:-} ]]; then
        # This version of bindgen takes only a folder, where later ones take the file too.
        [[ -f $LIBCLANG_PATH ]] && LIBCLANG_PATH=$(dirname -- "$LIBCLANG_PATH")
        holds_libclang "$LIBCLANG_PATH" ||
            fail "LIBCLANG_PATH is set to '$LIBCLANG_PATH', which holds no libclang. Correct or unset it."
    elif ! LIBCLANG_PATH=$(find_libclang); then
        install_package libclang libclang1 clang-libs clang && LIBCLANG_PATH=$(find_libclang) || return 1
    fi
    export LIBCLANG_PATH
}

# cargo_with_solver COMMAND [ARGUMENT...]
cargo_with_solver() {
    cargo "$1" ${solver[@]+"${solver[@]}"} "${@:2}"
}

need_cargo
need_compiler
solver=()
if ! need_libclang; then
    echo "MiniSat cannot be built without libclang, so this build solves with CaDiCaL." >&2
    solver=(--no-default-features --features cadical)
fi
