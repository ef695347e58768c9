//! A stand-in for any tool. A copy of it named `NAME` follows the steps in the file `NAME.steps` beside it.
//!
//! A step is a line: a verb and its text, after any number of `when TEXT: ` or `unless TEXT: `. Those look for the
//! text in the arguments, which are joined by spaces and have one at each end.

use std::ffi::OsString;
use std::io::{Read, Write};
use std::process::{exit, Command};
use std::time::Duration;
use std::{env, fs};

const SLEEPER: &str = "--only-sleep";

fn main() {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let line = format!(" {} ", Vec::from_iter(arguments.iter().map(|word| word.to_string_lossy())).join(" "));
    if let [mode, file] = &arguments[..] {
        if mode == SLEEPER {
            beat(file.as_ref());
        }
    }
    let steps = fs::read_to_string(env::current_exe().unwrap().with_extension("steps")).unwrap();
    for step in steps.lines().filter_map(|step| applicable(step, &line)) {
        let (verb, text) = step.split_once(' ').unwrap_or((step, ""));
        perform(verb, &text.replace("$PID", &std::process::id().to_string()), &arguments, line.trim());
    }
}

fn applicable<'a>(step: &'a str, line: &str) -> Option<&'a str> {
    let Some((word @ ("when" | "unless"), rest)) = step.split_once(' ') else { return Some(step) };
    let (text, rest) = rest.split_once(": ").unwrap();
    (line.contains(text) == (word == "when")).then(|| applicable(rest, line)).flatten()
}

fn perform(verb: &str, text: &str, arguments: &[OsString], line: &str) {
    match verb {
        "say" => eprintln!("{text}"),
        "answer" => {
            eprintln!("{text}");
            exit(0)
        }
        "exit" => exit(text.parse().unwrap()),
        "stdout" => std::io::stdout().write_all(&fs::read(text).unwrap()).unwrap(),
        "stderr" => std::io::stderr().write_all(&fs::read(text).unwrap()).unwrap(),
        "echo" => {
            let bytes = arguments.iter().map(|word| [word.as_encoded_bytes(), b"|"].concat());
            std::io::stdout().write_all(&bytes.collect::<Vec<_>>().concat()).unwrap();
        }
        "echo-line" => println!("{line}"),
        "copy-stdin" => drop(std::io::copy(&mut std::io::stdin(), &mut std::io::stdout())),
        "log" => append(text.as_ref(), &format!("{line}\n")),
        // As a compiler or an archiver would, but empty.
        "make-output" => {
            for word in arguments.iter().map(|word| word.to_string_lossy()) {
                if word.ends_with(".o") || word.ends_with(".a") {
                    append(word.trim_start_matches("-Fo").trim_start_matches("-out:").as_ref(), "");
                }
            }
        }
        "write" => fs::write(text, "overwritten").unwrap(),
        "once" if fs::File::create_new(text.split_once('|').unwrap().0).is_ok() => {
            eprintln!("{}", text.split_once('|').unwrap().1)
        }
        "once" => {}
        "needs-variable" => {
            let (name, value) = text.split_once('=').unwrap();
            if env::var(name).unwrap_or_default() != value || std::io::stdin().read(&mut [0]).unwrap_or(0) != 0 {
                exit(1)
            }
        }
        // The words are separated by `|`, and the arguments follow them.
        "run" => {
            let mut words = text.split('|');
            let mut command = Command::new(words.next().unwrap());
            // Unless `PATH` is set, Windows looks in this program's own folder first, and may find this program.
            let status =
                command.envs(env::var_os("PATH").map(|path| ("PATH", path))).args(words).args(arguments).status();
            exit(status.map_or(127, |status| status.code().unwrap_or(139)))
        }
        // As `cl` does in German, with any option that starts with none of these.
        "knows-only" => {
            for word in arguments.iter().map(|word| word.to_string_lossy()).filter(|word| word.starts_with(['-', '/']))
            {
                if !text.split(' ').any(|known| word.starts_with(known)) {
                    eprintln!("cl : Befehlszeile Warnung D9002 : Unbekannte Option \"{word}\" wird ignoriert.");
                }
            }
        }
        "fill-pipes" => {
            let bytes = "y\n".repeat(text.parse().unwrap());
            eprint!("{bytes}");
            print!("{bytes}");
        }
        "sleep" => std::thread::sleep(Duration::from_secs(text.parse().unwrap())),
        #[allow(clippy::zombie_processes, reason = "it is meant to outlive this process")]
        "leave-child" => drop(Command::new(env::current_exe().unwrap()).args([SLEEPER, text]).spawn().unwrap()),
        "crash" if cfg!(windows) => exit(0xc000_0005_u32 as i32),
        "crash" => std::process::abort(),
        _ => panic!("unknown step `{verb}`"),
    }
}

/// Shows for a minute that it is alive, by making a file longer.
fn beat(file: &std::path::Path) -> ! {
    for _ in 0..1200 {
        append(file, ".");
        std::thread::sleep(Duration::from_millis(50));
    }
    exit(0)
}

fn append(file: &std::path::Path, text: &str) {
    fs::OpenOptions::new().create(true).append(true).open(file).unwrap().write_all(text.as_bytes()).unwrap();
}
