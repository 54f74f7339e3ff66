//! GitHub's zip may hold each line twice: in the member of its job, and in that of its step. A run that counts is told.

use std::sync::Once;

use bstr::ByteSlice;
use foldhash::HashSet;

use super::options::Options;
use super::render::{self, Key, MemberKind};
use super::unpack::Archive;
use super::walk::Archives;
use crate::system::report;

/// No more jobs are remembered, so that memory stays bounded. A run of GitHub has a few hundred at most.
const MOST_JOBS: usize = 10_000;

/// Watches the members of one archive as they are read.
pub struct Copies {
    /// The jobs that have been seen, and in which kind of member. None, if there is nothing to tell.
    seen: Option<HashSet<(Key, MemberKind)>>,
    /// The options that leave out the folders.
    fix: &'static str,
}

impl Copies {
    pub fn new(options: &Options) -> Copies {
        let fix = if options.selection.archives == Archives::Directories { "-g '!*/'" } else { "--archives -g '!*/'" };
        Copies { seen: options.warns_of_copies.then(HashSet::default), fix }
    }

    pub fn note(&mut self, archive: &Archive, member: &[u8]) {
        static TOLD: Once = Once::new();

        let (Some(seen), Some((job, kind))) = (&mut self.seen, render::job_of_member(member)) else { return };
        let other = match kind {
            MemberKind::Job => MemberKind::Step,
            MemberKind::Step => MemberKind::Job,
            MemberKind::System => return,
        };
        if seen.contains(&(Key::of(job), other)) {
            let (path, fix) = (archive.path_of(b""), self.fix);
            TOLD.call_once(|| {
                report::remark(format_args!(
                    "{}: lines are counted twice, in their job's file and in their step's; {fix} counts each once",
                    path.as_bstr()
                ))
            });
        } else if seen.len() < MOST_JOBS {
            seen.insert((Key::of(job), kind));
        }
    }
}
