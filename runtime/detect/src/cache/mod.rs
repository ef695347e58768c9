//! What lets an object or a probe's answer outlive a run of the script: a record of all that made it.
//!
//! Nothing is cached that has an input or an output which cannot be listed.

pub mod compiler;
pub mod inputs;
pub mod libraries;
pub mod record;

use cc_expr_core::compiler_args::{CommandLine, Operand};
use cc_expr_core::digest;

use crate::{cargo, Error, ToolCommand};

/// Under `OUT_DIR`, it holds all that is cached.
pub const OUR_FOLDER: &str = "cc-expr-objects";
const KEEP_VARIABLE: &str = "CC_EXPR_KEEP";
/// Compilers, their drivers and their assemblers read these.
const VARIABLES: &str = "CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH OBJC_INCLUDE_PATH OBJCPLUS_INCLUDE_PATH INCLUDE CL _CL_ \
                         SDKROOT DEVELOPER_DIR MACOSX_DEPLOYMENT_TARGET IPHONEOS_DEPLOYMENT_TARGET TVOS_DEPLOYMENT_TARGET \
                         WATCHOS_DEPLOYMENT_TARGET XROS_DEPLOYMENT_TARGET SOURCE_DATE_EPOCH GCC_EXEC_PREFIX COMPILER_PATH \
                         GCC_COMPARE_DEBUG CCC_OVERRIDE_OPTIONS EMCC_CFLAGS LIBRARY_PATH";
/// With these a compiler reads files that its list leaves out, or writes the list elsewhere.
const UNLISTED_INPUTS: &str =
    "-M -fmodule -fprofile-use -fauto-profile -fbranch-probabilities -include-pch -fpch -ivfsoverlay";
/// With these it writes more than the object, or runs code that may read anything.
const UNLISTED_EFFECTS: &str =
    "-gsplit-dwarf --coverage -ftest-coverage -save-temps --save-temps -fstack-usage -ftime-trace \
                                -fdump- -fcallgraph-info -fsave-optimization-record -fplugin -fpass-plugin";

#[inline]
pub fn is_on() -> bool {
    cargo::variable(KEEP_VARIABLE).map_or(true, |value| cc_expr_core::ops::enabled(Some(&value)))
}

#[inline]
fn has_any(line: &CommandLine, starts: &str) -> bool {
    line.has(&|argument| starts.split_whitespace().any(|start| argument.text().starts_with(start)))
}

#[inline]
pub fn has_unlisted_inputs(line: &CommandLine) -> bool {
    has_any(line, UNLISTED_INPUTS)
}

#[inline]
pub fn has_unlisted_effects(line: &CommandLine) -> bool {
    has_any(line, UNLISTED_EFFECTS) || line.has(&|argument| argument.operand == Operand::Written)
}

/// The digest of those that the compiler reads, and of those that the `Build` sets. Cargo is told to watch them.
#[inline]
pub fn variables(command: &ToolCommand) -> Result<u64, Error> {
    let mut text = String::new();
    for name in VARIABLES.split_whitespace() {
        text += &format!("{:?}", command.variables.get(name));
    }
    for name in VARIABLES.split_whitespace().chain([KEEP_VARIABLE]).filter(|_| cargo::is_build_script()) {
        cargo::watch_variable(name)?;
    }
    for (name, value) in &command.variables.set {
        if std::env::var_os(name) != *value {
            text += &format!("{name:?}{value:?}");
        }
    }
    Ok(digest::of(text.as_bytes()))
}
