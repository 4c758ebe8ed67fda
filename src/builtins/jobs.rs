//! `jobs`

use crate::exec::jobs::{Detail, Job, JobId};
use crate::exec::{Builtin, Shell};
use crate::state::Flow;
use sys::Status;
use text::{Text, append};

pub const JOBS: Builtin = Builtin::regular("jobs", "[-lnprs] [jobspec ...] or jobs -x command [args]", run).help(
    "List the jobs, or those that the JOBSPECs name.\n\n\
     -l  show the id of each process\n\
     -n  only jobs that have changed since they were last shown\n\
     -p  show only the id of each job's first process\n\
     -r  only running jobs\n\
     -s  only stopped jobs\n\
     -x  run COMMAND, with each job specification in ARGS replaced by that id",
);

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let (flags, specs) = shell.flags(args, "lpnxrs")?;
    let form = flags.last_of(b"lpn");
    if flags.has(b'x') {
        return if form.is_some() {
            Err(shell.fail_builtin(b"no other options allowed with `-x'"))
        } else {
            run_with_ids(shell, specs)
        };
    }
    shell.reap_children();
    shell.jobs.shown_by = Some(shell.command_number).filter(|_| shell.is_at_prompt).or(shell.jobs.shown_by);
    let mut listed: Vec<Option<JobId>> = specs.iter().map(|spec| shell.job_named(spec)).collect();
    if specs.is_empty() {
        let is_wanted = |job: &&Job| match flags.last_of(b"rs") {
            Some(b'r') => job.is_running(),
            Some(_) => job.is_stopped(),
            None => true,
        };
        listed.extend(shell.jobs.listed().filter(is_wanted).map(|job| Some(job.id)));
    }
    let mut output = Vec::new();
    for job in listed.iter().filter_map(|&id| shell.jobs.get(id?)) {
        match form {
            Some(b'p') => append!(&mut output, job.leader(), "\n"),
            Some(b'n') if job.is_reported => {}
            _ => output.extend(shell.show_job(job, if form == Some(b'l') { Detail::Processes } else { Detail::Job })),
        }
    }
    listed.iter().flatten().filter(|_| form != Some(b'p')).for_each(|&id| shell.jobs.mark_reported(id));
    shell.print(&output).map(|_| listed.iter().all(Option::is_some).into())
}

fn run_with_ids(shell: &mut Shell, words: &[Text]) -> Flow {
    let mut args = words.to_vec();
    for word in args.iter_mut().filter(|word| word.starts_with(b"%")) {
        if let Some(job) = shell.find_job(word).ok().and_then(|id| shell.jobs.get(id)) {
            *word = i64::from(job.leader()).into();
        }
    }
    if args.is_empty() { Ok(Status::SUCCESS) } else { shell.run_named(args) }
}
