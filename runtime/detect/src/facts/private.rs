//! What generated code and our other crates need of an [`Env`], beyond its documented methods.

use std::sync::Arc;

use cc_expr_core::setting::Setting;

use super::accessors::version_among;
#[cfg(feature = "configure")]
pub use super::configure;
use super::probes::Wanted;
use super::{Env, Live, Origin};
use crate::cargo::{self, Audience};
use crate::cc_crate;
pub use crate::cc_crate::{language_of, shows_warnings};
use crate::configuration::Configuration;
use crate::process::Scratch;
use crate::tool_command::ToolCommand;
use crate::{Error, Tool, Version};

// The next two are apart so that a script which names no linker does not compile the search for one.

#[inline]
pub fn compiler_version(env: &Env, tool: Tool) -> Result<Option<&Version>, Error> {
    Ok(version_among(env.compilers()?, tool))
}

#[inline]
pub fn linker_version(env: &Env, tool: Tool) -> Result<Option<&Version>, Error> {
    Ok(version_among(env.linkers()?, tool))
}

/// `first_supported(flags)` in a rule, which gives an option together with its separate value.
pub fn first_supported(env: &Env, flags: &[impl AsRef<str>]) -> Result<Vec<String>, Error> {
    env.keep_supported(&super::probes::borrowed(flags), Wanted::First)
}

/// The facts for a probe that stands after `settings`. Given answers stay as they are.
#[inline]
pub fn after(env: &Env, settings: &[Setting]) -> Env {
    let live = match &env.0.origin {
        Origin::Live(live) if !settings.is_empty() => live,
        _ => return env.clone(),
    };
    #[cfg(feature = "configure")]
    let settings =
        &crate::config_header::as_written(settings, env.package_dir().unwrap_or(std::path::Path::new("")))[..];
    let configuration = Configuration::of(settings).without_inputs();
    #[cfg(feature = "configure")]
    if let Some((folder, scratch)) = configure::headers_for_probes(env, settings) {
        let includes = [&[folder.to_string_lossy().into_owned()], &configuration.includes[..]].concat();
        return configured(live, &Configuration { includes, ..configuration }, scratch);
    }
    configured(live, &configuration, None)
}

#[inline]
fn configured(live: &Live, configuration: &Configuration, _scratch: Option<Scratch>) -> Env {
    Env::with_live(Live {
        tools: live.tools.configured(configuration),
        properties: Arc::clone(&live.properties),
        _scratch,
    })
}

/// The settings that `rules` give. `is_cpp` says that they are sure to make the build C++.
///
/// Names such as `gcc` stand for the compiler of the build's language. Where that language depends on the build,
/// the rules are run again if they made it C++ and had asked about a C compiler that is another one.
#[inline]
pub fn settings(
    env: &Env,
    is_cpp: bool,
    rules: &dyn Fn(&Env) -> Result<Vec<Setting>, Error>,
) -> Result<Vec<Setting>, Error> {
    let Origin::Live(live) = &env.0.origin else { return rules(env) };
    let _hold = cargo::Hold::start(true);
    live.tools.expect_library();
    #[cfg(feature = "configure")]
    if live.tools.audience == Audience::Cargo {
        crate::config_header::set_aside_earlier();
    }
    // A `Library` releases the lines, and after an error there is none.
    let settings = in_final_language(env, live, is_cpp, rules);
    if settings.is_err() {
        cargo::release();
    }
    settings
}

#[inline]
fn in_final_language(
    env: &Env,
    live: &Live,
    is_cpp: bool,
    rules: &dyn Fn(&Env) -> Result<Vec<Setting>, Error>,
) -> Result<Vec<Setting>, Error> {
    let for_cpp = || configured(live, &Configuration { is_cpp: true, ..Configuration::default() }, None);
    if is_cpp {
        return rules(&for_cpp());
    }
    let settings = rules(env)?;
    if live.tools.was_identified() && Configuration::of(&settings).is_cpp {
        let cpp = for_cpp();
        if cpp.compiler()? != env.compiler()? {
            return rules(&cpp);
        }
    }
    Ok(settings)
}

/// The `Build` that settings are added to; `None` for facts that are only given.
#[inline]
pub fn starting_build(env: &Env) -> Option<Result<cc::Build, Error>> {
    let Origin::Live(live) = &env.0.origin else { return None };
    Some(live.tools.starting_build())
}

/// The command that `cc` would run, after warning of a variable that undoes one of `flags`.
#[inline]
pub fn compile_command(build: &cc::Build, flags: &[&str]) -> Result<ToolCommand, Error> {
    let audience = Audience::of_this_process();
    let compile = cc_crate::ask(build, audience, &|| crate::rustc::host(&Default::default()))?;
    let mut command = compile.so_far();
    let mut later = compile.later(&command);
    crate::probe::warn_if_overridden(&command.read_flags(flags), &later, audience);
    command.line.arguments.append(&mut later);
    Ok(command)
}
