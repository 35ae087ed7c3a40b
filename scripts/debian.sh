# Tools from Debian's packages, for the scripts that source this file.

require_debian() {
    command -v apt-get >/dev/null && return
    echo "$1" >&2
    exit 1
}

# Installs those of the packages that are missing.
install_packages() {
    require_debian "install what your system has in place of Debian's $*"
    local package missing=() as_root=()
    for package; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends "${missing[@]}"
}

# unpack_packages FOLDER ARCHITECTURE PACKAGE...
# Unpacks packages and all that they depend on into a folder, and leaves the system as it is.
unpack_packages() {
    local folder=$1 architecture=$2 archive
    shift 2
    [[ -e $folder/unpacked ]] && return
    mkdir -p "$folder"/apt/{lists,archives}/partial
    touch "$folder/apt/status"
    local apt=(
        apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
        -o "Dir::State=$folder/apt" -o "Dir::State::status=$folder/apt/status" -o "Dir::Cache=$folder/apt"
        -o Debug::NoLocking=true -o "APT::Sandbox::User=$(id -un)"
    )
    "${apt[@]}" update
    "${apt[@]}" install --download-only --yes --no-install-recommends "$@"
    for archive in "$folder"/apt/archives/*.deb; do
        dpkg --extract "$archive" "$folder"
    done
    rm -r "$folder/apt"
    touch "$folder/unpacked"
}

# Lets Cargo build for a target. Where rustup has not added it, the standard library is compiled from Debian's source,
# which only Debian's compiler of the same version can do.
use_standard_library_for() {
    local target=$1 root=$PWD/target/wheels/rust libraries part
    [[ -d $(rustc --print target-libdir --target "$target") ]] && return
    require_debian "Rust has no standard library for $target; run: rustup target add $target"
    unpack_packages "$root" "$(dpkg --print-architecture)" rustc-web rust-web-src
    # Only the compiler's own libraries, as the folder holds a C library too.
    libraries=$root/compiler-libraries
    mkdir -p "$libraries"
    find "$root/usr/lib" -maxdepth 2 \( -name 'librustc_driver*' -o -name 'libLLVM*' -o -name 'libz3*' \
        -o -name 'libedit*' -o -name 'libxml2*' -o -name 'libicu*' -o -name 'libbsd*' -o -name 'libffi*' \) \
        -exec ln -sf {} "$libraries" \;
    printf '#!/bin/sh\nLD_LIBRARY_PATH="%s" exec "%s" --sysroot "%s" "$@"\n' \
        "$libraries" "$root/usr/bin/rustc" "$root/usr" >"$root/rustc"
    chmod +x "$root/rustc"
    export RUSTC=$root/rustc RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
    [[ $target == *-windows-gnu ]] || return 0
    # MinGW links two start-up objects, which Cargo does not build with the rest.
    libraries=$("$RUSTC" --print target-libdir --target "$target")
    mkdir -p "$libraries"
    for part in rsbegin rsend; do
        "$RUSTC" --target "$target" --emit obj -o "$libraries/$part.o" "$root/usr/lib/rustlib/src/rust/library/rtstartup/$part.rs"
    done
}
