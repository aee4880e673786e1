//! Finds libmidbf through pkg-config.

use std::env;
use std::process::{exit, Command};

fn main() {
    for variable in ["PKG_CONFIG", "PKG_CONFIG_PATH", "PKG_CONFIG_LIBDIR"] {
        println!("cargo:rerun-if-env-changed={variable}");
    }
    let package = "midbf >= 0.2.0";
    let answer = Command::new(env::var_os("PKG_CONFIG").unwrap_or_else(|| "pkg-config".into()))
        .args(["--variable=libdir", package])
        .output();
    let folder = match answer {
        Ok(output) if output.status.success() => output.stdout,
        _ => {
            eprintln!(
                "pkg-config cannot find {package}. Install pkg-config and libmidbf, and add the \
                 folder of midbf.pc to PKG_CONFIG_PATH"
            );
            exit(1);
        }
    };
    // pkg-config escapes spaces for the shell.
    let folder = String::from_utf8_lossy(&folder).trim().replace("\\ ", " ");
    println!("cargo:rustc-link-search=native={folder}");
    println!("cargo:rustc-link-lib=dylib=midbf");
}
