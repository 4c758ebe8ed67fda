//! Job specifications: `%1`, `%+`, `%-`, `%name` and `%?text`.

use super::{Job, JobId, Jobs};
use crate::exec::Shell;
use text::{Text, bytes, number};

/// Why a specification names no job.
#[derive(Clone, Copy, PartialEq)]
pub enum Missed {
    Absent,
    Ambiguous,
}

impl Jobs {
    /// The job that a specification names, with or without its `%`.
    fn find(&self, spec: &[u8]) -> Result<JobId, Missed> {
        let [current, previous] = self.current_and_previous();
        let found = match spec.strip_prefix(b"%").unwrap_or(spec) {
            _ if spec.is_empty() => None,
            [] | b"%" | b"+" => current,
            b"-" => previous.or(current),
            digits if digits.iter().all(u8::is_ascii_digit) => {
                self.listed().find(|job| number::unsigned(digits) == Some(job.number as u64)).map(|job| job.id)
            }
            name => {
                let mut matching = self.listed().filter(|job| is_called(job, name));
                let first = matching.next();
                if matching.next().is_some() {
                    return Err(Missed::Ambiguous);
                }
                first.map(|job| job.id)
            }
        };
        found.ok_or(Missed::Absent)
    }
}

impl Shell {
    /// The job that a specification names, with or without its `%`. If none, that has been reported.
    pub fn job_named(&self, spec: &[u8]) -> Option<JobId> {
        let found = self.find_job(spec);
        // Only `jobs` goes on to say of an ambiguous one that there is none.
        if found == Err(Missed::Absent) || found.is_err() && self.builtin_name == Some("jobs") {
            self.report_error(&bytes!(spec, ": no such job"));
        }
        found.ok()
    }

    /// The job that a specification names. An ambiguous one is reported, and one that names no job is not.
    pub fn find_job(&self, spec: &[u8]) -> Result<JobId, Missed> {
        let found = self.jobs.find(spec);
        if found == Err(Missed::Ambiguous) {
            let name = spec.strip_prefix(b"%").unwrap_or(spec);
            self.report_error(&bytes!(name.strip_prefix(b"?").unwrap_or(name), ": ambiguous job spec"));
        }
        found
    }

    /// Under `auto_resume`, the stopped job that a command of one word stands for.
    pub(in crate::exec) fn job_to_resume(&self, args: &[Text]) -> Option<Text> {
        let ([word], manner) = (args, self.text_of("auto_resume")?) else { return None };
        let job = self.jobs.listed().filter(|job| job.is_stopped()).rfind(|job| match &*manner {
            b"exact" => job.text() == *word,
            b"substring" => is_called(job, &bytes!("?", word)),
            _ => is_called(job, word),
        })?;
        Some(bytes!("%", job.number).into())
    }
}

fn is_called(job: &Job, name: &[u8]) -> bool {
    job.processes.iter().any(|process| match name.strip_prefix(b"?") {
        Some(part) => part.is_empty() || process.text.windows(part.len()).any(|window| window == part),
        None => process.text.starts_with(name),
    })
}
