//! What `cc_build!` needs of an `Env`. None of it is a stable interface.

use std::sync::Arc;

use super::{Env, Live, Origin};
use crate::configuration::Configuration;
use crate::Error;

#[doc(hidden)]
impl Env {
    /// These facts for a probe that stands after `settings`. Given answers stay as they are.
    #[inline]
    pub fn after(&self, settings: &[String]) -> Env {
        match &self.0.origin {
            Origin::Live(live) if !settings.is_empty() => {
                self.configured(live, &Configuration::of(settings).without_inputs())
            }
            _ => self.clone(),
        }
    }

    #[inline]
    fn configured(&self, live: &Live, configuration: &Configuration) -> Env {
        Env::with_live(Live { tools: live.tools.configured(configuration), properties: Arc::clone(&live.properties) })
    }

    /// The settings that `rules` give. `is_cpp` says that they are sure to make the build C++.
    ///
    /// Names such as `gcc` stand for the compiler of the build's language. Where that language depends on the build,
    /// the rules are run again if they made it C++ and had asked about a C compiler that is another one.
    #[inline]
    pub fn settings(
        &self,
        is_cpp: bool,
        rules: &dyn Fn(&Env) -> Result<Vec<String>, Error>,
    ) -> Result<Vec<String>, Error> {
        let Origin::Live(live) = &self.0.origin else { return rules(self) };
        let for_cpp = || self.configured(live, &Configuration { is_cpp: true, ..Configuration::default() });
        if is_cpp {
            return rules(&for_cpp());
        }
        let settings = rules(self)?;
        if live.tools.was_identified() && Configuration::of(&settings).is_cpp {
            let env = for_cpp();
            if env.compiler()? != self.compiler()? {
                return rules(&env);
            }
        }
        Ok(settings)
    }

    /// The `Build` that settings are added to; `None` for facts that are only given.
    #[inline]
    pub fn starting_build(&self) -> Option<Result<cc::Build, Error>> {
        let Origin::Live(live) = &self.0.origin else { return None };
        Some(live.tools.starting_build())
    }

    /// The command that `cc` would run for these facts' `Build`, after warning of a variable that undoes `flags`.
    #[inline]
    pub fn compile_command(&self, flags: &[&str]) -> Result<Option<cc_expr_command_line::CommandLine>, Error> {
        let Origin::Live(live) = &self.0.origin else { return Ok(None) };
        live.tools.compile_command(flags)
    }
}
