//! Finding the answers of one batch: drop what is pinned and run again, or else halve.

use super::program::{self, Kind};
use super::{blame, Answer, Asker};
use crate::probe::trial::Outcome;
use crate::{Error, ErrorKind};

/// With fewer headers than this, a run that rules some out saves nothing.
const FEW_HEADERS: usize = 3;

impl Asker {
    /// A no for each header that is not there at all.
    pub(super) fn rule_out(&self, names: &[String]) -> Result<Vec<Option<Answer>>, Error> {
        let mut answers = vec![None; names.len()];
        if names.len() < FEW_HEADERS {
            return Ok(answers);
        }
        let outcome = self.run(Kind::Header, &program::absent_headers(names))?;
        let absent = program::marked(&outcome.object, 0);
        for (number, _) in absent.iter().filter(|(number, _)| outcome.succeeded && *number < names.len()) {
            answers[*number] = Some(Answer::No("it is in no folder that the compiler searches".to_owned()));
        }
        self.prober.watch(&Outcome { succeeded: absent.is_empty(), ..outcome })?;
        Ok(answers)
    }

    pub(super) fn search(&self, kind: Kind, names: &[&str]) -> Result<Vec<Answer>, Error> {
        let mut answers = self.halve(kind, names)?;
        let is_cpp = self.prober.setup.high_level_language.has_cpp();
        let is_like_gcc = || matches!(self.prober.compiler.identify(), Ok(Some((tool, _))) if tool != crate::Tool::Msvc && tool != crate::Tool::Tcc);
        match kind {
            // An overloaded function has no one address. It counts if it is declared, and the C library has it.
            Kind::Symbol if is_cpp && !self.headers.is_empty() => {
                let is_ambiguous = |reason: &str| reason.contains("overload") || reason.contains("C2440");
                self.ask_again(
                    names,
                    &mut answers,
                    &is_ambiguous,
                    Kind::Symbol,
                    &Asker { headers: Vec::new(), ..self.clone() },
                )?;
            }
            Kind::Declaration if !is_cpp && !is_like_gcc() => {
                self.ask_again(names, &mut answers, &|_| true, Kind::Type, self)?
            }
            _ => {}
        }
        // Clang knows some of a header's functions as built-ins. They have no address, but can be called.
        for answer in answers.iter_mut().filter(|_| matches!(kind, Kind::Symbol | Kind::Declaration)) {
            if matches!(answer, Answer::No(reason) if reason.contains("builtin functions must be directly called")) {
                *answer = Answer::Yes(1);
            }
        }
        if kind == Kind::Symbol
            && self.prober.setup.whole_command().line.has(&|flag| flag.text().starts_with("-fsanitize="))
        {
            self.drop_interceptors(names, &mut answers)?;
        }
        self.check_can_say_yes(kind)?;
        if answers.iter().any(|answer| matches!(answer, Answer::Yes(_))) {
            self.check_can_say_no(kind)?;
        }
        Ok(answers)
    }

    /// Turns a yes into a no where only a sanitizer's runtime has the name. Its own names start with `__`.
    fn drop_interceptors(&self, names: &[&str], answers: &mut [Answer]) -> Result<(), Error> {
        let found = Vec::from_iter(
            (0..names.len()).filter(|at| matches!(answers[*at], Answer::Yes(_)) && !names[*at].starts_with("__")),
        );
        let plain = Asker { is_without_sanitizers: true, ..self.clone() };
        for (at, answer) in
            found.iter().zip(plain.halve(Kind::Symbol, &Vec::from_iter(found.iter().map(|at| names[*at])))?)
        {
            // A library that was built with the sanitizer fails for want of other names.
            if matches!(&answer, Answer::No(reason) if reason.contains(names[*at]) && !reason.contains("built")) {
                answers[*at] = answer;
            }
        }
        Ok(())
    }

    /// Turns a no into a yes where `other` says yes.
    fn ask_again(
        &self,
        names: &[&str],
        answers: &mut [Answer],
        is_in_doubt: &dyn Fn(&str) -> bool,
        kind: Kind,
        other: &Asker,
    ) -> Result<(), Error> {
        let doubtful = (0..names.len()).filter(|at| matches!(&answers[*at], Answer::No(reason) if is_in_doubt(reason)));
        let doubtful = Vec::from_iter(doubtful);
        for (at, answer) in
            doubtful.iter().zip(other.halve(kind, &Vec::from_iter(doubtful.iter().map(|at| names[*at])))?)
        {
            if matches!(answer, Answer::Yes(_)) {
                answers[*at] = answer;
            }
        }
        Ok(())
    }

    fn halve(&self, kind: Kind, names: &[&str]) -> Result<Vec<Answer>, Error> {
        let (mut answers, headers) = (vec![None; names.len()], self.headers());
        let (mut waiting, mut headers_compile) =
            (vec![Vec::from_iter(names.iter().copied().enumerate())], headers.is_empty());
        while let Some(mut checks) = waiting.pop() {
            if checks.is_empty() {
                continue;
            }
            let outcome = self.run(kind, &program::text(kind, &headers, &checks))?;
            if outcome.succeeded {
                let constants = if kind == Kind::Constant { program::marked(&outcome.object, 17) } else { Vec::new() };
                for (number, name) in checks {
                    let value = if kind == Kind::Constant { constant(name, number, &constants, &outcome)? } else { 1 };
                    answers[number] = Some(Answer::Yes(value));
                }
                continue;
            }
            if let [(number, _)] = checks[..] {
                answers[number] = Some(Answer::No(blame::reason(&outcome.printed, &program::file_start())));
                continue;
            }
            let mut blamed = blame::of_compiler(&outcome.printed, &program::file_start());
            if blamed.is_empty() && kind == Kind::Symbol {
                blamed = blame::of_linker(
                    &outcome.printed,
                    &program::function_start(),
                    if headers.is_empty() { &checks } else { &[] },
                );
                if !blamed.is_empty() {
                    self.note_shown(kind, false);
                }
            }
            let count = checks.len();
            for (number, reason) in blamed {
                if let Ok(position) = checks.binary_search_by_key(&number, |(number, _)| *number) {
                    answers[checks.remove(position).0] = Some(Answer::No(reason));
                }
            }
            if checks.len() == count {
                self.check_can_say_yes(kind)?;
            }
            if checks.len() == count && !std::mem::replace(&mut headers_compile, true) {
                let alone = self.run(kind, &program::text(kind, &headers, &[]))?;
                if !alone.succeeded {
                    return Ok(vec![Answer::No(blame::reason(&alone.printed, &program::file_start())); names.len()]);
                }
            }
            if checks.len() == count {
                waiting.push(checks.split_off(count / 2));
            }
            waiting.push(checks);
        }
        Ok(answers.into_iter().flatten().collect())
    }
}

/// The value of check `number`, among those that were read from an object.
fn constant(expression: &str, number: usize, constants: &[(usize, u128)], outcome: &Outcome) -> Result<i64, Error> {
    match constants.iter().find(|(its_number, _)| *its_number == number) {
        Some((_, digits)) if digits >> 64 == 1 => Ok(*digits as i64),
        Some(_) => Err(Error::new(ErrorKind::Value, &format!("the value of `{expression}` does not fit an int"))
            .help("an int has 64 bits and a sign; ask about a part of the value, or compare it in C")),
        None => {
            let help =
                "`value_of` and `sizes` read the compiler's object; take out any flag that changes what that holds";
            Err(outcome.command.failure("its object does not hold the constant", &outcome.printed, help))
        }
    }
}
