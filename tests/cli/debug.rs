//! `--debug`, and what the command says when a search gives up.

use crate::support::{command, pyre, run};

fn log() -> String {
    (0..2000).map(|number| format!("sshd[{number}]: {}\n", if number % 500 == 0 { "Failed" } else { "ok" })).collect()
}

#[test]
fn debug_names_the_choices_and_counts_the_work_without_changing_the_output() {
    let run = pyre(&["search", "--debug", "-c", r"\S+: Failed"], log());
    run.ends(0, "4\n").says("vector instructions: ").says("a literal prefilter: every match holds ");
    run.says(": Failed\"").says(" bytes searched for literals").says(" 4 candidates\n");
}

#[test]
fn a_variable_caps_the_vector_instructions() {
    let capped = |cap: &str| {
        let mut command = command();
        command.args(["search", "--debug", "-c", r"\S+: Failed"]).env("PYRE_SIMD", cap);
        run(command, log())
    };
    capped("portable").ends(0, "4\n").says("vector instructions: none (portable code)\n");
    assert!(!capped("ssse3").ends(0, "4\n").stderr.contains("AVX"));
    capped("sse9").ends(0, "4\n").says("PYRE_SIMD is ignored: it must be one of avx512, avx2, ssse3, neon, portable");
}

#[test]
fn debug_reports_each_pattern_of_a_sub() {
    let run = pyre(&["sub", "--debug", "-e", "Failed", "x", "-e", r"(\d)\1", "y"], log());
    run.says("sub with `Failed`").says(r"sub with `(\d)\1`").says("a work budget: the pattern has a backreference");
}

#[test]
fn a_higher_step_limit_is_advised_only_where_it_could_help() {
    let text = "x".repeat(301) + "y";
    pyre(&["search", "--step-limit", "5000", r"^(x*)(x*)(x*)\1\2\3y"], text).fails("allow more with --step-limit");
    assert!(!pyre(&["search", "-P", "((?1)|a)b"], "ab").fails("calls itself").stderr.contains("--step-limit"));
}

#[test]
fn a_whole_line_under_null_data_is_the_whole_record() {
    pyre(&["search", "-z", "-x", "b"], "a\nb\nc\0b\0").prints("b\0");
    let run = pyre(&["sub", "--json", "-z", "-x", "a", "X"], "a\nb\0");
    assert!(String::from_utf8_lossy(&run.stdout).contains(r#""text":"a\nb","count":0"#));
}

#[cfg(target_os = "linux")]
#[test]
#[allow(unsafe_code)]
fn the_answers_are_the_same_where_memory_may_not_be_executable() {
    use std::os::unix::process::CommandExt;

    let arguments = ["findall", "--debug", r"^(\w+)\[(\d*?)0*\]: (ok|Failed)$"];
    let text = log().repeat(20);
    let usual = pyre(&arguments, &text);
    let has_code = usual.stderr.contains("attempts in native code");
    assert_eq!(has_code, usual.stderr.contains("as native code"), "{}", usual.stderr);
    // SAFETY: this only asks for a setting, which Linux has had since 6.3.
    if !has_code || unsafe { libc::prctl(libc::PR_GET_MDWE, 0, 0, 0, 0) } != 0 {
        return crate::skip::skip("there is no native code here, or no way to refuse it");
    }
    let mut command = command();
    let refuse = || {
        // SAFETY: the call takes only numbers. It stops the process from making any memory executable.
        _ = unsafe { libc::prctl(libc::PR_SET_MDWE, libc::PR_MDWE_REFUSE_EXEC_GAIN, 0, 0, 0) };
        Ok(())
    };
    // SAFETY: `refuse` makes one system call, which is safe between `fork` and `exec`.
    unsafe { command.args(arguments).pre_exec(refuse) };
    assert!(!run(command, &text).ends(0, &usual.stdout).stderr.contains("attempts in native code"));
}
